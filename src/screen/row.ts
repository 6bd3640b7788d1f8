/** A row of cells. The packing is xterm.js's own, so a row leaves the emulator in one copy. */

import { type Strip } from './picture';

/** Each cell is three words: content, foreground, background. */
export const WORDS = 3;

export const enum Content {
  CodePoint = 0x1fffff,
  /** The cell holds several code points: see `Extra.text`. */
  Cluster = 0x200000,
  WidthShift = 22,
  /** Never written to, or erased. */
  Empty = 1 << WidthShift,
  Space = Empty | 0x20,
  /** The right half of a wide character. */
  Tail = 0,
}

/** The low bits of both colour words and of `Extra.underline`. */
export const enum Color {
  Default = 0,
  Basic = 0x1000000,
  Indexed = 0x2000000,
  Rgb = 0x3000000,
  Kind = Basic | Indexed,
  Mask = 0x3ffffff,
}

export const enum Fg {
  Inverse = 0x4000000,
  Bold = 0x8000000,
  Underline = 0x10000000,
  Blink = 0x20000000,
  Invisible = 0x40000000,
  Strikethrough = 0x80000000,
}

export const enum Bg {
  Italic = 0x4000000,
  Dim = 0x8000000,
  /** The cell has an underline style, an underline colour or a link: see `Extra`. */
  Extended = 0x10000000,
  Overline = 0x40000000,
}

export const UNDERLINE_STYLE_SHIFT = 26;

/** An OSC 8 hyperlink. Cells with the same id and URI are one link. */
export interface Link {
  readonly id: string;
  readonly uri: string;
}

export interface Extra {
  readonly text: string;
  /** A colour, with the style (SGR 4:n) above it. */
  readonly underline: number;
  readonly link: Link | undefined;
}

export interface Pen {
  readonly fg: number;
  readonly bg: number;
}

/** Every wide cell is followed by a tail, and every tail follows one. Never changed once shared. */
export interface Row {
  readonly cells: Uint32Array;
  /** By column. Meaningful only where the cell's `Cluster` or `Extended` bit is set. */
  readonly extras: (Extra | undefined)[];
  /** The images on a row of an emulator. A copy of the row has none. */
  readonly strips?: readonly Strip[];
}

export const widthOf = (row: Row): number => row.cells.length / WORDS;

export const cellWidth = (row: Row, x: number): number => row.cells[x * WORDS]! >> Content.WidthShift;

export function extraAt({ cells, extras }: Row, x: number): Extra | undefined {
  const marked = cells[x * WORDS]! & Content.Cluster || cells[x * WORDS + 2]! & Bg.Extended;
  return marked ? extras[x] : undefined;
}

/** The cell's text: a space for an empty cell, and an empty string for a tail. */
export function cellText(row: Row, x: number): string {
  const content = row.cells[x * WORDS]!;
  if (content & Content.Cluster) return row.extras[x]!.text;
  return content === Content.Tail ? '' : String.fromCodePoint(content & Content.CodePoint || 0x20);
}

/** Words in a slab. An array with its own memory takes many times longer to make than a view of a slab. */
const SLAB_SIZE = 8192;
let slab = new Uint32Array(0);

function allocate(words: number): Uint32Array {
  if (words > slab.length) slab = new Uint32Array(Math.max(words, SLAB_SIZE));
  const cells = slab.subarray(0, words);
  slab = slab.subarray(words);
  return cells;
}

export function blankRow(width: number, bg = 0): Row {
  const cells = allocate(width * WORDS);
  for (let at = 0; at < cells.length; at += WORDS) {
    cells[at] = Content.Empty;
    cells[at + 2] = bg;
  }
  return { cells, extras: [] };
}

/** Columns `from` up to `to` of `source`, at the start of a blank row. */
export function sliceRow(source: Row, from: number, to: number, width: number, bg = 0): Row {
  const { cells } = blankRow(width, bg);
  cells.set(source.cells.subarray(from * WORDS, to * WORDS));
  const row = { cells, extras: source.extras.slice(from, to) };
  mendHalf(row, to - from - 1);
  return row;
}

export function copyRow({ cells, extras }: Row): Row {
  const copy = allocate(cells.length);
  copy.set(cells);
  return { cells: copy, extras: extras.slice() };
}

/** A copy with the pen of columns `from` up to `to` changed. */
export function restyle(row: Row, change: (pen: Pen) => Pen, from = 0, to = widthOf(row)): Row {
  const copy = copyRow(row);
  const { cells } = copy;
  for (let at = from * WORDS; at < Math.min(to * WORDS, cells.length); at += WORDS) {
    const { fg, bg } = change({ fg: cells[at + 1]!, bg: cells[at + 2]! });
    cells[at + 1] = fg;
    cells[at + 2] = bg;
  }
  return copy;
}

export const inverted = ({ fg, bg }: Pen): Pen => ({ fg: fg ^ Fg.Inverse, bg });

/** Writes one cell of a row under construction. Width 0 writes a tail. */
export function setCell(row: Row, x: number, text: string, width: number, { fg, bg }: Pen): void {
  const code = text.codePointAt(0) ?? 0;
  const isCluster = text.length > (code > 0xffff ? 2 : 1);
  if (isCluster) row.extras[x] = { text, underline: 0, link: undefined };
  row.cells[x * WORDS] = (isCluster ? Content.Cluster : code) | (width << Content.WidthShift);
  row.cells[x * WORDS + 1] = fg;
  row.cells[x * WORDS + 2] = bg;
}

/** Turns half of a wide character at `x` into a space in its colours. */
export function mendHalf(row: Row, x: number): void {
  if (x < 0 || x >= widthOf(row)) return;
  const width = cellWidth(row, x);
  const lostTail = width === 2 && row.cells[(x + 1) * WORDS] !== Content.Tail;
  const lostHead = width === 0 && (x === 0 || cellWidth(row, x - 1) !== 2);
  if (lostTail || lostHead) row.cells[x * WORDS] = Content.Space;
}

/** Lays the first `width` cells of `source` over a row under construction, from column `x`. */
export function overlay(target: Row, source: Row, x: number, width: number): void {
  const count = Math.min(width, widthOf(source), widthOf(target) - x);
  if (count <= 0) return;
  target.cells.set(source.cells.subarray(0, count * WORDS), x * WORDS);
  source.extras.forEach((extra, column) => {
    if (column < count) target.extras[x + column] = extra;
  });
  mendHalf(target, x - 1);
  if (target.cells[(x + count) * WORDS] === Content.Tail) target.cells[(x + count) * WORDS] = Content.Space;
  mendHalf(target, x + count - 1);
}
