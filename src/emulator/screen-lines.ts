import { type Terminal } from '@xterm/headless';
import { type Point, type Size } from '../core/rect';
import { type Lines } from '../history/lines';
import { type Scrollback } from '../history/scrollback';
import { type Row } from '../screen/row';
import { type Internals, type ScreenName } from './internals/internals';

/** A screen with what has scrolled off it. The alternate screen has no scrollback. */
export class ScreenLines implements Lines {
  epoch = 0;
  wipes = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly internals: Internals,
    private readonly scrollback: Scrollback,
    private readonly screen: ScreenName,
  ) {}

  get size(): Size {
    return { width: this.terminal.cols, height: this.terminal.rows };
  }

  /** The cursor's place. It is one column past the last while a wrap is pending. */
  get cursor(): Point {
    const { cursorX, cursorY } = this.terminal.buffer[this.screen];
    return { x: cursorX, y: cursorY };
  }

  get screenTop(): number {
    return this.scrollback.end;
  }

  get cursorLine(): number {
    return this.screenTop + this.cursor.y;
  }

  keptFrom(line: number): number {
    if (line >= this.screenTop) return line;
    return this.terminal.buffer[this.screen].type === 'normal'
      ? this.scrollback.keptFrom(line)
      : this.screenTop;
  }

  row(line: number): Row {
    const y = line - this.screenTop;
    return y < 0 ? this.scrollback.row(line) : this.internals.wholeRow(y, this.screen).row;
  }

  isWrapped(line: number): boolean {
    const y = line - this.screenTop;
    if (y < 0) return this.scrollback.isWrapped(line);
    return y < this.terminal.rows && this.internals.wholeRow(y, this.screen).isWrapped;
  }

  /** How many lines back `line` is in the scrollback, and how many that has. */
  depthOf(line: number): { lines: number; of: number } {
    return this.scrollback.depthOf(line);
  }
}
