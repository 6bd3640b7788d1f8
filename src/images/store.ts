import { MAX_IMAGE_STORE } from '../constants';
import { type ImagePlacement } from '../screen/picture';
import { type LazyImage } from './image';

/** kitty's names for an image. Each is 0 if it was not given. */
export interface Names {
  readonly id: number;
  readonly number: number;
}

export interface Shown {
  readonly placement: ImagePlacement;
  /** kitty's placement id, or 0. */
  readonly id: number;
  /** It shows only where the program prints Unicode placeholders. */
  readonly isVirtual: boolean;
}

export interface Entry extends Names {
  readonly image: LazyImage;
  shown: Shown[];
}

export const NAMELESS: Names = { id: 0, number: 0 };
const MAX_PLACEMENTS = 1024;

/** A window's images, oldest first, within MAX_IMAGE_STORE. */
export class ImageStore {
  entries: Entry[] = [];

  /** An older image with the same id goes, with its placements. */
  add(image: LazyImage, names: Names): Entry {
    const entry: Entry = { ...names, image, shown: [] };
    if (names.id !== 0) this.remove((each) => each.id === names.id);
    this.entries.push(entry);
    let bytes = this.entries.reduce((sum, each) => sum + each.image.bytes, 0);
    while (bytes > MAX_IMAGE_STORE.bytes || this.entries.length > MAX_IMAGE_STORE.count) {
      const oldest = this.entries.shift()!;
      bytes -= oldest.image.bytes;
      this.unplace(oldest, () => true);
    }
    return entry;
  }

  /** By id, or else the newest with that number. */
  find({ id, number }: Names): Entry | undefined {
    if (id === 0 && number === 0) return undefined;
    return this.entries.findLast((each) => (id === 0 ? each.number === number : each.id === id));
  }

  get unusedId(): number {
    const used = new Set(this.entries.map(({ id }) => id));
    let id = 1;
    while (used.has(id)) id++;
    return id;
  }

  /** A placement with the same id goes. */
  show(entry: Entry, shown: Shown): void {
    const oldest = entry.shown.at(-MAX_PLACEMENTS);
    this.unplace(entry, (each) => each === oldest || (shown.id !== 0 && each.id === shown.id));
    entry.shown.push(shown);
  }

  unplace(entry: Entry, isDeleted: (shown: Shown) => boolean): void {
    for (const { placement } of entry.shown.filter(isDeleted)) placement.image = undefined;
    entry.shown = entry.shown.filter(({ placement }) => placement.image);
  }

  remove(isRemoved: (entry: Entry) => boolean): void {
    const removed = new Set(this.entries.filter(isRemoved));
    for (const entry of removed) this.unplace(entry, () => true);
    this.entries = this.entries.filter((entry) => !removed.has(entry));
  }

  /** Forgets the placements that no row can have, and the images that nothing can then show. */
  sweep(onScreen: ReadonlySet<ImagePlacement>): void {
    const isLost = ({ placement, isVirtual }: Shown): boolean =>
      !isVirtual && !placement.isInHistory && !onScreen.has(placement);
    for (const entry of this.entries) this.unplace(entry, isLost);
    this.remove(({ id, shown }) => id === 0 && shown.length === 0);
  }

  forgetHistory(): void {
    for (const { shown } of this.entries) for (const { placement } of shown) placement.isInHistory = false;
  }
}
