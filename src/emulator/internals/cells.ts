/**
 * Reads and writes the cells of xterm.js's lines, and keeps two notes on each line in the fields of its unused
 * text cache. Any change that xterm.js makes itself clears `_cacheValid`, and so voids them.
 *
 * `_cache` is the line as a `Row`, if one was made since the last change. `_cacheTrimmed` is its extent: the line
 * has no extras, no image and no half of a wide character, and is blank from that column on. Knowing that makes a scroll
 * cost only as much as the text that leaves.
 */

import { Bg, Content, copyRow, mendHalf, type Row, sliceRow, widthOf, WORDS } from '../../screen/row';
import { type BufferLine, type Extended } from './core';
import { dropStrips, readStrips, writeStrips } from './strips';

/** The extent of a line that nothing is known of. */
export const UNKNOWN = -1;

/** For a row that was made to fit the screen's width, the row that it came from. */
const originals = new WeakMap<Row, Row>();

export const extentOf = (line: BufferLine): number => (line._cacheValid ? line._cacheTrimmed : UNKNOWN);

export function noteChange(line: BufferLine, extent: number): void {
  line._cacheValid = true;
  line._cache = undefined;
  line._cacheTrimmed = extent;
}

/** Blanks the columns `from` up to `to`, and leaves the notes to the caller. */
export function blankCells(cells: Uint32Array, from: number, to: number, bg: number): void {
  for (let at = from * WORDS; at < to * WORDS; at += WORDS) {
    cells[at] = Content.Empty;
    cells[at + 1] = 0;
    cells[at + 2] = bg;
  }
}

export function blankLine(line: BufferLine, bg: number, images: 'all' | 'erasable' = 'all'): void {
  const extent = extentOf(line);
  const hasImages = extent === UNKNOWN && dropStrips(line, images);
  if (extent === UNKNOWN) {
    line._combined = {};
    line._extendedAttrs = {};
  }
  blankCells(line._data, 0, extent === UNKNOWN || bg !== 0 ? line.length : extent, bg);
  line._isWrapped = false;
  if (hasImages) noteChange(line, UNKNOWN);
  else noteChange(line, bg === 0 ? 0 : line.length);
}

function toRow(line: BufferLine, width: number): Row {
  // Cut the line to `width`: on the alternate screen it keeps its length when the screen narrows.
  const row = copyRow({ cells: line._data.subarray(0, width * WORDS), extras: [] });
  if (extentOf(line) !== UNKNOWN && line.length === width) return row;
  const { cells, extras } = row;
  for (let x = 0, at = 0; at < cells.length; x++, at += WORDS) {
    const content = cells[at]!;
    const extended = cells[at + 2]! & Bg.Extended ? line._extendedAttrs[x] : undefined;
    if (content & Content.Cluster || extended) {
      const text = content & Content.Cluster ? line._combined[x]! : '';
      extras[x] = { text, underline: extended?._ext ?? 0, link: extended?._urlId || undefined };
    }
    if (content >> Content.WidthShift === 1) continue;
    // A combining mark in the first column is stored with no width, so give it one cell.
    if (content !== Content.Tail && content < Content.Empty) cells[at] = content | Content.Empty;
    else mendHalf(row, x);
  }
  const strips = readStrips(line, cells);
  return strips?.length ? { cells, extras, strips } : row;
}

/** A line that has not changed gives the same object. */
export function rowOf(line: BufferLine, width: number): Row {
  if (line._cacheValid && line._cache && widthOf(line._cache) === width) return line._cache;
  const row = toRow(line, width);
  noteChange(line, extentOf(line));
  line._cache = row;
  return row;
}

/** The row of another width that `setRow` put in this line, unless the line has changed since. */
export const originalOf = (line: BufferLine): Row | undefined =>
  line._cacheValid && line._cache ? originals.get(line._cache) : undefined;

/** Makes the line `width` long, and fills it with as much of `source` as fits. `plain` is copied for extras. */
export function setRow(line: BufferLine, source: Row, width: number, plain: Extended): void {
  const fits = widthOf(source) === width;
  const row = fits ? source : { ...source, ...sliceRow(source, 0, Math.min(width, widthOf(source)), width) };
  if (!fits) originals.set(row, source);
  line._data = row.cells.slice();
  line.length = width;
  line._combined = {};
  line._extendedAttrs = {};
  row.extras.forEach((extra, x) => {
    if (!extra) return;
    line._combined[x] = extra.text;
    line._extendedAttrs[x] = Object.assign(plain.clone(), { _ext: extra.underline, _urlId: extra.link ?? 0 });
  });
  writeStrips(line, row.strips);
  noteChange(line, UNKNOWN);
  line._cache = row;
}
