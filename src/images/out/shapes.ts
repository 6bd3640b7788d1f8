/** Cuts pictures into runs of cells, and joins those into rectangles. */

import { Rect } from '../../core/rect';
import { type Picture } from '../../screen/picture';

/** The runs of a one-row picture's cells for which `isKept` is true. */
export function runsOf(picture: Picture, isKept: (x: number) => boolean): Picture[] {
  const { x: left, tiles } = picture;
  const runs: Picture[] = [];
  let from = left;
  for (let x = left; x <= left + tiles.width; x++) {
    if (x < left + tiles.width && isKept(x)) continue;
    if (x > from)
      runs.push({ ...picture, x: from, tiles: Rect.of(tiles.x + from - left, tiles.y, x - from, 1) });
    from = x + 1;
  }
  return runs;
}

/** Joins the rows of each placement into rectangles. `pictures` are in order of depth, and then from the top. */
export function joinRows(pictures: readonly Picture[]): Picture[] {
  const joined: Picture[] = [];
  const open = new Map<string, number>();
  for (const picture of pictures) {
    const { placement, x, y, tiles } = picture;
    const keyAt = (row: number): string =>
      [placement.serial, x, tiles.x, tiles.width, y + row, tiles.y + row].join();
    const index = open.get(keyAt(0)) ?? joined.length;
    const above = joined[index];
    joined[index] = above
      ? { ...above, tiles: Rect.of(tiles.x, above.tiles.y, tiles.width, above.tiles.height + 1) }
      : picture;
    open.set(keyAt(1), index);
  }
  return joined;
}
