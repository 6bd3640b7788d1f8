import { channels } from '../../screen/color';
import { type Area, type Work } from '../../screen/picture';
import { type Indexed, UNSET } from './quantise';

const BAND_HEIGHT = 6;
/** The character for a column of six unset pixels. Their bits are added to it. */
const EMPTY_COLUMN = 0x3f;
const REPEAT = '!'.charCodeAt(0);
const SELECT_COLOR = '#'.charCodeAt(0);
const RETURN = '$'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);
/** A shorter run takes no more bytes written out. */
const LEAST_RUN = 4;

/** Encodes a band at a time: each colour that it has is one pass over its columns. */
class BandWriter {
  private length = 0;
  private readonly bytes: Buffer;
  /** For each colour, its bits in each column, and the columns that it lies between. */
  private readonly columns: Uint8Array;
  private readonly lefts: Int32Array;
  private readonly rights: Int32Array;
  readonly used = new Set<number>();

  constructor(
    private readonly image: Indexed,
    private readonly area: Area,
  ) {
    const colors = image.palette.length;
    this.bytes = Buffer.allocUnsafe(colors * (area.width + 16) + 1);
    this.columns = new Uint8Array(colors * area.width);
    this.lefts = new Int32Array(colors).fill(area.width);
    this.rights = new Int32Array(colors);
  }

  /** `top` counts from the area's first row. */
  encode(top: number): string {
    this.length = 0;
    for (let bit = 0; bit < BAND_HEIGHT && top + bit < this.area.height; bit++)
      this.gather(top + bit, 1 << bit);
    for (let color = 0; color < this.rights.length; color++)
      if (this.rights[color]! > 0) this.writePass(color);
    return this.bytes.toString('latin1', 0, this.length);
  }

  private gather(y: number, bit: number): void {
    const { image, area, columns, lefts, rights } = this;
    const { pixels } = image;
    const { width } = area;
    const start = (area.y + y) * image.width + area.x;
    for (let x = 0; x < width; x++) {
      const color = pixels[start + x]!;
      if (color === UNSET) continue;
      columns[color * width + x]! |= bit;
      if (x < lefts[color]!) lefts[color] = x;
      if (x >= rights[color]!) rights[color] = x + 1;
    }
  }

  private writePass(color: number): void {
    const { columns, bytes, area } = this;
    const start = color * area.width;
    const end = start + this.rights[color]!;
    if (this.length > 0) bytes[this.length++] = RETURN;
    this.writeNumber(SELECT_COLOR, color);
    this.writeRun(0, this.lefts[color]!);
    for (let at = start + this.lefts[color]!; at < end;) {
      const bits = columns[at]!;
      const first = at;
      while (at < end && columns[at] === bits) at++;
      this.writeRun(bits, at - first);
    }
    columns.fill(0, start, end);
    this.lefts[color] = area.width;
    this.rights[color] = 0;
    this.used.add(color);
  }

  private writeRun(bits: number, count: number): void {
    if (count >= LEAST_RUN) this.writeNumber(REPEAT, count);
    for (let left = count >= LEAST_RUN ? 1 : count; left > 0; left--)
      this.bytes[this.length++] = EMPTY_COLUMN + bits;
  }

  private writeNumber(prefix: number, number: number): void {
    const { bytes } = this;
    bytes[this.length++] = prefix;
    let unit = 1;
    while (unit * 10 <= number) unit *= 10;
    for (; unit > 0; unit = (unit / 10) | 0) bytes[this.length++] = ZERO + (((number / unit) | 0) % 10);
  }
}

/** An area of an image as one sixel string. Its unset pixels leave the screen as it is. */
export function* encodeSixel(image: Indexed, area: Area): Work<string> {
  const writer = new BandWriter(image, area);
  const bands = [];
  for (let top = 0; top < area.height; top += BAND_HEIGHT) {
    bands.push(writer.encode(top));
    yield;
  }
  const percents = (color: number): number[] =>
    channels(image.palette[color]!).map((value) => Math.round(value / 2.55));
  const palette = [...writer.used].map((color) => `#${color};2;${percents(color).join(';')}`).join('');
  // Without the square pixels of `"1;1`, Windows Terminal draws each one twice as high.
  return `\x1bP0;1q"1;1;${area.width};${area.height}${palette}${bands.join('-')}\x1b\\`;
}
