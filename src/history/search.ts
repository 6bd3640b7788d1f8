/** Finds literal text in scrollback, across wrapped lines. A query in lower case ignores case. */

import { cellText } from '../screen/row';
import { endOf, firstOf, type Lines, type Span, usedWidth } from './lines';

export function patternOf(query: string): RegExp {
  return new RegExp(
    query.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'),
    query === query.toLowerCase() ? 'giu' : 'gu',
  );
}

/** The matches that begin on `line`, from the left. */
export function matchesOn(lines: Lines, line: number, pattern: RegExp): Span[] {
  const { width } = lines.size;
  let text = '';
  /** For each UTF-16 unit of `text`, its cell. */
  const cells: number[] = [];
  let end = 0;
  const append = (from: number): void => {
    const row = lines.row(from);
    const used = usedWidth(row);
    for (let x = 0; x < used; x++) {
      text += cellText(row, x);
      while (cells.length < text.length) cells.push(from * width + x);
    }
    end = from * width + used;
  };
  append(line);
  const own = text.length;
  for (let next = line + 1; text.length < own + pattern.source.length && lines.isWrapped(next); next++) {
    append(next);
  }
  return [...text.matchAll(pattern)]
    .filter(({ index }) => index < own)
    .map(({ index, 0: match }) => {
      const from = cells[index]!;
      return { from, to: Math.max(from + 1, cells[index + match.length] ?? end) };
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
