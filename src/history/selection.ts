/** What a drag covers, by character, word or line. */

import { cellText, cellWidth } from '../screen/row';
import { endOf, type Lines, type Span, startOf, usedWidth } from './lines';

/** Paths, URLs and options count as one word. */
const WORD_BREAK = /[\s"'`()[\]{}<>|;,\u2500-\u257f]/;
/** A word is followed this far over wrapped lines. */
const MAX_WORD_CELLS = 4096;

export interface Selection {
  /** Where the button went down and where the pointer is, counted as in `Span`. */
  readonly anchor: number;
  readonly head: number | undefined;
  readonly clicks: number;
}

function character(lines: Lines, cell: number): Span {
  const { width } = lines.size;
  const taken = cellWidth(lines.row(Math.floor(cell / width)), cell % width);
  return taken === 0 ? { from: cell - 1, to: cell + 1 } : { from: cell, to: cell + taken };
}

function logicalLine(lines: Lines, cell: number): Span {
  const { width } = lines.size;
  let bottom = Math.floor(cell / width);
  const top = startOf(lines, bottom);
  while (lines.isWrapped(bottom + 1)) bottom++;
  return { from: top * width, to: (bottom + 1) * width };
}

function word(lines: Lines, cell: number): Span {
  const { width } = lines.size;
  const inWord = (at: number): boolean => {
    const [y, x] = [Math.floor(at / width), at % width];
    // A wide character that wraps leaves the last cell blank.
    const isPadding = x === width - 1 && lines.isWrapped(y + 1) && usedWidth(lines.row(y)) === x;
    return Math.abs(at - cell) < MAX_WORD_CELLS && (isPadding || !WORD_BREAK.test(cellText(lines.row(y), x)));
  };
  const line = logicalLine(lines, cell);
  let { from, to } = character(lines, cell);
  if (!inWord(from)) return { from, to };
  while (from > line.from && inWord(from - 1)) from--;
  while (to < line.to && inWord(to)) to++;
  return { from, to };
}

/** Undefined for a single click that has not moved, or once the lines have left the scrollback. */
export function spanOf(lines: Lines, { anchor, head, clicks }: Selection): Span | undefined {
  if (clicks === 1 && head === undefined) return undefined;
  const { width } = lines.size;
  const start = Math.min(anchor, head ?? anchor);
  const low = Math.max(start, lines.keptFrom(Math.floor(start / width)) * width);
  const high = Math.min(Math.max(anchor, head ?? anchor), endOf(lines) * width - 1);
  const unit = clicks === 1 ? character : clicks === 2 ? word : logicalLine;
  return low > high ? undefined : { from: unit(lines, low).from, to: unit(lines, high).to };
}
