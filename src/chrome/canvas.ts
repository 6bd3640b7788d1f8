/** A blessed screen that exists only in memory, and the cells that come off it. */

import { type Widgets } from 'blessed';
import Box from 'blessed/lib/widgets/box';
import Screen from 'blessed/lib/widgets/screen';
import { type Size } from '../core/rect';
import { blankRow, type Pen, type Row, setCell } from '../screen/row';
import { type Glyph } from '../screen/unicode';

/** blessed knows only old Unicode, so other glyphs pass through it as private-use stand-ins. */
const FIRST_STAND_IN = 0xe000;
const TAIL = { text: '', width: 0 };
/** Where blessed keeps the foreground in a cell's attributes, and its value for none. */
const FOREGROUND_SHIFT = 9;
const NO_COLOR = 0x1ff;

type Cell = [attributes: number, char: string];

export interface Run {
  readonly glyphs: readonly Glyph[];
  readonly pen: Pen;
}

// Disable `bind`, or a Screen takes over uncaught exceptions, signals and exit for the whole process.
Screen.bind = (): void => undefined;

/** Stands in for blessed's terminal driver, which would read terminfo and write to stdout. */
function inertProgram({ width, height }: Size): object {
  const nothing = (): void => undefined;
  const tput = { numbers: {} };
  return {
    cols: width,
    rows: height,
    isAlt: true,
    options: {},
    tput,
    setupTput: nothing,
    on: nothing,
    clear: nothing,
  };
}

export class Canvas {
  private readonly screen: Widgets.Screen & { lines: Cell[][] };
  /** blessed has only 256 colours, so its colour number is used as an index into these pens. */
  private readonly pens: Pen[] = [];
  private readonly standIns: { text: string; width: number }[] = [];

  constructor(private readonly size: Size) {
    this.screen = new Screen({ program: inertProgram(size) });
    this.screen.draw = (): void => undefined;
    this.screen.alloc();
  }

  /** A line border around the whole canvas. */
  border(pen: Pen): void {
    const style = { border: { fg: this.colorFor(pen) } };
    new Box({ screen: this.screen, parent: this.screen, ...this.size, border: 'line', style });
  }

  /** One line of text, placed by any of blessed's position options. */
  line(runs: readonly Run[], position: Widgets.BoxOptions): void {
    const texts = runs.map(({ glyphs }) => glyphs.map((glyph) => this.standIn(glyph)).join(''));
    const content = runs.map(({ pen }, index) => `\x1b[38;5;${this.colorFor(pen)}m${texts[index]}`).join('');
    const width = texts.join('').length;
    new Box({
      screen: this.screen,
      parent: this.screen,
      ...position,
      width,
      height: 1,
      wrap: false,
      content,
    });
  }

  /** `borderGlyphs` replaces blessed's own ┌┐└┘─│, in that order. */
  render(borderGlyphs: string): Row[] {
    this.screen.render();
    return this.screen.lines.map((line) => {
      const row = blankRow(this.size.width);
      line.forEach(([attributes, char], x) => {
        const color = (attributes >> FOREGROUND_SHIFT) & NO_COLOR;
        if (color === NO_COLOR) return;
        const standIn = this.standIns[char.charCodeAt(0) - FIRST_STAND_IN];
        const text = standIn?.text ?? borderGlyphs['┌┐└┘─│'.indexOf(char)] ?? char;
        setCell(row, x, text, standIn?.width ?? 1, this.pens[color]!);
      });
      return row;
    });
  }

  private colorFor(pen: Pen): number {
    if (!this.pens.includes(pen)) this.pens.push(pen);
    return this.pens.indexOf(pen);
  }

  private standIn(glyph: Glyph): string {
    if (/^[ -~]$/.test(glyph.text)) return glyph.text;
    const cells = glyph.width === 2 ? [glyph, TAIL] : [glyph];
    return cells.map((cell) => String.fromCharCode(FIRST_STAND_IN + this.standIns.push(cell) - 1)).join('');
  }
}
