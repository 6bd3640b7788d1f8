import { MAX_SCREEN } from '../constants';
import { sameSize, type Size } from '../core/rect';
import { type Surface } from '../emulator/internals/surface';
import { type Area, type Image, type ImagePlacement, type Strip } from '../screen/picture';
import { ImageError, type LazyImage } from './image';
import { type Entry, ImageStore, type Names } from './store';

export interface PlacementRequest {
  readonly source: Area;
  /** In pixels, from the corner of the first cell. */
  readonly target: Area;
  readonly z: number;
  readonly isErasable: boolean;
}

/** Past this many images on one row, the oldest go from it. */
const MAX_STRIPS = 128;
/** A sweep looks at the whole screen, so it waits for this much to be added: a small share of the store. */
const SWEEP_AFTER = { bytes: 4 * 1024 ** 2, placements: 128 };

export const wholeOf = ({ width, height }: Size): Area => ({ x: 0, y: 0, width, height });

/** What is left of an erasable strip beside the columns of `cover`. */
function beside(strip: Strip, cover: Strip): Strip[] {
  if (strip.to <= cover.from || strip.from >= cover.to) return [strip];
  const parts = [
    { ...strip, to: Math.min(strip.to, cover.from) },
    { ...strip, from: Math.max(strip.from, cover.to) },
  ];
  return parts.filter(({ from, to }) => from < to);
}

/** Puts images on a program's screen, and keeps those that it can still show. All three protocols go through it. */
export class Gallery {
  readonly store = new ImageStore();
  /** How many placements have been made. */
  serial = 0;
  private readonly unswept = { bytes: 0, placements: 0 };

  /** `cell` gives the size of a cell in pixels, as the program is told it. */
  constructor(
    readonly surface: Surface,
    readonly cell: () => Size,
  ) {}

  /** Stores an image, once those that were overwritten have made room. */
  keep(image: LazyImage, names: Names): Entry {
    this.unswept.bytes += image.bytes;
    if (this.unswept.bytes >= SWEEP_AFTER.bytes) this.sweep();
    return this.store.add(image, names);
  }

  placementOf(image: Image, { source, target, z, isErasable }: PlacementRequest): ImagePlacement {
    const cell = this.cell();
    const box = {
      x: target.x / cell.width,
      y: target.y / cell.height,
      width: target.width / cell.width,
      height: target.height / cell.height,
    };
    const grid = {
      width: Math.ceil((target.x + target.width) / cell.width),
      height: Math.ceil((target.y + target.height) / cell.height),
    };
    if (!(source.width > 0 && source.height > 0 && box.width > 0 && box.height > 0))
      throw new ImageError('EINVAL', 'nothing of the image would show');
    if (Math.max(grid.width, grid.height) > 2 * MAX_SCREEN.width)
      throw new ImageError('EFBIG', 'the placement is too large');
    this.unswept.placements++;
    if (this.unswept.placements >= SWEEP_AFTER.placements) this.sweep();
    return { serial: ++this.serial, image, source, box, grid, z, isErasable, isInHistory: false };
  }

  /** Lays a placement at the cursor, which ends on its last row. */
  layAndDescend(placement: ImagePlacement, replaces: (old: Strip) => boolean): void {
    const { surface } = this;
    for (let row = 0; row < placement.grid.height; row++) {
      if (row > 0) surface.nextRow();
      this.layRow(surface.cursor.y, { placement, row, rows: 1 }, replaces);
    }
  }

  /** Lays a placement at the cursor without scrolling. What does not fit hangs below the last row. */
  layInPlace(placement: ImagePlacement, replaces: (old: Strip) => boolean): void {
    const { y } = this.surface.cursor;
    const count = Math.min(placement.grid.height, this.surface.size.height - y);
    for (let row = 0; row < count; row++)
      this.layRow(
        y + row,
        { placement, row, rows: row + 1 < count ? 1 : placement.grid.height - row },
        replaces,
      );
  }

  /** The strips of the screen in use, each with its row. */
  stripsOnScreen(screen: 'active' | 'normal' = 'active'): { y: number; strip: Strip }[] {
    const { surface } = this;
    const rows = Array.from({ length: surface.size.height }, (_, y) => y);
    return rows.flatMap((y) => surface.stripsAt(y, screen).map((strip) => ({ y, strip })));
  }

  /** Frees the images that have been overwritten, such as a video's frames, so that they push out no others. */
  sweep(): void {
    const strips = [...this.stripsOnScreen('active'), ...this.stripsOnScreen('normal')];
    this.unswept.bytes = 0;
    this.unswept.placements = 0;
    this.store.sweep(new Set(strips.map(({ strip }) => strip.placement)));
  }

  /** The erasable image of this size that starts at the cursor, if there is one. */
  erasableAtCursor(size: Size): Image | undefined {
    const { x, y } = this.surface.cursor;
    const isIt = ({ placement, row, from, to }: Strip): boolean =>
      placement.isErasable && row === 0 && from === x && to - from === placement.grid.width;
    const image = this.surface.stripsAt(y).findLast(isIt)?.placement.image;
    return image && sameSize(image, size) ? image : undefined;
  }

  private layRow(
    y: number,
    { placement, row, rows }: Pick<Strip, 'placement' | 'row' | 'rows'>,
    replaces: (old: Strip) => boolean,
  ): void {
    const { surface } = this;
    const { x } = surface.cursor;
    const strip = { placement, x, from: x, to: x + placement.grid.width, row, rows };
    const others: Strip[] = [];
    for (const old of surface.stripsAt(y)) {
      if (replaces(old)) others.push(...beside(old, strip));
      else others.push(old);
    }
    surface.setStrips(y, [...others.slice(1 - MAX_STRIPS), strip], placement.isErasable ? strip : undefined);
  }
}
