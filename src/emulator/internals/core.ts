/**
 * The shape of @xterm/headless's private parts. Only this folder uses them, and its version is pinned for that.
 * Declare here every field that is read or patched: a test looks each one up in the library.
 */

import { type Link } from '../../screen/row';

/** xterm.js copies `_urlId` around and tests it for 0, so it can hold the link itself. */
export interface Extended {
  _ext: number;
  _urlId: Link | 0;
  underlineColor: number;
  clone(): Extended;
}

export interface Attributes {
  fg: number;
  bg: number;
  extended: Extended;
  updateExtended(): void;
}

export interface BufferLine {
  _data: Uint32Array;
  _combined: Record<number, string>;
  _extendedAttrs: Record<number, Extended>;
  length: number;
  isWrapped: boolean;
  /** Where a version has this, `isWrapped` only reads it. */
  _isWrapped?: boolean;
  setCellFromCodepoint(x: number, code: number, width: number, pen: Attributes): void;
}

export interface Screen extends Record<'x' | 'y' | 'savedX' | 'savedY', number> {
  scrollTop: number;
  scrollBottom: number;
  /** While this is set, xterm.js reflows the screen on a resize. */
  _hasScrollback: boolean;
  /** A ring as long as the screen is high. */
  lines: { _array: BufferLine[]; _startIndex: number };
}

export interface StringBuilder {
  _chunks: string[];
  _length: number;
  append(chunk: string): void;
}

/** Collects the payload of one OSC or DCS. The two limits are in characters. */
interface StringHandler {
  constructor: { _payloadLimit: number };
  _data: { _limit: number; _builder: StringBuilder };
}

interface StringParser {
  _handlers: Record<number, StringHandler[]>;
}

/** Takes one OSC, DCS or APC as it comes. Its other methods depend on which. */
export interface StreamHandler {
  put: Print;
}

interface StringStream extends StreamHandler {
  start(): void;
  end(isWhole: boolean): boolean;
}

interface DcsStream extends StreamHandler {
  hook(parameters: Parameters): void;
  unhook(isWhole: boolean): boolean;
}

type Print = (codes: Uint32Array, start: number, end: number) => void;
/** A sequence's parameters, with the parts that follow one after colons. */
export interface Parameters {
  params: Int32Array;
  length: number;
  getSubParams(index: number): Int32Array | null;
}

export interface Core {
  buffers: { normal: Screen; active: Screen; alt: { lines: { maxLength: number } } };
  coreService: { modes: { insertMode: boolean }; decPrivateModes: { origin: boolean; wraparound: boolean } };
  _bufferService: {
    cols: number;
    rows: number;
    buffers: { _normal: Screen };
    scroll(pen: Attributes, isWrapped?: boolean): void;
  };
  _charsetService: {
    charset: object | undefined;
    _charsets: (Record<string, string> | undefined)[];
    glevel: number;
  };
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
    _extractColor(parameters: Parameters, index: number, pen: Attributes): number;
    lineFeed(): boolean;
    _parser: {
      /** 0 between sequences. */
      currentState: number;
      precedingJoinState: number;
      registerOscHandler(code: number, handler: StringStream): void;
      registerApcHandler(id: { final: string }, handler: StringStream): void;
      registerDcsHandler(id: { final: string }, handler: DcsStream): void;
      reset(): void;
      parse(codes: Uint32Array, length: number): void;
      _oscParser: StringParser & { put: Print };
      _dcsParser: StringParser;
    };
  };
}
