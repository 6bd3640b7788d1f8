import { type Size } from '../core/rect';
import { cellText, Content, type Row, widthOf, WORDS } from '../screen/row';

/** A screen and its scrollback. A line keeps its number as output scrolls it up. */
export interface Lines {
  readonly size: Size;
  /** The oldest line kept. */
  readonly first: number;
  readonly screenTop: number;
  readonly cursorLine: number;
  /** Changes when numbers stop meaning the same lines: on a reflow, or a switch of screens. */
  readonly epoch: number;
  row(line: number): Row;
  /** Whether `line` continues the one above. */
  isWrapped(line: number): boolean;
}

/** A run of cells in reading order, as `line * width + column`. `to` is one past its end. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** One past the last line. */
export const endOf = (lines: Lines): number => lines.screenTop + lines.size.height;

/** Where the wrapped line that `line` is part of begins. */
export function startOf(lines: Lines, line: number): number {
  let start = line;
  while (start > lines.first && lines.isWrapped(start)) start--;
  return start;
}

/** The columns up to the last one written to. */
export function usedWidth(row: Row): number {
  let width = widthOf(row);
  while (width > 0 && row.cells[(width - 1) * WORDS] === Content.Empty) width--;
  return width;
}

/**
 * Returns a function that finds the line holding `line`'s first cell after a reflow, counting from the
 * cursor.
 */
export function follow(lines: Lines, line: number): () => number {
  const [start, anchor] = [startOf(lines, line), startOf(lines, lines.cursorLine)];
  const step = Math.sign(start - anchor);
  let breaks = 0;
  for (let y = anchor; y !== start; y += step) if (!lines.isWrapped(y + step)) breaks++;
  let cells = 0;
  for (let y = start; y < line; y++) cells += usedWidth(lines.row(y));
  return () => {
    let y = startOf(lines, lines.cursorLine);
    for (let left = breaks; left > 0 && y + step >= lines.first && y + step < endOf(lines); y += step)
      if (!lines.isWrapped(y + step)) left--;
    for (let x = cells; lines.isWrapped(y + 1) && x >= usedWidth(lines.row(y)); y++)
      x -= usedWidth(lines.row(y));
    return y;
  };
}

/** Wrapped lines come out as one, and no line ends in spaces. */
export function textOf(lines: Lines, { from, to }: Span): string {
  const { width } = lines.size;
  const logical: string[] = [];
  const start = Math.max(Math.floor(from / width), lines.first);
  for (let line = start; line * width < to && line < endOf(lines); line++) {
    const row = lines.row(line);
    const end = Math.min(to - line * width, usedWidth(row));
    let text = line > start && lines.isWrapped(line) ? logical.pop()! : '';
    for (let x = Math.max(0, from - line * width); x < end; x++) text += cellText(row, x);
    logical.push(text);
  }
  return logical.map((text) => text.trimEnd()).join('\n');
}
