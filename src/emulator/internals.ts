/** Every use of @xterm/headless's private parts. Its version is pinned for the sake of this file. */

import { type Terminal } from '@xterm/headless';
import { MAX_CLUSTER_LENGTH, MAX_ESCAPE_STRING } from '../constants';
import { type Point } from '../core/rect';
import { Bg, Color, Content, copyRow, type Link, mendHalf, type Row, widthOf, WORDS } from '../screen/row';
import { type Style } from '../screen/sgr';
import { advance, Class, classOf, Cluster, clusterWidth, isZeroWidth } from '../screen/unicode';

/** xterm.js copies `_urlId` around and tests it for 0, so it can hold the link itself. */
interface Extended {
  _ext: number;
  _urlId: Link | 0;
  clone(): Extended;
}

interface Attributes {
  fg: number;
  bg: number;
  extended: Extended;
  updateExtended(): void;
}

interface Line {
  _data: Uint32Array;
  _combined: Record<number, string>;
  _extendedAttrs: Record<number, Extended>;
  /** Its text cache. Every change clears `_cacheValid`, which makes that a dirty bit. */
  _cacheValid: boolean;
  _cache: unknown;
  _cacheTrimmed: unknown;
}

interface Screen extends Record<'x' | 'y' | 'ybase' | 'savedX' | 'savedY', number> {
  scrollTop: number;
  scrollBottom: number;
  lines: { get(index: number): Line | undefined; onTrim(listener: (count: number) => void): void };
}

interface StringBuilder {
  _chunks: string[];
  _length: number;
  append(chunk: string): void;
}

interface StringParser {
  _handlers: Record<number, { _data: { _builder: StringBuilder } }[]>;
}

type Print = (codes: Uint32Array, start: number, end: number) => void;
type Parameters = { params: Int32Array };
/** With the parts that follow a parameter after colons. */
interface Nested extends Parameters {
  getSubParams(index: number): Int32Array | null;
}

interface Core {
  buffers: { normal: Screen; active: Screen; onBufferActivate(listener: () => void): void };
  coreService: { modes: { insertMode: boolean }; decPrivateModes: { origin: boolean; wraparound: boolean } };
  _bufferService: { cols: number; rows: number };
  _charsetService: { charset?: object; charsets: (Record<string, string> | undefined)[]; glevel: number };
  registerCsiHandler(id: { final: string }, handler: (parameters: Parameters) => boolean): void;
  _inputHandler: {
    parse(data: Uint8Array | string): void;
    print: Print;
    _activeBuffer: Screen;
    _curAttrData: Attributes;
    _setCursor(x: number, y: number): void;
    _moveCursor(x: number, y: number): void;
    _restrictCursor(): void;
    restoreCursor(): boolean;
    _extractColor(parameters: Nested, index: number, pen: Attributes): number;
    /** The code points of the chunk being parsed. */
    _parseBuffer: Uint32Array;
    eraseInDisplay(parameters: { params: number[] }): void;
    _parser: {
      /** 0 between sequences. */
      currentState: number;
      precedingJoinState: number;
      reset(): void;
      parse(codes: Uint32Array, length: number): unknown;
      _oscParser: StringParser & { put: Print };
      _dcsParser: StringParser;
    };
  };
}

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

function toRow(line: Line, width: number): Row {
  // On the alternate screen a line keeps its length when the screen narrows.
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
    // A mark in the first column is stored with no width.
    if (content !== Content.Tail && content < Content.Empty) cells[at] = content | Content.Empty;
    else mendHalf(row, x);
  }
  return row;
}

/**
 * Writes a run of characters that each have cells of their own straight into the line, at several
 * times the speed of xterm.js's general loop. Returns the index of the first one left for that loop.
 */
function printPlain(core: Core, codes: Uint32Array, start: number, end: number): number {
  const { _activeBuffer: screen, _curAttrData: pen, _parser: parser } = core._inputHandler;
  const line = screen.lines.get(screen.ybase + screen.y);
  const special = core._charsetService.charset || core.coreService.modes.insertMode;
  if (!line || special || parser.precedingJoinState & Cluster.AfterJoiner) return start;
  const cells = line._data;
  const fg = pen.fg;
  const bg = pen.bg;
  const first = screen.x * WORDS;
  const limit = core._bufferService.cols * WORDS;
  let at = first;
  let index = start;
  for (; index < end && at < limit; index++, at += WORDS) {
    const code = codes[index]!;
    const kind = code < 0x7f ? Class.Narrow : classOf(code);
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
  if (bg & Bg.Extended) for (let x = screen.x; x < at / WORDS; x++) line._extendedAttrs[x] = pen.extended;
  if (first > 0 && cells[first - WORDS]! >> Content.WidthShift === 2) cells[first - WORDS] = Content.Empty;
  if (at < limit && cells[at] === Content.Tail) cells[at] = Content.Empty;
  screen.x = at / WORDS;
  line._cacheValid = false;
  parser.precedingJoinState = advance(codes[index - 1]!, 0);
  return index;
}

function isClusterFull({ _inputHandler: { _activeBuffer: screen } }: Core): boolean {
  const line = screen.lines.get(screen.ybase + screen.y);
  const x = line?._data[(screen.x - 1) * WORDS] === Content.Tail ? screen.x - 2 : screen.x - 1;
  const text = line && (line._data[x * WORDS] ?? 0) & Content.Cluster ? line._combined[x]! : '';
  return text.length >= MAX_CLUSTER_LENGTH && [...text].length >= MAX_CLUSTER_LENGTH;
}

/** With autowrap off, a wide character that does not fit is dropped. xterm.js would erase the one before. */
function isCutOff({ coreService, _inputHandler, _bufferService }: Core, code: number): boolean {
  const room = _bufferService.cols - _inputHandler._activeBuffer.x;
  return !coreService.decPrivateModes.wraparound && room < 2 && clusterWidth(advance(code, 0)) === 2;
}

function speedUpPrinting(core: Core): void {
  const handler = core._inputHandler;
  const general = handler.print.bind(handler);
  handler.print = (codes, start, end) => {
    for (let at = printPlain(core, codes, start, end); at < end; at = printPlain(core, codes, at + 1, end)) {
      const code = codes[at]!;
      const joins = isZeroWidth(code) || advance(code, handler._parser.precedingJoinState) & Cluster.Joined;
      if (joins && isClusterFull(core)) handler._parser.precedingJoinState &= ~Cluster.AfterJoiner;
      else if (joins || !isCutOff(core, code)) general(codes, at, at + 1);
    }
  };
}

/** xterm.js loops once per count and buffers 10 MB a string, so one short sequence could stall it. */
function boundWork(core: Core): void {
  const size = core._bufferService;
  const bound = (finals: string, most: () => number): void => {
    for (const final of finals) {
      core.registerCsiHandler({ final }, ({ params }) => {
        params[0] = Math.min(params[0]!, most());
        return false;
      });
    }
  };
  bound('LMST^', () => size.rows); // IL, DL, SU, SD
  bound('IZ', () => size.cols); // CHT, CBT
  bound('b', () => size.rows * size.cols); // REP
  const { _oscParser, _dcsParser } = core._inputHandler._parser;
  for (const handler of [_oscParser, _dcsParser].flatMap(({ _handlers }) =>
    Object.values(_handlers).flat(),
  )) {
    Object.assign(handler.constructor, { _payloadLimit: MAX_ESCAPE_STRING });
    Object.assign(handler._data, { _limit: MAX_ESCAPE_STRING });
    // It is handed pieces built a character at a time, which V8 keeps at 32 bytes a character.
    const builder = Object.getPrototypeOf(handler._data._builder) as StringBuilder;
    builder.append = function (this: StringBuilder, chunk) {
      this._chunks.push(Buffer.from(chunk).toString());
      this._length += chunk.length;
    };
  }
}

function mendFaults(core: Core): void {
  const handler = core._inputHandler;
  // In origin mode, moves that keep the row or count from it add the top margin a second time.
  const marginRow = (): number =>
    handler._activeBuffer.y - (core.coreService.decPrivateModes.origin ? handler._activeBuffer.scrollTop : 0);
  handler._moveCursor = (x, y) => {
    handler._restrictCursor();
    handler._setCursor(handler._activeBuffer.x + x, marginRow() + y);
  };
  for (const final of 'G`') {
    core.registerCsiHandler({ final }, ({ params }) => {
      handler._setCursor((params[0] || 1) - 1, marginRow());
      return true;
    });
  }
  // DECRC drops the pending wrap that DECSC saved.
  const restoreCursor = handler.restoreCursor.bind(handler);
  handler.restoreCursor = () => {
    restoreCursor();
    handler._activeBuffer.x = Math.min(handler._activeBuffer.savedX, core._bufferService.cols);
    return true;
  };
  // In SGR 38:2:R:G:B, which leaves out the colour space, red is taken for that.
  const extractColor = handler._extractColor.bind(handler);
  handler._extractColor = (parameters, index, pen) => {
    const parts = parameters.getSubParams(index);
    if (parts?.length !== 4 || parts[0] !== 2) return extractColor(parameters, index, pen);
    const getSubParams = (): Int32Array => Int32Array.of(2, 0, ...parts.subarray(1));
    return extractColor(Object.assign(Object.create(parameters) as Nested, { getSubParams }), index, pen);
  };
  // SGR 59 stores -1, which would read back as white.
  Object.defineProperty(Object.getPrototypeOf(handler._curAttrData.extended), 'underlineColor', {
    set(this: Extended, color: number) {
      this._ext = (this._ext & ~Color.Mask) | (color === -1 ? Color.Default : color & Color.Mask);
    },
  });
}

export class Internals {
  /** Lines that have left the top of the main screen's scrollback for good. */
  dropped = 0;
  private readonly core: Core;
  private cache: { stamp: number; row: Row }[] = [];
  private stamp = 0;
  /** Where in the chunk being parsed an OSC's payload has come to. */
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
    // A full reset replaces the screen.
    core.buffers.onBufferActivate(countDropped);
  }

  /** At once: the public `write` waits for a timer and queues without limit. */
  parse(data: Uint8Array | string): void {
    try {
      this.core._inputHandler.parse(data);
    } catch {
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

  /** xterm.js's own table of links costs time for each of them on every scroll. */
  setLink(link: Link | undefined): void {
    const pen = this.core._inputHandler._curAttrData;
    pen.extended = pen.extended.clone();
    pen.extended._urlId = link ?? 0;
    pen.updateExtended();
  }

  /** Between sequences, with a plain pen and the usual character set. */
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
    parser.parse = (codes, length) => ((this.oscEnd = 0), parse(codes, length));
    parser._oscParser.put = (codes, start, end) => put(codes, start, (this.oscEnd = end));
  }
}
