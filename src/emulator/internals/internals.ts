/** What the rest of the emulator needs of xterm.js that its public interface lacks. */

import { type Terminal } from '@xterm/headless';
import { type Point, type Size } from '../../core/rect';
import { type Page, usedHeight } from '../../history/reflow';
import { type Scrollback, type WrappedRow } from '../../history/scrollback';
import { blankRow, Color, type Link, type Row } from '../../screen/row';
import { type Style } from '../../screen/sgr';
import { logFailure } from '../../system/log';
import { boundWork } from './bounds';
import { blankLine, lineAt, originalOf, rowOf, saveLine, setRow, setWrapped } from './cells';
import { type Core } from './core';
import { mendFaults } from './faults';
import { speedUpPrinting } from './printing';
import { handleScrolling } from './scrolling';
import { ImageReceiver } from './streams';
import { Surface } from './surface';

/** Besides modes, what decides where and how the next character lands. */
export interface Layout {
  /** The scrolling region's first and last row. */
  readonly margins: readonly [number, number];
  readonly origin: boolean;
  readonly insert: boolean;
  /** Whether G0 and G1 hold DEC line drawing, and whether G1 is in use. */
  readonly lineDrawing: readonly [boolean, boolean];
  readonly shifted: boolean;
  readonly style: Style;
  readonly link: Link | undefined;
  readonly savedCursor: Point;
}

export type ScreenName = 'active' | 'normal';

export class Internals {
  readonly surface: Surface;
  private readonly core: Core;
  /** The character after the OSC payload read so far. */
  private afterOsc: number | undefined;
  /** For a row that a resize cut short under the cursor, the column that the cursor had. */
  private readonly cutColumns = new WeakMap<Row, number>();

  constructor(
    private readonly terminal: Terminal,
    private readonly scrollback: Scrollback,
  ) {
    const core = (terminal as unknown as { _core: Core })._core;
    this.core = core;
    this.surface = new Surface(core, new ImageReceiver(core));
    handleScrolling(terminal, core, scrollback);
    speedUpPrinting(core);
    boundWork(core);
    mendFaults(core);
    this.watchOscEnds();
  }

  /** Parses synchronously. The public `write` waits for a timer and queues without limit. */
  parse(data: Uint8Array | string): void {
    try {
      this.core._inputHandler.parse(data);
    } catch (error) {
      logFailure("parse a program's output", error);
      // Losing the rest of one chunk is better than losing the program.
      this.core._inputHandler._parser.reset();
    }
  }

  /** A row as it shows. It is the same object for as long as it does not change. */
  row(y: number): Row {
    return rowOf(lineAt(this.core.buffers.active, y), this.terminal.cols);
  }

  /** A row with all its text. One that a resize left as it was has its old width until it changes. */
  wholeRow(y: number, screen: ScreenName): WrappedRow {
    const line = lineAt(this.core.buffers[screen], y);
    return { row: originalOf(line) ?? rowOf(line, this.terminal.cols), isWrapped: line.isWrapped };
  }

  get mainPage(): Page {
    const { x, y, savedX, savedY } = this.core.buffers.normal;
    const rows = Array.from({ length: this.terminal.rows }, (_, row) => this.wholeRow(row, 'normal'));
    const column = x === this.terminal.cols - 1 ? (this.cutColumns.get(rows[y]!.row) ?? x) : x;
    return { rows, cursor: { x: column, y }, savedCursor: { x: savedX, y: savedY } };
  }

  /** Resizes both screens, and puts `page` on the main one. xterm.js's own reflow knows nothing of our scrollback. */
  resize({ width, height }: Size, { rows, cursor, savedCursor }: Page): void {
    const { normal, alt } = this.core.buffers;
    normal._hasScrollback = false;
    this.terminal.resize(width, height);
    // xterm.js does not shorten the ring of an alternate screen that is not in use.
    alt.lines.maxLength = height;
    for (let y = 0; y < height; y++) {
      const line = lineAt(normal, y);
      setRow(line, rows[y]?.row ?? blankRow(width), width, this.core._inputHandler._curAttrData.extended);
      setWrapped(line, rows[y]?.isWrapped ?? false);
    }
    const cut = originalOf(lineAt(normal, cursor.y));
    if (cut) this.cutColumns.set(cut, cursor.x);
    // One past the last column is a pending wrap.
    const x = cursor.x === width && !cut ? width : Math.min(cursor.x, width - 1);
    Object.assign(normal, { x, y: cursor.y, savedX: Math.min(savedCursor.x, width), savedY: savedCursor.y });
  }

  /** Erases the screen with its images, which xterm.js would leave. The main screen's text goes to the scrollback. */
  eraseScreen(): void {
    const { active, normal } = this.core.buffers;
    const saved = active === normal ? usedHeight(this.mainPage.rows) : 0;
    for (let y = 0; y < this.terminal.rows; y++) {
      if (y < saved) saveLine(lineAt(active, y), this.scrollback);
      blankLine(lineAt(active, y), this.core._inputHandler._curAttrData.bg & Color.Mask);
    }
    if (active === normal) this.scrollback.markCleared();
  }

  /** Drops the margins and homes the cursor. A sequence's handler cannot write the sequences for that. */
  resetMargins(): void {
    Object.assign(this.core.buffers.active, {
      scrollTop: 0,
      scrollBottom: this.terminal.rows - 1,
      x: 0,
      y: 0,
    });
  }

  /** BEL or ST: what ended the OSC whose handler is running. */
  get oscTerminator(): string {
    return this.afterOsc === 0x07 ? '\x07' : '\x1b\\';
  }

  /** Puts the link itself in the pen. xterm.js's own table would cost time for each link on every scroll. */
  setLink(link: Link | undefined): void {
    const pen = this.core._inputHandler._curAttrData;
    pen.extended = pen.extended.clone();
    pen.extended._urlId = link ?? 0;
    pen.updateExtended();
  }

  /** Prints text from inside a sequence's handler, where `write` would put it after the rest of the chunk. */
  print(text: string): void {
    const codes = Uint32Array.from(text, (char) => char.codePointAt(0)!);
    this.core._inputHandler._parser.precedingJoinState = 0;
    this.core._inputHandler.print(codes, 0, codes.length);
  }

  /** Whether the parser is between sequences, with a plain pen and the usual character set. */
  get isPlain(): boolean {
    const { _parser, _curAttrData } = this.core._inputHandler;
    return !(_parser.currentState || _curAttrData.fg || _curAttrData.bg || this.core._charsetService.charset);
  }

  get layout(): Layout {
    const { scrollTop, scrollBottom, savedX, savedY } = this.core.buffers.active;
    const { fg, bg, extended } = this.core._inputHandler._curAttrData;
    const { _charsets: charsets, glevel } = this.core._charsetService;
    return {
      margins: [scrollTop, scrollBottom],
      origin: this.terminal.modes.originMode,
      insert: this.terminal.modes.insertMode,
      lineDrawing: [charsets[0]?.q === '─', charsets[1]?.q === '─'],
      shifted: glevel === 1,
      style: { fg, bg, underline: extended._ext },
      link: extended._urlId || undefined,
      savedCursor: { x: savedX, y: savedY },
    };
  }

  /** An OSC's handler is not told what ended it. */
  private watchOscEnds(): void {
    const parser = this.core._inputHandler._parser;
    const [parse, put] = [parser.parse.bind(parser), parser._oscParser.put.bind(parser._oscParser)];
    parser.parse = (codes, length) => {
      this.afterOsc = codes[0];
      parse(codes, length);
    };
    parser._oscParser.put = (codes, start, end) => {
      this.afterOsc = codes[end];
      put(codes, start, end);
    };
  }
}
