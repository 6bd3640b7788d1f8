/** Images on a screen: where they are. What they look like is known only in src/images, which loads on first use. */

import { type Point, Rect, type Size } from '../core/rect';

/** Unlike a `Rect`, it may hold fractions, and be empty. */
export interface Area extends Point, Size {}

/** Four bytes a pixel: red, green, blue, and alpha that is not multiplied in. */
export interface Bitmap extends Size {
  readonly data: Uint8Array;
}

/** Work that may be stopped at each `yield`. It yields a promise if it cannot go on until that resolves. */
export type Work<T> = Generator<Promise<void> | undefined, T, undefined>;

export interface Image extends Size {
  /** Decodes it if need be. Undefined if it is broken, or is still being decoded elsewhere. */
  load(): Bitmap | undefined;
  /** As `load`, in steps. It also waits for a decoding elsewhere that will soon be done. */
  loadInSteps(): Work<Bitmap | undefined>;
}

/** One showing of an image, over a grid of cell-sized tiles. */
export interface ImagePlacement {
  readonly serial: number;
  /** Undefined once the placement is deleted. Rows may still refer to it, and must not keep the pixels alive. */
  image: Image | undefined;
  /** The part of the image that shows, in its pixels. */
  readonly source: Area;
  /** Where that part lies in the grid, in cells, so that it is as large on a terminal with another font. */
  readonly box: Area;
  readonly grid: Size;
  /** Below 0 it is under the text. */
  readonly z: number;
  /** Whether text and erases replace it, as they do a sixel. kitty's images outlast them. */
  readonly isErasable: boolean;
  /** Whether a row with it has left the screen. */
  isInHistory: boolean;
}

/** Sorts from the lowest up. */
export const byDepth = (a: ImagePlacement, b: ImagePlacement): number => a.z - b.z || a.serial - b.serial;

/** The part of a placement that one row of text carries, and so moves with. */
export interface Strip {
  readonly placement: ImagePlacement;
  /** The column of the grid's left edge. */
  readonly x: number;
  /** The columns that show, up to but without `to`. */
  readonly from: number;
  readonly to: number;
  /** Its row of the grid, and how many rows it stands for: more than one if they hang below the screen. */
  readonly row: number;
  readonly rows: number;
}

/** The `tiles` of a placement's grid, with the first of them at a cell of a frame. */
export interface Picture extends Point {
  readonly placement: ImagePlacement;
  readonly image: Image;
  readonly tiles: Rect;
}

/** Takes pictures from the coordinates of `area` to the screen's, and crops them to it. */
export function placePictures(pictures: readonly Picture[], area: Rect): Picture[] {
  return pictures
    .filter(({ x, y }) => x < area.width && y < area.height)
    .map((picture) => {
      const { x, y, tiles } = picture;
      const [width, height] = [
        Math.min(tiles.width, area.width - x),
        Math.min(tiles.height, area.height - y),
      ];
      return { ...picture, x: area.x + x, y: area.y + y, tiles: Rect.of(tiles.x, tiles.y, width, height) };
    });
}
