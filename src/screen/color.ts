/** The standard 256-colour palette, and the nearest colour a lesser terminal has. */

import { Color } from './row';

export type ColorDepth = 'none' | '16' | '256' | 'truecolor';

/** xterm's defaults. */
const BASIC = [
  0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f, 0xff0000,
  0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
const CUBE_START = 16;
const GRAY_START = 232;

export const channels = (rgb: number): [number, number, number] => [
  (rgb >> 16) & 255,
  (rgb >> 8) & 255,
  rgb & 255,
];

export function paletteRgb(index: number): number {
  if (index < CUBE_START) return BASIC[index]!;
  if (index >= GRAY_START) return (8 + (index - GRAY_START) * 10) * 0x010101;
  const level = (step: number): number => CUBE_LEVELS[Math.floor((index - CUBE_START) / step) % 6]!;
  return (level(36) << 16) | (level(6) << 8) | level(1);
}

function nearest(rgb: number, indices: readonly number[]): number {
  const [r, g, b] = channels(rgb);
  const distances = indices.map((index) => {
    const [r2, g2, b2] = channels(paletteRgb(index));
    return (r - r2) ** 2 + (g - g2) ** 2 + (b - b2) ** 2;
  });
  return indices[distances.indexOf(Math.min(...distances))]!;
}

/** The nearest palette index. Never one of the first 16, which themes redefine. */
function nearestIndexed(rgb: number): number {
  const [r, g, b] = channels(rgb);
  const step = (value: number): number => (value < 48 ? 0 : Math.max(1, Math.round((value - 55) / 40)));
  const gray = Math.max(0, Math.min(23, Math.round(((r + g + b) / 3 - 8) / 10)));
  return nearest(rgb, [CUBE_START + 36 * step(r) + 6 * step(g) + step(b), GRAY_START + gray]);
}

const BASIC_INDICES = [...BASIC.keys()];

export function reduce(color: number, depth: ColorDepth): number {
  const kind = color & Color.Kind;
  const value = color & ~Color.Kind;
  if (depth === 'truecolor' || kind === Color.Default) return color;
  if (depth === 'none') return Color.Default;
  if (depth === '256') return kind === Color.Rgb ? Color.Indexed | nearestIndexed(value) : color;
  if (kind !== Color.Rgb && value < CUBE_START) return Color.Basic | value;
  return Color.Basic | nearest(kind === Color.Rgb ? value : paletteRgb(value), BASIC_INDICES);
}
