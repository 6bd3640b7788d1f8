/** Pictures, and the bytes by which a program sends them. */

import { PNG } from 'pngjs';
import { FINALIZER, image2sixel, introducer, sixelEncode } from 'sixel';
import { seeded } from './random';

export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Buffer;
}

/** `colorAt` gives red, green, blue, and perhaps alpha. */
export function paint(
  width: number,
  height: number,
  colorAt: (x: number, y: number) => readonly number[],
): Pixels {
  const data = Buffer.alloc(4 * width * height, 255);
  for (let at = 0; at < width * height; at++) data.set(colorAt(at % width, Math.floor(at / width)), 4 * at);
  return { width, height, data };
}

/** Hills at sunset, with a photograph's gradients and grain. `hour` moves the sun. */
export function landscape(width: number, height: number, hour = 0): Pixels {
  const random = seeded(4);
  const ridge = (across: number, layer: number): number =>
    0.5 +
    0.13 * layer +
    0.06 * Math.sin((5 + 3 * layer) * across + 2 * layer) +
    0.015 * Math.sin(31 * across + layer);
  return paint(width, height, (x, y) => {
    const [across, down] = [x / width, y / height];
    const layer = [0, 1, 2].findLast((each) => down > ridge(across, each));
    const glow =
      Math.min(1, 0.07 / Math.hypot(((across - 0.65 + hour / 20) * width) / height, down - 0.33)) ** 1.5;
    const sky = [50 + 330 * down + 200 * glow, 60 + 130 * down + 190 * glow, 150 - 120 * down + 90 * glow];
    const color =
      layer === undefined ? sky : [150 - 50 * layer - 40 * down, 85 - 22 * layer, 125 - 28 * layer];
    return color.map((value) => Math.max(0, Math.min(255, value + random(7) - 3)));
  });
}

export const png = (pixels: Pixels): Buffer => PNG.sync.write(Object.assign(new PNG(pixels), pixels));

/** Up to 256 colours are kept as they are. */
export function asSixel({ data, width, height }: Pixels): string {
  const copy = new Uint8Array(data);
  const colors = [...new Set(new Uint32Array(copy.buffer))].filter((color) => color >>> 24 !== 0);
  if (colors.length > 256) return image2sixel(copy, width, height, 256, 1);
  return introducer(1) + sixelEncode(copy, width, height, colors) + FINALIZER;
}

/** `keys` go in the first chunk. */
export function asKitty(keys: string, data: Buffer): string {
  const chunks = data.toString('base64').match(/.{1,4096}/g) ?? [''];
  const keysOf = (index: number): string =>
    `${index === 0 ? `${keys},` : ''}m=${Number(index + 1 < chunks.length)}`;
  return chunks.map((chunk, index) => `\x1b_G${keysOf(index)};${chunk}\x1b\\`).join('');
}

export const asIterm = (file: Buffer, more = ''): string =>
  `\x1b]1337;File=inline=1${more}:${file.toString('base64')}\x07`;
