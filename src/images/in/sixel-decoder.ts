/** Sixel's commands. A picture is kept as the bands that were drawn, so its declared size alone costs nothing. */

import { normalizeHLS, normalizeRGB, PALETTE_ANSI_256, PALETTE_VT340_COLOR } from 'sixel/lib/Colors';
import { MAX_IMAGE, MAX_SIXEL_COATS } from '../../constants';
import { type Size } from '../../core/rect';
import { checkSize, ImageError } from '../image';

export const BAND_HEIGHT = 6;
export const UNSET = 0;

/** Six rows of pixels from row `top`, one after the other, each as wide as the band was drawn. */
export interface Band {
  readonly top: number;
  readonly pixels: Uint32Array;
}

export interface Sixel extends Size {
  readonly bands: readonly Band[];
}

const enum Code {
  None = 0,
  Repeat = 0x21,
  Raster = 0x22,
  Color = 0x23,
  Return = 0x24,
  NextBand = 0x2d,
  Zero = 0x30,
  Nine = 0x39,
  Semicolon = 0x3b,
  /** A column of six unset pixels. The bits of those that are set are added to it. */
  EmptyColumn = 0x3f,
  FullColumn = 0x7e,
}

const enum ColorSpace {
  Hls = 1,
  Rgb,
}

const REGISTERS = 4096;
const WHITE = 0xffffffff;
/** Each image starts from these: a VT340's sixteen colours, then xterm's. */
const PALETTE = Array.from(PALETTE_ANSI_256, (color, index) => PALETTE_VT340_COLOR[index] ?? color);
/** A colour's definition has the most. */
const MAX_PARAMETERS = 5;
/** Past every limit, and still a small integer. */
const MAX_NUMBER = 99_999_999;
/** A shorter run is quicker to write a pixel at a time. */
const LEAST_FILL = 16;

/** Decodes one image. Its methods throw an ImageError as soon as the image is past a limit. */
export class SixelDecoder {
  private readonly bands: Band[] = [];
  private readonly registers = new Map<number, number>();
  /** The band that is being drawn: six rows of `room` pixels, of which `bandWidth` have been passed. */
  private band = new Uint32Array(0);
  private room = 0;
  private bandWidth = 0;
  /** A bit for each of its rows that has a pixel. */
  private usedRows = 0;
  private x = 0;
  private top = 0;
  private widest = 0;
  /** What is drawn outside it is cut off. */
  private declared: Size | undefined;
  private color = WHITE;
  private repeats = 1;
  private painted = 0;
  /** The command whose parameters are being read, and which of them. */
  private command = Code.None;
  private readonly parameters = new Int32Array(MAX_PARAMETERS + 1);
  private index = 0;

  put(bytes: Uint8Array): void {
    const { parameters } = this;
    for (let at = 0; at < bytes.length; at++) {
      const code = bytes[at]!;
      if (code >= Code.EmptyColumn && code <= Code.FullColumn) {
        if (this.command !== Code.None) this.endCommand();
        this.drawColumns(code - Code.EmptyColumn);
      } else if (code >= Code.Zero && code <= Code.Nine) {
        parameters[this.index] = Math.min(10 * parameters[this.index]! + code - Code.Zero, MAX_NUMBER);
      } else if (code === Code.Semicolon) {
        this.index = Math.min(this.index + 1, MAX_PARAMETERS);
        parameters[this.index] = 0;
      } else if ((code >= Code.Repeat && code <= Code.Return) || code === Code.NextBand) {
        this.beginCommand(code);
      }
    }
  }

  end(): Sixel {
    this.endCommand();
    const height = this.top + 32 - Math.clz32(this.usedRows);
    this.keepBand();
    const size = this.declared ?? { width: this.widest, height };
    checkSize(size);
    return { width: size.width, height: size.height, bands: this.bands };
  }

  private beginCommand(code: Code): void {
    this.endCommand();
    if (code === Code.NextBand) this.nextBand();
    else if (code === Code.Return) this.x = 0;
    else this.command = code;
    this.index = 0;
    this.parameters[0] = 0;
  }

  private endCommand(): void {
    const { command, parameters } = this;
    this.command = Code.None;
    if (command === Code.Repeat) this.repeats = parameters[0] || 1;
    else if (command === Code.Color) this.selectColor();
    else if (command === Code.Raster && this.index >= 3) this.declare(parameters[2]!, parameters[3]!);
  }

  private selectColor(): void {
    const register = this.parameters[0]! % REGISTERS;
    if (this.index >= 4) this.defineColor(register);
    this.color = this.registers.get(register) ?? PALETTE[register] ?? UNSET;
  }

  private defineColor(register: number): void {
    const [, space, first = 0, second = 0, third = 0] = this.parameters;
    const percent = (value: number): number => Math.min(value, 100);
    if (space === ColorSpace.Hls)
      this.registers.set(register, normalizeHLS(first % 360, percent(second), percent(third)));
    if (space === ColorSpace.Rgb)
      this.registers.set(register, normalizeRGB(percent(first), percent(second), percent(third)));
  }

  private declare(width: number, height: number): void {
    const hasBegun = this.top > 0 || this.bandWidth > 0;
    if (hasBegun || this.declared || width === 0 || height === 0) return;
    checkSize({ width, height });
    this.declared = { width, height };
  }

  private drawColumns(bits: number): void {
    const { x, declared, color } = this;
    const end = declared ? Math.min(x + this.repeats, declared.width) : x + this.repeats;
    this.repeats = 1;
    if (declared && this.top >= declared.height) return;
    if (end > this.room) this.widen(end);
    if (end > this.bandWidth) this.bandWidth = end;
    this.x = end;
    this.usedRows |= bits;
    const { band, room } = this;
    for (let left = bits, row = 0; left !== 0; left >>= 1, row += room) {
      if ((left & 1) === 0) continue;
      if (end - x >= LEAST_FILL) this.fill(row + x, row + end);
      else for (let at = row + x; at < row + end; at++) band[at] = color;
    }
  }

  /** Only long runs are counted: the work of short ones is bounded by their bytes. */
  private fill(from: number, to: number): void {
    this.painted += to - from;
    if (this.painted > MAX_SIXEL_COATS * MAX_IMAGE.pixels)
      throw new ImageError('EFBIG', 'the sixel paints over itself too often');
    this.band.fill(this.color, from, to);
  }

  private widen(width: number): void {
    checkSize({ width, height: 1 });
    const room = Math.min(Math.max(width, 2 * this.room), MAX_IMAGE.side);
    this.band = this.copyOfBand(room);
    this.room = room;
  }

  private copyOfBand(width: number): Uint32Array<ArrayBuffer> {
    const { band, room, bandWidth } = this;
    const copy = new Uint32Array(BAND_HEIGHT * width);
    for (let row = 0; this.usedRows >> row !== 0; row++)
      copy.set(band.subarray(row * room, row * room + bandWidth), row * width);
    return copy;
  }

  private keepBand(): void {
    this.widest = Math.max(this.widest, this.bandWidth);
    if (this.usedRows !== 0) this.bands.push({ top: this.top, pixels: this.copyOfBand(this.bandWidth) });
  }

  private nextBand(): void {
    const { band, room, bandWidth } = this;
    this.keepBand();
    for (let row = 0; this.usedRows >> row !== 0; row++) band.fill(UNSET, row * room, row * room + bandWidth);
    // The band may be the last, with only its first row in use.
    if (!this.declared) checkSize({ width: this.widest || 1, height: this.top + 1 });
    this.top += BAND_HEIGHT;
    this.x = 0;
    this.bandWidth = 0;
    this.usedRows = 0;
  }
}
