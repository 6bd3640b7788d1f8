/** Gives the main screen a new size, by passing its rows through the scrollback. */

import { clamp, type Point, type Size } from '../core/rect';
import { usedWidth } from './lines';
import { type Scrollback, type WrappedRow } from './scrollback';

export interface Page {
  readonly rows: readonly WrappedRow[];
  /** It may lie past the last column. */
  readonly cursor: Point;
  readonly savedCursor: Point;
}

export interface Reflow {
  readonly size: Size;
  /** Leaves the rows that stay on the screen as they are, at their old width, for a line editor to redraw. */
  readonly keepsRows: boolean;
  /** Numbers of rows, on the screen or in the scrollback, to follow. */
  readonly marks: readonly number[];
}

/** How many rows there are down to the last that has text or an image. */
export const usedHeight = (rows: readonly WrappedRow[]): number =>
  rows.findLastIndex(({ row }) => usedWidth(row) > 0 || row.strips) + 1;

/** Returns the new page, whose blank rows at the bottom are left out, and where the marks now are. */
export function reflow(
  scrollback: Scrollback,
  { rows, cursor, savedCursor }: Page,
  { size, keepsRows, marks }: Reflow,
): { page: Page; marks: number[] } {
  const { width, height } = size;
  const used = Math.max(usedHeight(rows), cursor.y + 1);
  const passing = keepsRows ? clamp(used - height, 0, cursor.y) : used;
  const kept = rows.slice(passing, Math.min(used, passing + height));
  const oldTop = scrollback.end;
  const olderPlaces = new Map(marks.filter((y) => y < oldTop).map((y) => [y, scrollback.placeOf(y)]));
  const places = rows.slice(0, passing).map((row) => scrollback.appendPlaced(row));
  scrollback.setWidth(width);

  /** Takes a point of the old screen to its column and the number of its row. */
  const moved = ({ x, y }: Point): Point => {
    const place = places[y] ?? olderPlaces.get(oldTop + y);
    if (!place) return { x, y: scrollback.end + y - passing };
    return scrollback.pointOf({ serial: place.serial, cell: place.cell + x });
  };
  const [newCursor, newSaved] = [moved(cursor), moved(savedCursor)];
  const newMarks = marks.map((y) => moved({ x: 0, y: y - oldTop }).y);

  // The cursor does not rise while the scrollback can fill in above it, and a full screen stays full.
  const bottom = scrollback.end + kept.length;
  const wanted = used === rows.length ? -Infinity : Math.min(moved({ x: 0, y: 0 }).y, newCursor.y - cursor.y);
  const returning = scrollback.take(scrollback.end - Math.max(wanted, bottom - height));
  scrollback.trim();
  const onScreen = ({ x, y }: Point): Point => ({ x, y: clamp(y - scrollback.end, 0, height - 1) });
  return {
    page: { rows: [...returning, ...kept], cursor: onScreen(newCursor), savedCursor: onScreen(newSaved) },
    marks: newMarks,
  };
}
