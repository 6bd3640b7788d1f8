/** What the rest of the emulator needs of xterm.js that its public interface lacks. */

import { type Terminal } from '@xterm/headless';
import { type Point, type Size } from '../../core/rect';
import { type Page, usedHeight } from '../../history/reflow';
import { type Scrollback, type WrappedRow } from '../../history/scrollback';
import { blankRow, type Link, type Row } from '../../screen/row';
import { type Style } from '../../screen/sgr';
import { logFailure } from '../../system/log';
import { boundWork } from './bounds';
import { originalOf, rowOf, setRow } from './cells';
import { type Core } from './core';
import { handleErasing } from './erasing';
import { mendFaults } from './faults';
import { speedUpPrinting } from './printing';
import { lineAt, Scroller } from './scrolling';
import { Shortcuts } from './shortcuts';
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

  /** `wipe` is called when a program asks for the scrollback to be erased. */
  constructor(
    private readonly terminal: Terminal,
    scrollback: Scrollback,
    wipe: () => void,
  ) {
    const core = (terminal as unknown as { _core: Core })._core;
    const scroller = new Scroller(core, scrollback);
    this.core = core;
    this.surface = new Surface(core, scroller, new ImageReceiver(core));
    speedUpPrinting(core);
    handleErasing(core, { clearing: () => scroller.saveScreen(usedHeight(this.mainPage.rows)), wipe });
    boundWork(core);
    mendFaults(core);
    this.watchOscEnds();
    new Shortcuts(core, scroller, this.surface.receiver);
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
    return { row: originalOf(line) ?? rowOf(line, this.terminal.cols), isWrapped: line._isWrapped };
  }

  get mainPage(): Page {
    const { x, y, savedX, savedY } = this.core.buffers.normal;
    const rows = Array.from({ length: this.terminal.rows }, (_, row) => this.wholeRow(row, 'normal'));
    const column = x === this.terminal.cols - 1 ? (this.cutColumns.get(rows[y]!.row) ?? x) : x;
    return { rows, cursor: { x: column, y }, savedCursor: { x: savedX, y: savedY } };
  }

  /** Resizes both screens, and puts `page` on the main one. */
  resize({ width, height }: Size, { rows, cursor, savedCursor }: Page): void {
    const { normal, alt } = this.core.buffers;
    normal._hasScrollback = false;
    this.terminal.resize(width, height);
    // xterm.js does not shorten the ring of an alternate screen that is not in use.
    alt.lines.maxLength = height;
    for (let y = 0; y < height; y++) {
      const line = lineAt(normal, y);
      setRow(line, rows[y]?.row ?? blankRow(width), width, this.core._inputHandler._curAttrData.extended);
      line._isWrapped = rows[y]?.isWrapped ?? false;
    }
    const cut = originalOf(lineAt(normal, cursor.y));
    if (cut) this.cutColumns.set(cut, cursor.x);
    // One past the last column is a pending wrap.
    const x = cursor.x === width && !cut ? width : Math.min(cursor.x, width - 1);
    Object.assign(normal, { x, y: cursor.y, savedX: Math.min(savedCursor.x, width), savedY: savedCursor.y });
  }

  /** Erases the screen, drops the margins and homes the cursor, from inside a sequence's handler. */
  clearPage(): void {
    const handler = this.core._inputHandler;
    Object.assign(handler._activeBuffer, { scrollTop: 0, scrollBottom: this.core._bufferService.rows - 1 });
    handler.eraseInDisplay({ params: [2] }, false);
    handler._setCursor(0, 0);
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

  /** Reports each mode of a DECSET or DECRST. The public interface would make an array for each sequence. */
  watchPrivateModes(report: (mode: number, on: boolean) => void): void {
    for (const on of [true, false]) {
      this.core.registerCsiHandler({ prefix: '?', final: on ? 'h' : 'l' }, ({ params, length }) => {
        for (let index = 0; index < length; index++) report(params[index]!, on);
        return false;
      });
    }
  }

  /** Prints text from inside a sequence's handler. */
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
      origin: this.core.coreService.decPrivateModes.origin,
      insert: this.core.coreService.modes.insertMode,
      lineDrawing: [charsets[0]?.q === '─', charsets[1]?.q === '─'],
      shifted: glevel === 1,
      style: { fg, bg, underline: extended._ext },
      link: extended._urlId || undefined,
      savedCursor: { x: savedX, y: savedY },
    };
  }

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
