/** Turns xterm.js's lines into rows and back. The public interface reads a cell a call, and cannot write one. */

import { type Scrollback } from '../../history/scrollback';
import { Bg, Content, copyRow, mendHalf, type Row, sliceRow, widthOf, WORDS } from '../../screen/row';
import { type BufferLine, type Extended, type Screen } from './core';
import { hasStrips, readStrips, writeStrips } from './strips';

/** A line as a row, with a copy of what the line held then. xterm.js does not say which lines it changes. */
interface Snapshot {
  readonly row: Row;
  /** The row of another width that `row` was made to fit from. */
  readonly original: Row | undefined;
  readonly words: Uint32Array;
  readonly combined: BufferLine['_combined'];
  readonly extended: BufferLine['_extendedAttrs'];
}

const snapshots = new WeakMap<BufferLine, Snapshot>();

/** A background bit that no pen has. It marks a fitted row's cells, so that writing the same text is a change. */
const FITTED = 1 << 31;

/** Row `y` of a screen. It skips the division that `lines.get` makes. */
export function lineAt({ lines }: Screen, y: number): BufferLine {
  const index = lines._startIndex + y;
  return lines._array[index < lines._array.length ? index : index % lines._array.length]!;
}

/** The public interface can only read this flag. */
export function setWrapped(line: BufferLine, isWrapped: boolean): void {
  if (line.isWrapped !== isWrapped) line['_isWrapped' in line ? '_isWrapped' : 'isWrapped'] = isWrapped;
}

/** Blanks the columns `from` up to `to`. */
export function blankCells(cells: Uint32Array, from: number, to: number, bg: number): void {
  for (let at = from * WORDS; at < to * WORDS; at += WORDS) {
    cells[at] = Content.Empty;
    cells[at + 1] = 0;
    cells[at + 2] = bg;
  }
}

/** The last blank line. A copy of it is several times faster than a loop. */
let blank = new Uint32Array(0);

/** Makes a line as good as new. */
export function blankLine(line: BufferLine, bg: number): void {
  if (blank.length !== line._data.length) blank = new Uint32Array(line._data.length);
  if (blank[0] !== Content.Empty || blank[2] !== bg) blankCells(blank, 0, line.length, bg);
  line._data.set(blank);
  line._combined = {};
  line._extendedAttrs = {};
  setWrapped(line, false);
  if (hasStrips(line)) setStrips(line, undefined);
}

export function setStrips(line: BufferLine, strips: Row['strips']): void {
  writeStrips(line, strips);
  snapshots.delete(line);
}

/** Makes a row of `cells`, which are the line's or a copy of them, and are plain blanks from `extent` on. */
function toRow(line: BufferLine, cells: Uint32Array, extent: number): Row {
  const row: Row = { cells, extras: [] };
  for (let x = 0, at = 0; x < extent; x++, at += WORDS) {
    const content = cells[at]!;
    cells[at + 2]! &= ~FITTED;
    const extended = cells[at + 2]! & Bg.Extended ? line._extendedAttrs[x] : undefined;
    if (content & Content.Cluster || extended) {
      const text = content & Content.Cluster ? line._combined[x]! : '';
      row.extras[x] = { text, underline: extended?._ext ?? 0, link: extended?._urlId || undefined };
    }
    if (content >> Content.WidthShift === 1) continue;
    // A combining mark in the first column is stored with no width, so give it one cell.
    if (content !== Content.Tail && content < Content.Empty) cells[at] = content | Content.Empty;
    else mendHalf(row, x);
  }
  const strips = readStrips(line, cells);
  return strips?.length ? { ...row, strips } : row;
}

const copyOf = (cells: Uint32Array): Uint32Array => copyRow({ cells, extras: [] }).cells;

function remember(line: BufferLine, row: Row, original?: Row): Row {
  const [combined, extended] = [{ ...line._combined }, { ...line._extendedAttrs }];
  snapshots.set(line, { row, original, words: copyOf(line._data), combined, extended });
  return row;
}

/** The line's snapshot, unless the line has changed since. */
function snapshotOf(line: BufferLine): Snapshot | undefined {
  const snapshot = snapshots.get(line);
  const cells = line._data;
  if (snapshot?.words.length !== cells.length) return undefined;
  const { row, words, combined, extended } = snapshot;
  for (let at = 0; at < cells.length; at++) if (cells[at] !== words[at]) return undefined;
  const hasSameExtra = (_: unknown, x: number): boolean =>
    line._combined[x] === combined[x] && line._extendedAttrs[x] === extended[x];
  return row.extras.every(hasSameExtra) ? snapshot : undefined;
}

/** A line that has not changed gives the same object. */
export function rowOf(line: BufferLine, width: number): Row {
  const known = snapshotOf(line)?.row;
  if (known && widthOf(known) === width) return known;
  // Cut the line to `width`: on the alternate screen it keeps its length when the screen narrows.
  const cells = copyOf(line._data.subarray(0, width * WORDS));
  return remember(line, toRow(line, cells, cells.length / WORDS));
}

/** The row of another width that `setRow` put in this line, unless the line has changed since. */
export const originalOf = (line: BufferLine): Row | undefined => snapshotOf(line)?.original;

/** Adds a line to the scrollback without copying it. That spoils the line, so blank it next. */
export function saveLine(line: BufferLine, scrollback: Scrollback): void {
  const cells = line._data;
  const known = snapshotOf(line);
  let end = cells.length;
  while (end > 0 && cells[end - WORDS] === Content.Empty && cells[end - 1] === 0) end -= WORDS;
  if (known) scrollback.append(known.original ?? known.row, line.isWrapped);
  else scrollback.append(toRow(line, cells, end / WORDS), line.isWrapped, end / WORDS);
  scrollback.trim();
}

/** Makes the line `width` long, and fills it with as much of `source` as fits. `plain` is copied for extras. */
export function setRow(line: BufferLine, source: Row, width: number, plain: Extended): void {
  const fits = widthOf(source) === width;
  const row = fits ? source : { ...source, ...sliceRow(source, 0, Math.min(width, widthOf(source)), width) };
  line._data = row.cells.slice();
  line.length = width;
  line._combined = {};
  line._extendedAttrs = {};
  row.extras.forEach((extra, x) => {
    if (!extra) return;
    line._combined[x] = extra.text;
    line._extendedAttrs[x] = Object.assign(plain.clone(), { _ext: extra.underline, _urlId: extra.link ?? 0 });
  });
  if (!fits) for (let x = 0; x < width; x++) line._data[x * WORDS + 2]! |= FITTED;
  writeStrips(line, row.strips);
  remember(line, row, fits ? undefined : source);
}
