/** Finds literal text in scrollback, across wrapped lines. A query in lower case ignores case. */

import { cellText } from '../screen/row';
import { endOf, firstOf, type Lines, rowText, type Span, usedWidth } from './lines';

export function patternOf(query: string): RegExp {
  return new RegExp(
    query.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'),
    query === query.toLowerCase() ? 'giu' : 'gu',
  );
}

/** For each UTF-16 unit of the text of `count` rows from `line`, its cell. One more is where the text ends. */
function cellsOfText(lines: Lines, line: number, count: number): number[] {
  const { width } = lines.size;
  const cells: number[] = [];
  let end = 0;
  for (let y = line; y < line + count; y++) {
    const row = lines.row(y);
    const used = usedWidth(row);
    for (let x = 0; x < used; x++)
      cells.push(...new Array<number>(cellText(row, x).length).fill(y * width + x));
    end = y * width + used;
  }
  return [...cells, end];
}

/** The matches that begin on `line`, from the left. */
export function matchesOn(lines: Lines, line: number, pattern: RegExp): Span[] {
  const textAt = (y: number): string => {
    const row = lines.row(y);
    return rowText(row, 0, usedWidth(row));
  };
  let text = textAt(line);
  const own = text.length;
  let count = 1;
  // The pattern is literal, so no match is longer than its source.
  while (text.length < own + pattern.source.length - 1 && lines.isWrapped(line + count))
    text += textAt(line + count++);
  if (text.search(pattern) < 0) return [];
  const cells = cellsOfText(lines, line, count);
  return [...text.matchAll(pattern)]
    .filter(({ index }) => index < own)
    .map(({ index, 0: match }) => {
      const from = cells[index]!;
      return { from, to: Math.max(from + 1, cells[index + match.length]!) };
    });
}

/** The nearest match that begins before (-1) or after (1) cell `start`, going round at the ends. */
export function find(lines: Lines, pattern: RegExp, start: number, direction: -1 | 1): Span | undefined {
  const first = firstOf(lines);
  const count = endOf(lines) - first;
  const origin = Math.min(Math.max(Math.floor(start / lines.size.width) - first, 0), count - 1);
  for (let step = 0; step <= count; step++) {
    const line = first + ((origin + direction * step + count) % count);
    const matches = matchesOn(lines, line, pattern).filter(
      ({ from }) => step > 0 || (from - start) * direction > 0,
    );
    const match = matches.at(direction === 1 ? 0 : -1);
    if (match) return match;
  }
  return undefined;
}
