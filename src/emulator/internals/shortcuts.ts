/**
 * Reads the output that programs send most: text, CR, LF, colours, cursor moves and any CSI of plain numbers.
 * All else goes to xterm.js's parser. That is one long function, which V8 takes a tenth of a second to compile
 * again whenever output takes a new path through it.
 */

import { Bg, Color, Fg } from '../../screen/row';
import { type Attributes, type Core, type Parameters } from './core';
import { printAscii } from './printing';
import { type Scroller } from './scrolling';
import { type ImageReceiver } from './streams';

const enum Code {
  LineFeed = 0x0a,
  Return = 0x0d,
  Escape = 0x1b,
  Space = 0x20,
  OpenParenthesis = 0x28,
  Zero = 0x30,
  Nine = 0x39,
  Semicolon = 0x3b,
  Question = 0x3f,
  FirstFinal = 0x40,
  UsAscii = 0x42,
  CursorPosition = 0x48,
  OpenBracket = 0x5b,
  Rendition = 0x6d,
  Delete = 0x7f,
  FirstAfterControls = 0xa0,
}

/** Longer numbers are left to xterm.js, which caps them. */
const MAX_NUMBER = 99_999;
const GROUND = 0;
const PASSED_AT_ONCE = 64;

const isText = (code: number): boolean =>
  code >= Code.FirstAfterControls || (code >= Code.Space && code < Code.Delete);

/** The colour that SGR 38 or 48 at `index` names by its next two or four numbers, or -1. */
function longColor({ params, length }: Parameters, index: number): number {
  if (params[index + 1] === 5 && index + 2 < length) return Color.Indexed | (params[index + 2]! & 255);
  if (params[index + 1] !== 2 || index + 4 >= length) return -1;
  const [r, g, b] = [params[index + 2]! & 255, params[index + 3]! & 255, params[index + 4]! & 255];
  return Color.Rgb | (r << 16) | (g << 8) | b;
}

/** Applies an SGR of resets, bold and colours. Returns false at anything else; doing that much twice is harmless. */
function setPlainStyle(pen: Attributes, parameters: Parameters): boolean {
  const { params, length } = parameters;
  if (pen.bg & Bg.Extended || pen.extended._ext !== 0 || pen.extended._urlId !== 0) return false;
  for (let index = 0; index < length; index++) {
    const code = params[index]!;
    const digit = code % 10;
    if (code === 0) {
      pen.fg = 0;
      pen.bg = 0;
    } else if (code === 1) pen.fg |= Fg.Bold;
    else if (code >= 30 && code <= 49) {
      let color = digit === 9 ? Color.Default : Color.Basic | digit;
      if (digit === 8) color = longColor(parameters, index);
      if (color < 0) return false;
      if (digit === 8) index += (color & Color.Kind) === Color.Rgb ? 4 : 2;
      if (code < 40) pen.fg = (pen.fg & ~Color.Mask) | color;
      else pen.bg = (pen.bg & ~Color.Mask) | color;
    } else return false;
  }
  return true;
}

export class Shortcuts {
  private readonly handler: Core['_inputHandler'];
  private readonly parser: Core['_inputHandler']['_parser'];
  private readonly general: Core['_inputHandler']['_parser']['parse'];

  /** Takes the place of the parser's `parse`. */
  constructor(
    private readonly core: Core,
    private readonly scroller: Scroller,
    private readonly images: ImageReceiver,
  ) {
    this.handler = core._inputHandler;
    this.parser = this.handler._parser;
    this.general = this.parser.parse.bind(this.parser);
    this.parser.parse = (codes, length) => this.read(codes, length);
  }

  private read(codes: Uint32Array, length: number): void {
    for (let at = 0; at < length;) {
      const next =
        this.parser.currentState === GROUND
          ? this.readCommon(codes, at, length)
          : this.images.readBody(codes, at, length);
      at = next > at ? next : this.passOn(codes, at, length);
    }
    this.scroller.straighten();
  }

  /** Gives xterm.js what comes before the next ESC, a little at a time, since common output may soon follow. */
  private passOn(codes: Uint32Array, start: number, length: number): number {
    let end = start + 1;
    while (end < Math.min(length, start + PASSED_AT_ONCE) && codes[end] !== Code.Escape) end++;
    this.scroller.straighten();
    this.general(codes.subarray(start, end), end - start);
    return end;
  }

  /** Reads one run of text, control or sequence, and returns where it ends: at `start` if it is not common. */
  private readCommon(codes: Uint32Array, start: number, length: number): number {
    const code = codes[start]!;
    let end = start + 1;
    if (isText(code)) return this.readText(codes, start, length);
    if (code === Code.Return) this.handler._activeBuffer.x = 0;
    else if (code === Code.LineFeed) this.scroller.feedLine();
    else end = code === Code.Escape && start + 2 < length ? this.readSequence(codes, start, length) : start;
    if (end > start) this.parser.precedingJoinState = 0;
    return end;
  }

  private readText(codes: Uint32Array, start: number, length: number): number {
    let end = printAscii(this.core, codes, start, length);
    if (end > start) return end;
    while (end < length && isText(codes[end]!)) end++;
    this.handler.print(codes, start, end);
    return end;
  }

  private readSequence(codes: Uint32Array, start: number, length: number): number {
    const kind = codes[start + 1];
    if (kind === Code.OpenBracket) return this.readCsi(codes, start, length);
    // terminfo's sgr0 selects US ASCII each time, though it nearly always is selected.
    const isIdle = codes[start + 2] === Code.UsAscii && !this.core._charsetService._charsets[0];
    return kind === Code.OpenParenthesis && isIdle ? start + 3 : start;
  }

  private readCsi(codes: Uint32Array, start: number, length: number): number {
    const parameters = this.parser._params;
    const { params } = parameters;
    const prefix = codes[start + 2] === Code.Question ? Code.Question : 0;
    let count = 0;
    let number = 0;
    for (
      let at = start + (prefix ? 3 : 2);
      at < length && count < params.length && number <= MAX_NUMBER;
      at++
    ) {
      const code = codes[at]!;
      if (code >= Code.Zero && code <= Code.Nine) {
        number = 10 * number + code - Code.Zero;
        continue;
      }
      parameters._subParamsIdx[count] = 0;
      params[count++] = number;
      number = 0;
      if (code === Code.Semicolon) continue;
      if (code < Code.FirstFinal || code >= Code.Delete) break;
      parameters.length = count;
      this.dispatch((prefix << 8) | code, parameters);
      return at + 1;
    }
    return start;
  }

  /** `id` is the prefix and the final character, as xterm.js files its handlers. */
  private dispatch(id: number, parameters: Parameters): void {
    const { handler } = this;
    if (id === Code.Rendition && setPlainStyle(handler._curAttrData, parameters)) return;
    this.scroller.straighten();
    if (id === Code.CursorPosition && !this.core.coreService.decPrivateModes.origin) {
      const { cols, rows } = this.core._bufferService;
      const { params, length } = parameters;
      handler._activeBuffer.y = Math.min(params[0] || 1, rows) - 1;
      handler._activeBuffer.x = length > 1 ? Math.min(params[1] || 1, cols) - 1 : 0;
      return;
    }
    const handlers = this.parser._csiHandlers[id] ?? [];
    // The newest handler goes first, and one that returns true has dealt with it.
    for (let index = handlers.length - 1; index >= 0; index--) if (handlers[index]!(parameters)) return;
  }
}
