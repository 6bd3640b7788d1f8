/** Copy mode's view of a screen and its scrollback. */

import { type CopyMode, type CopyText } from '../core/copy-mode';
import { type Point } from '../core/rect';
import { cellText } from '../screen/row';
import { endOf, type Lines, type Span, usedWidth } from './lines';
import { spanOf } from './selection';

const WORD_CHARACTER = /^[\p{L}\p{N}_]/u;

export function copyTextOf(lines: Lines): CopyText {
  return {
    size: lines.size,
    nearestRow: (y) => lines.keptFrom(Math.min(y, endOf(lines) - 1)),
    kindAt({ x, y }) {
      const text = cellText(lines.row(y), x);
      if (text === '') return 'tail';
      return text === ' ' ? 'blank' : WORD_CHARACTER.test(text) ? 'word' : 'symbol';
    },
    lengthOf: (y) => Math.min(usedWidth(lines.row(y)), lines.size.width),
    isWrapped: (y) => lines.isWrapped(y),
  };
}

/** What is selected, or else the cursor's line. It is what a drag or a triple click would take. */
export function copySpanOf(lines: Lines, { cursor, selection }: CopyMode): Span | undefined {
  const cellOf = ({ x, y }: Point): number => y * lines.size.width + x;
  const clicks = selection?.by === 'character' ? 1 : 3;
  return spanOf(lines, { anchor: cellOf(selection?.anchor ?? cursor), head: cellOf(cursor), clicks });
}
