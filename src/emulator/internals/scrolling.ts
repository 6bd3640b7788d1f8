/**
 * Every way that lines move up and down. xterm.js has no event for a line that is about to leave, which the
 * scrollback needs. It also makes a new line where the old one could serve, and lets a row go on continuing
 * one that has moved away.
 */

import { type Terminal } from '@xterm/headless';
import { type Scrollback } from '../../history/scrollback';
import { Color } from '../../screen/row';
import { blankLine, lineAt, saveLine, setWrapped } from './cells';
import { type BufferLine, type Core, type Screen } from './core';

/** Turns xterm.js's ring of lines until it starts at index 0, so that a region is one run of the array. */
function unrolled({ lines }: Screen): BufferLine[] {
  if (lines._startIndex !== 0) {
    lines._array.push(...lines._array.splice(0, lines._startIndex % lines._array.length));
    lines._startIndex = 0;
  }
  return lines._array;
}

/** Moves the line at `from` to `to`, blank, and those between by one row to make room. */
function recycle({ _inputHandler: handler, _bufferService: { rows } }: Core, from: number, to: number): void {
  const screen = handler._activeBuffer;
  const line = lineAt(screen, from);
  // terminfo's bce: a new line has the pen's background.
  blankLine(line, handler._curAttrData.bg & Color.Mask);
  if (to - from === rows - 1) {
    screen.lines._startIndex = (screen.lines._startIndex + 1) % rows;
    return;
  }
  const lines = unrolled(screen);
  if (to < from) setWrapped(lines[to]!, false);
  for (let y = from; y < to; y++) lines[y] = lines[y + 1]!;
  for (let y = from; y > to; y--) lines[y] = lines[y - 1]!;
  lines[to] = line;
  if (screen.scrollBottom + 1 < rows) setWrapped(lines[screen.scrollBottom + 1]!, false);
}

export function handleScrolling({ parser }: Terminal, core: Core, scrollback: Scrollback): void {
  const handler = core._inputHandler;
  const scrollUp = (screen: Screen, isWrapped = false): void => {
    const isSaved = screen.scrollTop === 0 && screen === core._bufferService.buffers._normal;
    if (isSaved) saveLine(lineAt(screen, 0), scrollback);
    recycle(core, screen.scrollTop, screen.scrollBottom);
    if (!isSaved) setWrapped(lineAt(screen, screen.scrollTop), false);
    if (isWrapped) setWrapped(lineAt(screen, screen.scrollBottom), true);
  };
  const scrollDown = (screen: Screen): void => recycle(core, screen.scrollBottom, screen.scrollTop);
  const atCursor = (screen: Screen, act: 'insert' | 'delete'): void => {
    handler._restrictCursor();
    if (screen.y < screen.scrollTop || screen.y > screen.scrollBottom) return;
    if (act === 'insert') recycle(core, screen.scrollBottom, screen.y);
    else recycle(core, screen.y, screen.scrollBottom);
    setWrapped(lineAt(screen, screen.y), false);
    screen.x = 0;
  };
  const counted = (final: string, act: (screen: Screen) => void): void => {
    parser.registerCsiHandler({ final }, ([count]) => {
      for (let left = Math.min(Number(count) || 1, core._bufferService.rows); left > 0; left--)
        act(handler._activeBuffer);
      return true;
    });
  };
  // LF, IND, NEL and autowrap
  core._bufferService.scroll = (_, isWrapped) => scrollUp(handler._activeBuffer, isWrapped);
  // IL, DL, SU, SD
  counted('L', (screen) => atCursor(screen, 'insert'));
  counted('M', (screen) => atCursor(screen, 'delete'));
  counted('S', scrollUp);
  for (const final of 'T^') counted(final, scrollDown);
  // RI
  parser.registerEscHandler({ final: 'M' }, () => {
    const screen = handler._activeBuffer;
    handler._restrictCursor();
    if (screen.y !== screen.scrollTop) return false;
    scrollDown(screen);
    return true;
  });
}
