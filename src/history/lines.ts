import { type Point, type Size } from '../core/rect';
import { cellText, Content, type Row, widthOf, WORDS } from '../screen/row';

/** A screen and its scrollback, as rows. A row keeps its number as output scrolls it up. */
export interface Lines {
  readonly size: Size;
  readonly screenTop: number;
  readonly cursor: Point;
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

/** The text of a row's columns `from` up to `to`. It is made in one piece, since V8 keeps a sum as a tree. */
export function rowText(row: Row, from: number, to: number): string {
  const codes: number[] = [];
  for (let x = from; x < to; x++) {
    const content = row.cells[x * WORDS]!;
    if (content & Content.Cluster)
      codes.push(...Array.from(cellText(row, x), (char) => char.codePointAt(0)!));
    else if (content !== Content.Tail) codes.push(content & Content.CodePoint || 0x20);
  }
  return String.fromCodePoint(...codes);
}

/** Wrapped lines come out as one, and no line ends in spaces. */
export function textOf(lines: Lines, { from, to }: Span): string {
  const { width } = lines.size;
  const logical: string[] = [];
  let parts: string[] = [];
  const endLine = (): void => {
    logical.push(parts.join('').trimEnd());
    parts = [];
  };
  for (
    let line = lines.keptFrom(Math.floor(from / width));
    line * width < to && line < endOf(lines);
    line++
  ) {
    const row = lines.row(line);
    if (parts.length > 0 && !lines.isWrapped(line)) endLine();
    parts.push(rowText(row, Math.max(0, from - line * width), Math.min(to - line * width, usedWidth(row))));
  }
  endLine();
  return logical.join('\n');
}
