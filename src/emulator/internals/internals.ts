/** What the rest of the emulator needs of xterm.js that its public interface lacks. */

import { type Terminal } from '@xterm/headless';
import { type Point } from '../../core/rect';
import { Bg, Content, copyRow, type Link, mendHalf, type Row, widthOf, WORDS } from '../../screen/row';
import { type Style } from '../../screen/sgr';
import { logFailure } from '../../system/log';
import { boundWork } from './bounds';
import { type Core, type BufferLine, type Screen } from './core';
import { mendFaults } from './faults';
import { speedUpPrinting } from './printing';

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

function toRow(line: BufferLine, width: number): Row {
  // Cut the line to `width`: on the alternate screen it keeps its length when the screen narrows.
  const row = copyRow({ cells: line._data.subarray(0, width * WORDS), extras: [] });
  const { cells, extras } = row;
  for (let x = 0, at = 0; at < cells.length; x++, at += WORDS) {
    const content = cells[at]!;
    const extended = cells[at + 2]! & Bg.Extended ? line._extendedAttrs[x] : undefined;
    if (content & Content.Cluster || extended) {
      const text = content & Content.Cluster ? line._combined[x]! : '';
      extras[x] = { text, underline: extended?._ext ?? 0, link: extended?._urlId || undefined };
    }
    if (content >> Content.WidthShift === 1) continue;
    // A combining mark in the first column is stored with no width, so give it one cell.
    if (content !== Content.Tail && content < Content.Empty) cells[at] = content | Content.Empty;
    else mendHalf(row, x);
  }
  return row;
}

export class Internals {
  /** Lines that have left the top of the main screen's scrollback for good. */
  dropped = 0;
  private readonly core: Core;
  private cache: { stamp: number; row: Row }[] = [];
  private stamp = 0;
  /** The index, in the chunk being parsed, just past the OSC payload read so far. */
  private oscEnd = 0;

  constructor(terminal: Terminal) {
    const core = (terminal as unknown as { _core: Core })._core;
    this.core = core;
    speedUpPrinting(core);
    boundWork(core);
    mendFaults(core);
    this.watchOscEnds();
    let counted: Screen | undefined;
    const countDropped = (): void => {
      if (counted === core.buffers.normal) return;
      counted = core.buffers.normal;
      counted.lines.onTrim((count) => (this.dropped += count));
    };
    countDropped();
    // A full reset replaces the main screen, so the new one must be watched too.
    core.buffers.onBufferActivate(countDropped);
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

  /** `index` counts from the oldest line kept. */
  row(index: number, screen: 'active' | 'normal' = 'active'): Row {
    return toRow(this.core.buffers[screen].lines.get(index)!, this.core._bufferService.cols);
  }

  /** A screenful. A line unchanged since the last call gives the same object. */
  rows(top: number): Row[] {
    const { lines } = this.core.buffers.active;
    const { cols: width, rows: height } = this.core._bufferService;
    const rows: Row[] = [];
    this.cache.length = Math.min(this.cache.length, height);
    for (let y = 0; y < height; y++) {
      const line = lines.get(top + y)!;
      let entry = this.cache[y];
      if (!entry || !line._cacheValid || line._cache !== entry.stamp || widthOf(entry.row) !== width) {
        entry = this.cache[y] = { stamp: ++this.stamp, row: toRow(line, width) };
        line._cache = entry.stamp;
        line._cacheValid = true;
        // Neither true nor false, so xterm.js never takes the stamp for text.
        line._cacheTrimmed = null;
      }
      rows.push(entry.row);
    }
    return rows;
  }

  /** Erases the screen, drops the margins and homes the cursor, from inside a sequence's handler. */
  clearPage(): void {
    const handler = this.core._inputHandler;
    Object.assign(handler._activeBuffer, { scrollTop: 0, scrollBottom: this.core._bufferService.rows - 1 });
    handler.eraseInDisplay({ params: [2] });
    handler._setCursor(0, 0);
  }

  /** BEL or ST: what ended the OSC whose handler is running. */
  get oscTerminator(): string {
    return this.core._inputHandler._parseBuffer[this.oscEnd] === 0x07 ? '\x07' : '\x1b\\';
  }

  /** Puts the link itself in the pen. xterm.js's own table would cost time for each link on every scroll. */
  setLink(link: Link | undefined): void {
    const pen = this.core._inputHandler._curAttrData;
    pen.extended = pen.extended.clone();
    pen.extended._urlId = link ?? 0;
    pen.updateExtended();
  }

  /** Whether the parser is between sequences, with a plain pen and the usual character set. */
  get isPlain(): boolean {
    const { _parser, _curAttrData } = this.core._inputHandler;
    return !(_parser.currentState || _curAttrData.fg || _curAttrData.bg || this.core._charsetService.charset);
  }

  get layout(): Layout {
    const { scrollTop, scrollBottom, savedX, savedY, ybase } = this.core.buffers.active;
    const { fg, bg, extended } = this.core._inputHandler._curAttrData;
    const { charsets, glevel } = this.core._charsetService;
    return {
      margins: [scrollTop, scrollBottom],
      origin: this.core.coreService.decPrivateModes.origin,
      insert: this.core.coreService.modes.insertMode,
      lineDrawing: [charsets[0]?.q === '─', charsets[1]?.q === '─'],
      shifted: glevel === 1,
      style: { fg, bg, underline: extended._ext },
      link: extended._urlId || undefined,
      savedCursor: { x: savedX, y: Math.max(0, savedY - ybase) },
    };
  }

  private watchOscEnds(): void {
    const parser = this.core._inputHandler._parser;
    const [parse, put] = [parser.parse.bind(parser), parser._oscParser.put.bind(parser._oscParser)];
    parser.parse = (codes, length) => {
      this.oscEnd = 0;
      return parse(codes, length);
    };
    parser._oscParser.put = (codes, start, end) => {
      this.oscEnd = end;
      put(codes, start, end);
    };
  }
}
