/**
 * Every way that lines move up and down. xterm.js holds the screen alone: a line that leaves the top of the
 * main screen goes to the `Scrollback`. The line that leaves is reused, where xterm.js would make a new one.
 */

import { type Scrollback } from '../../history/scrollback';
import { Color, type Extra } from '../../screen/row';
import { blankLine, extentOf, originalOf, rowOf, UNKNOWN } from './cells';
import { type BufferLine, type Core, type Screen } from './core';

const NO_EXTRAS: Extra[] = [];

/** Row `y` of a screen. It skips the division that `lines.get` makes. */
export function lineAt({ lines }: Screen, y: number): BufferLine {
  const index = lines._startIndex + y;
  return lines._array[index < lines._array.length ? index : index % lines._array.length]!;
}

/** Turns xterm.js's ring of lines until it starts at index 0, so that a region is one run of the array. */
function unrolled({ lines }: Screen): BufferLine[] {
  if (lines._startIndex !== 0) {
    lines._array.push(...lines._array.splice(0, lines._startIndex % lines._array.length));
    lines._startIndex = 0;
  }
  return lines._array;
}

/** Moves the line at `top` to `bottom`, and those between up by one. */
function moveUp(lines: BufferLine[], top: number, bottom: number): void {
  const first = lines[top]!;
  for (let y = top; y < bottom; y++) lines[y] = lines[y + 1]!;
  lines[bottom] = first;
}

/** The row below a region no longer continues the one that was above it. */
function unwrapBelow(lines: BufferLine[], bottom: number): void {
  if (bottom + 1 < lines.length) lines[bottom + 1]!._isWrapped = false;
}

export class Scroller {
  /** How far `feedLine` has left the region's rows turned, the bottom one aside. */
  private turns = 0;

  constructor(
    private readonly core: Core,
    private readonly scrollback: Scrollback,
  ) {
    const handler = core._inputHandler;
    const counted = (finals: string, act: (screen: Screen) => void): void => {
      for (const final of finals) {
        core.registerCsiHandler({ final }, ({ params }) => {
          const count = Math.min(params[0] || 1, core._bufferService.rows);
          for (let done = 0; done < count; done++) act(handler._activeBuffer);
          return true;
        });
      }
    };
    // IL, DL, SU, SD
    counted('L', (screen) => this.fromCursor(screen, 'down'));
    counted('M', (screen) => this.fromCursor(screen, 'up'));
    counted('S', () => this.scrollUp());
    counted('T^', (screen) => this.down(screen, screen.scrollTop));
    // LF, VT, FF
    handler.lineFeed = () => {
      this.feedLine();
      this.straighten();
      return true;
    };
    // IND, NEL and xterm.js's own autowrap
    core._bufferService.scroll = (_, isWrapped = false) => this.scrollUp(isWrapped);
    // RI
    handler.reverseIndex = () => {
      const screen = handler._activeBuffer;
      handler._restrictCursor();
      if (screen.y === screen.scrollTop) this.down(screen, screen.scrollTop);
      else screen.y = Math.max(0, screen.y - 1);
      return true;
    };
  }

  /**
   * LF. At the bottom of a region it swaps two lines in place of moving them all, which leaves only the cursor's
   * row where it belongs. So call `straighten` before any other row is used.
   */
  feedLine(): void {
    const { _inputHandler: handler, _bufferService: size, optionsService } = this.core;
    const screen = handler._activeBuffer;
    const { scrollTop, scrollBottom } = screen;
    screen.x = optionsService.rawOptions.convertEol ? 0 : Math.min(screen.x, size.cols - 1);
    if (screen.y !== scrollBottom || scrollBottom - scrollTop + 1 === size.rows) return this.nextRow(false);
    const lines = unrolled(screen);
    const oldest = scrollTop + (this.turns % (scrollBottom - scrollTop));
    const leaving = lines[oldest]!;
    if (this.savesLines) this.save(leaving);
    blankLine(leaving, this.background);
    lines[oldest] = lines[scrollBottom]!;
    lines[scrollBottom] = leaving;
    this.turns++;
  }

  straighten(): void {
    if (this.turns === 0) return;
    const { lines, scrollTop, scrollBottom } = this.core._inputHandler._activeBuffer;
    const height = scrollBottom - scrollTop;
    const turns = this.turns % height;
    if (turns === 1) moveUp(lines._array, scrollTop, scrollBottom - 1);
    else lines._array.splice(scrollBottom - turns, 0, ...lines._array.splice(scrollTop, turns));
    this.turns = 0;
    if (!this.savesLines) lines._array[scrollTop]!._isWrapped = false;
    unwrapBelow(lines._array, scrollBottom);
  }

  /** Moves the cursor down a row, which then continues the one above or does not. */
  nextRow(isWrapped: boolean): void {
    const screen = this.core._inputHandler._activeBuffer;
    if (screen.y === screen.scrollBottom) return this.scrollUp(isWrapped);
    if (screen.y === this.core._bufferService.rows - 1) return;
    screen.y++;
    lineAt(screen, screen.y)._isWrapped = isWrapped;
  }

  /** Moves the main screen's text to the scrollback, ahead of an erase. */
  saveScreen(height: number): void {
    for (let y = 0; y < height; y++) this.save(lineAt(this.core.buffers.normal, y));
    this.scrollback.markCleared();
  }

  private scrollUp(isWrapped = false): void {
    const screen = this.core._inputHandler._activeBuffer;
    const isSaved = this.savesLines;
    this.straighten();
    if (isSaved) this.save(lineAt(screen, 0));
    this.up(screen, screen.scrollTop);
    if (!isSaved) lineAt(screen, screen.scrollTop)._isWrapped = false;
    lineAt(screen, screen.scrollBottom)._isWrapped = isWrapped;
  }

  private fromCursor(screen: Screen, direction: 'up' | 'down'): void {
    this.core._inputHandler._restrictCursor();
    if (screen.y < screen.scrollTop || screen.y > screen.scrollBottom) return;
    if (direction === 'up') this.up(screen, screen.y);
    else this.down(screen, screen.y);
    lineAt(screen, screen.y)._isWrapped = false;
    screen.x = 0;
  }

  /** Moves the rows from `top` to the bottom margin up by one. */
  private up(screen: Screen, top: number): void {
    const bottom = screen.scrollBottom;
    const { rows } = this.core._bufferService;
    blankLine(lineAt(screen, top), this.background);
    if (bottom - top + 1 === rows) {
      screen.lines._startIndex = (screen.lines._startIndex + 1) % rows;
      return;
    }
    moveUp(unrolled(screen), top, bottom);
    unwrapBelow(screen.lines._array, bottom);
  }

  private down(screen: Screen, top: number): void {
    const bottom = screen.scrollBottom;
    const lines = unrolled(screen);
    const leaving = lines[bottom]!;
    blankLine(leaving, this.background);
    lines[top]!._isWrapped = false;
    for (let y = bottom; y > top; y--) lines[y] = lines[y - 1]!;
    lines[top] = leaving;
    unwrapBelow(lines, bottom);
  }

  /** Whether the line that leaves the region leaves the top of the main screen. */
  private get savesLines(): boolean {
    const screen = this.core._inputHandler._activeBuffer;
    return screen.scrollTop === 0 && screen === this.core._bufferService.buffers._normal;
  }

  /** terminfo's bce: a new line has the pen's background. */
  private get background(): number {
    return this.core._inputHandler._curAttrData.bg & Color.Mask;
  }

  private save(line: BufferLine): void {
    const { scrollback } = this;
    const extent = extentOf(line);
    if (extent === UNKNOWN) scrollback.append(originalOf(line) ?? rowOf(line, line.length), line._isWrapped);
    else scrollback.append({ cells: line._data, extras: NO_EXTRAS }, line._isWrapped, extent);
    scrollback.trim();
  }
}
