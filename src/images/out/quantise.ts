/** Reduces a bitmap to a palette, by median cut over colours of five bits a channel. */

import { type Size } from '../../core/rect';
import { type Bitmap, type Work } from '../../screen/picture';
import { blend, FAINTEST } from './blocks';

export const UNSET = 0xffff;

export interface Indexed extends Size {
  /** As 0xRRGGBB. */
  readonly palette: readonly number[];
  /** For each pixel, an index into the palette or UNSET. */
  readonly pixels: Uint16Array;
}

const BINS = 1 << 15;
const NONE = -1;
/** About this many pixels choose the palette. */
const SAMPLES = 60_000;
/** An ordered dither's thresholds. Unlike error diffusion, it leaves flat areas regular, and so short as sixel. */
const BAYER = Int8Array.of(0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5);

const binOf = (rgb: number): number => ((rgb >> 9) & 0x7c00) | ((rgb >> 6) & 0x3e0) | ((rgb >> 3) & 0x1f);
const levelOf = (bin: number, channel: number): number => (bin >> (10 - 5 * channel)) & 31;

/** A pixel as 0xRRGGBB, or NONE. */
type ColorAt = (index: number) => number;

/** Keeps every colour as it is, if there are few enough: an image that came as sixel has been reduced once. */
function* indexExactly(
  colorAt: ColorAt,
  width: number,
  most: number,
  pixels: Uint16Array,
): Work<number[] | undefined> {
  const indices = new Map([[NONE, UNSET]]);
  const palette: number[] = [];
  // Most colours are found here, by their bin, in a fraction of the map's time.
  const recent = new Uint16Array(BINS);
  const indexRow = (start: number): boolean => {
    for (let at = start; at < start + width; at++) {
      const color = colorAt(at);
      const bin = binOf(color);
      let index = palette.length > 0 && palette[recent[bin]!] === color ? recent[bin] : indices.get(color);
      if (index === undefined) {
        if (palette.length === most) return false;
        index = palette.push(color) - 1;
        indices.set(color, index);
      }
      if (index !== UNSET) recent[bin] = index;
      pixels[at] = index;
    }
    return true;
  };
  for (let start = 0; start < pixels.length; start += width) {
    if (!indexRow(start)) return undefined;
    yield;
  }
  return palette;
}

/** For each bin: how many pixels it has, then the sums of their red, green and blue. */
function histogramOf(colorAt: ColorAt, count: number): Int32Array {
  const sums = new Int32Array(4 * BINS);
  // An odd step does not keep to the same columns of an even width.
  const step = Math.floor(count / SAMPLES) | 1;
  for (let at = 0; at < count; at += step) {
    const color = colorAt(at);
    if (color === NONE) continue;
    const bin = 4 * binOf(color);
    sums[bin]!++;
    sums[bin + 1]! += color >> 16;
    sums[bin + 2]! += (color >> 8) & 255;
    sums[bin + 3]! += color & 255;
  }
  return sums;
}

/** Bins that will share a colour. `error` is their spread along `channel`, the widest, around `middle`. */
interface Box {
  readonly bins: readonly number[];
  readonly channel: number;
  readonly middle: number;
  readonly error: number;
}

function boxOf(bins: readonly number[], sums: Int32Array): Box {
  let widest = { bins, channel: 0, middle: 0, error: 0 };
  for (let channel = 0; channel < 3 && bins.length > 1; channel++) {
    let count = 0;
    let sum = 0;
    let squares = 0;
    for (const bin of bins) {
      const level = levelOf(bin, channel);
      count += sums[4 * bin]!;
      sum += sums[4 * bin]! * level;
      squares += sums[4 * bin]! * level * level;
    }
    const error = squares - (sum * sum) / count;
    if (error > widest.error) widest = { bins, channel, middle: sum / count, error };
  }
  return widest;
}

function* medianCut(sums: Int32Array, most: number): Work<number[]> {
  const used = [];
  for (let bin = 0; bin < BINS; bin++) if (sums[4 * bin]! > 0) used.push(bin);
  const boxes = [boxOf(used, sums)];
  while (boxes.length < most) {
    const worst = boxes.reduce((a, b) => (b.error > a.error ? b : a));
    const { bins, channel, middle } = worst;
    const [low, high] = [
      bins.filter((bin) => levelOf(bin, channel) <= middle),
      bins.filter((bin) => levelOf(bin, channel) > middle),
    ];
    if (low.length === 0 || high.length === 0) break;
    boxes.splice(boxes.indexOf(worst), 1, boxOf(low, sums), boxOf(high, sums));
    yield;
  }
  return boxes.map(({ bins }) => {
    const total = (field: number): number => bins.reduce((sum, bin) => sum + sums[4 * bin + field]!, 0);
    return [1, 2, 3].reduce((rgb, field) => (rgb << 8) | Math.round(total(field) / total(0)), 0);
  });
}

function nearestIndex(palette: readonly number[], red: number, green: number, blue: number): number {
  let nearest = 0;
  let least = Infinity;
  for (let index = 0; index < palette.length; index++) {
    const color = palette[index]!;
    const r = (color >> 16) - red;
    const g = ((color >> 8) & 255) - green;
    const b = (color & 255) - blue;
    const distance = r * r + g * g + b * b;
    if (distance < least) nearest = index;
    least = Math.min(least, distance);
  }
  return nearest;
}

function* indexDithered(
  colorAt: ColorAt,
  width: number,
  palette: readonly number[],
  pixels: Uint16Array,
): Work<void> {
  const indices = new Uint16Array(BINS).fill(UNSET);
  // Fewer colours lie further apart, and need a stronger dither.
  const strength = palette.length > 64 ? 1 : 2;
  const indexRow = (y: number): void => {
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const color = colorAt(at);
      const nudge = ((BAYER[4 * (y & 3) + (x & 3)]! - 8) * strength * 3) >> 2;
      const red = Math.min(255, Math.max(0, (color >> 16) + nudge));
      const green = Math.min(255, Math.max(0, ((color >> 8) & 255) + nudge));
      const blue = Math.min(255, Math.max(0, (color & 255) + nudge));
      const bin = binOf((red << 16) | (green << 8) | blue);
      if (color !== NONE && indices[bin] === UNSET) indices[bin] = nearestIndex(palette, red, green, blue);
      pixels[at] = color === NONE ? UNSET : indices[bin]!;
    }
  };
  for (let y = 0; y * width < pixels.length; y++) {
    indexRow(y);
    yield;
  }
}

/** Pixels that are partly transparent are mixed with `background`. */
export function* quantise(bitmap: Bitmap, most: number, background: number): Work<Indexed> {
  const { width, height, data } = bitmap;
  const colorAt: ColorAt = (index) =>
    data[4 * index + 3]! < FAINTEST ? NONE : blend(data, 4 * index, background);
  const pixels = new Uint16Array(width * height);
  let palette = yield* indexExactly(colorAt, width, most, pixels);
  if (!palette) {
    palette = yield* medianCut(histogramOf(colorAt, pixels.length), most);
    yield* indexDithered(colorAt, width, palette, pixels);
  }
  return { width, height, palette, pixels };
}
