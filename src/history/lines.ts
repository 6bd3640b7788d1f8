import { type Size } from '../core/rect';
import { cellText, Content, type Row, widthOf, WORDS } from '../screen/row';

/** A screen and its scrollback, as rows. A row keeps its number as output scrolls it up. */
export interface Lines {
  readonly size: Size;
  readonly screenTop: number;
  readonly cursorLine: number;
  /** Changes when numbers stop meaning the same lines: on a reflow, or a switch of screens. */
  readonly epoch: number;
  /** Changes when a program erases the scrollback. */
  readonly wipes: number;
  /** `line`, or the oldest one kept if that is newer. It costs more the further back `line` is. */
  keptFrom(line: number): number;
  /** While a line editor has yet to redraw after a resize, a row of the screen may have its old width. */
  row(line: number): Row;
  /** Whether `line` continues the one above. */
  isWrapped(line: number): boolean;
}

/** A run of cells in reading order, as `line * width + column`. `to` is one past its end. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export const firstOf = (lines: Lines): number => lines.keptFrom(0);

/** One past the last line. */
export const endOf = (lines: Lines): number => lines.screenTop + lines.size.height;

/** Where the wrapped line that `line` is part of begins. */
export function startOf(lines: Lines, line: number): number {
  let start = line;
  while (lines.isWrapped(start) && lines.keptFrom(start - 1) < start) start--;
  return start;
}

/** The columns up to the last one written to. */
export function usedWidth(row: Row): number {
  let width = widthOf(row);
  while (width > 0 && row.cells[(width - 1) * WORDS] === Content.Empty) width--;
  return width;
}

/** Wrapped lines come out as one, and no line ends in spaces. */
export function textOf(lines: Lines, { from, to }: Span): string {
  const { width } = lines.size;
  const logical: string[] = [];
  const start = lines.keptFrom(Math.floor(from / width));
  for (let line = start; line * width < to && line < endOf(lines); line++) {
    const row = lines.row(line);
    const end = Math.min(to - line * width, usedWidth(row));
    let text = line > start && lines.isWrapped(line) ? logical.pop()! : '';
    for (let x = Math.max(0, from - line * width); x < end; x++) text += cellText(row, x);
    logical.push(text);
  }
  return logical.map((text) => text.trimEnd()).join('\n');
}
