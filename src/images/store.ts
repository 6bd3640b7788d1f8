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
  readonly placements: Set<ImagePlacement>;
  /** Those that have an id. */
  readonly named: Map<number, ImagePlacement>;
  /** The virtual ones by id, with the newest that has none under 0. */
  readonly virtual: Map<number, ImagePlacement>;
}

export const NAMELESS: Names = { id: 0, number: 0 };
const LAST_ID = 2 ** 32 - 1;

/** The first in a set, or among a map's keys. There must be one. */
const oldestOf = <T>(items: { keys(): Iterator<T> }): T => items.keys().next().value as T;

/** A window's images and their placements, within MAX_IMAGE_STORE. Adding or finding one looks at no others. */
export class ImageStore {
  private readonly entries = new Set<Entry>();
  private readonly byId = new Map<number, Entry>();
  /** Oldest first. */
  private readonly byNumber = new Map<number, Entry[]>();
  private readonly shown = new Map<ImagePlacement, Shown & { readonly entry: Entry }>();
  /** The placements on rows: those that a sweep must look for, and those that it has found in the scrollback. */
  private readonly onScreen = new Set<ImagePlacement>();
  private readonly inHistory = new Set<ImagePlacement>();
  private bytes = 0;
  private lastGivenId = 0;

  /** An older image with the same id goes, with its placements. */
  add(image: LazyImage, { id, number }: Names): Entry {
    const entry: Entry = { id, number, image, placements: new Set(), named: new Map(), virtual: new Map() };
    const replaced = this.byId.get(id);
    if (replaced) this.remove(replaced);
    this.entries.add(entry);
    this.bytes += image.bytes;
    if (id !== 0) this.byId.set(id, entry);
    if (number !== 0 && !this.byNumber.has(number)) this.byNumber.set(number, []);
    this.byNumber.get(number)?.push(entry);
    while (this.bytes > MAX_IMAGE_STORE.bytes || this.entries.size > MAX_IMAGE_STORE.count)
      this.remove(oldestOf(this.entries));
    return entry;
  }

  /** By id, or else the newest with that number. */
  find({ id, number }: Names): Entry | undefined {
    return id === 0 ? this.byNumber.get(number)?.at(-1) : this.byId.get(id);
  }

  withIdsBetween(first: number, last: number): Entry[] {
    return [...this.byId.values()].filter(({ id }) => id >= first && id <= last);
  }

  /** Undefined once the placement is deleted. */
  ownerOf(placement: ImagePlacement): Entry | undefined {
    return this.shown.get(placement)?.entry;
  }

  takeUnusedId(): number {
    do this.lastGivenId = (this.lastGivenId % LAST_ID) + 1;
    while (this.byId.has(this.lastGivenId));
    return this.lastGivenId;
  }

  /** A placement with the same id goes. */
  show(entry: Entry, { placement, id, isVirtual }: Shown): void {
    const replaced = entry.named.get(id) ?? (isVirtual ? entry.virtual.get(id) : undefined);
    // It is added first, or an image with no id would go with its last placement.
    entry.placements.add(placement);
    if (replaced) this.unplace(replaced);
    this.shown.set(placement, { placement, id, isVirtual, entry });
    if (id !== 0) entry.named.set(id, placement);
    if (isVirtual) entry.virtual.set(id, placement);
    else this.onScreen.add(placement);
    if (this.shown.size > MAX_IMAGE_STORE.placements) this.unplace(oldestOf(this.shown));
  }

  /** An image with no id goes with its last placement, since nothing can show it again. */
  unplace(placement: ImagePlacement): void {
    const shown = this.shown.get(placement);
    if (!shown) return;
    const { entry, id, isVirtual } = shown;
    placement.image = undefined;
    this.shown.delete(placement);
    this.onScreen.delete(placement);
    this.inHistory.delete(placement);
    entry.placements.delete(placement);
    entry.named.delete(id);
    if (isVirtual) entry.virtual.delete(id);
    if (entry.id === 0 && entry.placements.size === 0) this.remove(entry);
  }

  remove(entry: Entry): void {
    if (!this.entries.delete(entry)) return;
    this.bytes -= entry.image.bytes;
    this.byId.delete(entry.id);
    const namesakes = this.byNumber.get(entry.number);
    namesakes?.splice(namesakes.indexOf(entry), 1);
    if (namesakes?.length === 0) this.byNumber.delete(entry.number);
    for (const placement of entry.placements) this.unplace(placement);
  }

  /** Forgets the placements that no row can have. `seen` are those on the screens' rows. */
  sweep(seen: ReadonlySet<ImagePlacement>): void {
    for (const placement of this.onScreen) {
      if (placement.isInHistory) {
        this.onScreen.delete(placement);
        this.inHistory.add(placement);
      } else if (!seen.has(placement)) {
        this.unplace(placement);
      }
    }
  }

  forgetHistory(): void {
    for (const placement of this.inHistory) this.onScreen.add(placement);
    this.inHistory.clear();
    for (const placement of this.onScreen) placement.isInHistory = false;
  }
}
