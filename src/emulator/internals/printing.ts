/**
 * Writes plain text straight into cells, at several times the speed of xterm.js's general loop, and bounds what a
 * cell may hold. The public interface has no hook for printing.
 */

import { MAX_CLUSTER_LENGTH } from '../../constants';
import { Bg, Content, WORDS } from '../../screen/row';
import { advance, Class, classOf, Cluster, clusterWidth, isZeroWidth } from '../../screen/unicode';
import { lineAt } from './cells';
import { type BufferLine, type Core } from './core';

/** Whether characters simply replace the cells at the cursor. */
const isOverwriting = (core: Core): boolean =>
  !core._charsetService.charset &&
  !core.coreService.modes.insertMode &&
  !(core._inputHandler._parser.precedingJoinState & Cluster.AfterJoiner);

/** After cells from the cursor up to word `end` were written: mends cut characters, and moves the cursor. */
function finishRun({ _inputHandler: handler }: Core, line: BufferLine, end: number): void {
  const { _activeBuffer: screen, _curAttrData: pen } = handler;
  const cells = line._data;
  const first = screen.x * WORDS;
  if (pen.bg & Bg.Extended)
    for (let x = screen.x; x < end / WORDS; x++) line._extendedAttrs[x] = pen.extended;
  if (first > 0 && cells[first - WORDS]! >> Content.WidthShift === 2)
    line.setCellFromCodepoint(screen.x - 1, 0, 1, pen);
  if (end < cells.length && cells[end] === Content.Tail) line.setCellFromCodepoint(end / WORDS, 0, 1, pen);
  screen.x = (end / WORDS) | 0;
}

/**
 * Writes into the cursor's row, as far as that has room and each character has cells of its own. Returns the index
 * of the first character that it left.
 */
function printPlain(core: Core, codes: Uint32Array, start: number, end: number): number {
  const { _activeBuffer: screen, _curAttrData: pen, _parser: parser } = core._inputHandler;
  const line = lineAt(screen, screen.y);
  const cells = line._data;
  const { fg, bg } = pen;
  const limit = core._bufferService.cols * WORDS;
  let at = screen.x * WORDS;
  let index = start;
  for (; index < end && at < limit; index++, at += WORDS) {
    const code = codes[index]!;
    const kind = classOf(code);
    const wide = kind === Class.Wide || kind === Class.WidePictograph;
    if (kind >= Class.Mark || (wide && at + WORDS === limit)) break;
    cells[at] = code | ((wide ? 2 : 1) << Content.WidthShift);
    cells[at + 1] = fg;
    cells[at + 2] = bg;
    if (!wide) continue;
    at += WORDS;
    cells[at] = Content.Tail;
    cells[at + 1] = fg;
    cells[at + 2] = bg;
  }
  if (index === start) return start;
  finishRun(core, line, at);
  parser.precedingJoinState = advance(codes[index - 1]!, 0);
  return index;
}

function isClusterFull({ _inputHandler: { _activeBuffer: screen } }: Core): boolean {
  const line = lineAt(screen, screen.y);
  const x = line._data[(screen.x - 1) * WORDS] === Content.Tail ? screen.x - 2 : screen.x - 1;
  const text = (line._data[x * WORDS] ?? 0) & Content.Cluster ? line._combined[x]! : '';
  return text.length >= MAX_CLUSTER_LENGTH && [...text].length >= MAX_CLUSTER_LENGTH;
}

/** With autowrap off, a wide character that does not fit is dropped. xterm.js would erase the one before. */
function isCutOff({ coreService, _inputHandler, _bufferService }: Core, code: number): boolean {
  const room = _bufferService.cols - _inputHandler._activeBuffer.x;
  return !coreService.decPrivateModes.wraparound && room < 2 && clusterWidth(advance(code, 0)) === 2;
}

export function speedUpPrinting(core: Core): void {
  const handler = core._inputHandler;
  const general = handler.print.bind(handler);
  const printOne = (codes: Uint32Array, at: number): void => {
    const code = codes[at]!;
    const joins = isZeroWidth(code) || advance(code, handler._parser.precedingJoinState) & Cluster.Joined;
    if (joins && isClusterFull(core)) handler._parser.precedingJoinState &= ~Cluster.AfterJoiner;
    else if (joins || !isCutOff(core, code)) general(codes, at, at + 1);
  };
  handler.print = (codes, start, end) => {
    for (let at = start; at < end;) {
      const next = isOverwriting(core) ? printPlain(core, codes, at, end) : at;
      if (next === at) printOne(codes, at);
      at = Math.max(next, at + 1);
    }
  };
}
