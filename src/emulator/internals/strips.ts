/**
 * The images on xterm.js's lines. An erasable one shows only in the cells that still bear a mark, which any
 * write or erase removes, so that nothing has to watch for those.
 */

import { type Strip } from '../../screen/picture';
import { Content, WORDS } from '../../screen/row';
import { type BufferLine } from './core';

/** A foreground that no pen has, in an empty cell. */
const MARK = 1;

const stripsByLine = new WeakMap<BufferLine, readonly Strip[]>();

export const hasStrips = (line: BufferLine): boolean => stripsByLine.has(line);

/** What lies past the line's end goes by its last cell. */
const wordOf = (line: BufferLine, x: number): number => Math.min(x, line.length - 1) * WORDS;

/** The column after the last that has to be looked at for a strip. */
const endOf = (line: BufferLine, { from, to }: Strip): number =>
  Math.min(to, Math.max(line.length, from + 1));

function addMarkedRuns(runs: Strip[], line: BufferLine, strip: Strip): void {
  let from = strip.from;
  const end = endOf(line, strip);
  for (let x = from; x < end; x++) {
    if (line._data[wordOf(line, x) + 1] === MARK) continue;
    if (x > from) runs.push({ ...strip, from, to: x });
    from = x + 1;
  }
  if (from < end) runs.push(from === strip.from ? strip : { ...strip, from });
}

/** What still shows of the line's images. `cells` are its cells or a copy, and lose the marks. */
export function readStrips(line: BufferLine, cells: Uint32Array): Strip[] | undefined {
  const strips = stripsByLine.get(line);
  if (!strips) return undefined;
  const showing: Strip[] = [];
  for (const strip of strips) {
    if (!strip.placement.image) continue;
    if (strip.placement.isErasable) addMarkedRuns(showing, line, strip);
    else showing.push(strip);
  }
  for (let at = 1; at < cells.length; at += WORDS) if (cells[at] === MARK) cells[at] = 0;
  return showing;
}

export function writeStrips(line: BufferLine, strips: readonly Strip[] | undefined): void {
  if (strips) stripsByLine.set(line, strips);
  else stripsByLine.delete(line);
  for (const strip of strips ?? []) {
    if (!strip.placement.isErasable) continue;
    const end = endOf(line, strip);
    for (let x = strip.from; x < end; x++) {
      const at = wordOf(line, x);
      if (line._data[at] === Content.Empty) line._data[at + 1] = MARK;
    }
  }
}
