/** Colours as X11 spells them, which is how OSC sequences do. */

import names from 'color-name';
import { channels } from './color';

/** Where X11's colour differs from CSS's of the same name. */
const X11: Readonly<Record<string, number>> = {
  gray: 0xbebebe,
  grey: 0xbebebe,
  green: 0x00ff00,
  maroon: 0xb03060,
  purple: 0xa020f0,
};

const join = (values: readonly number[]): number => values.reduce((rgb, value) => (rgb << 8) | value, 0);

/** Reads `rgb:R/G/B`, `#RGB` with one to four digits a channel, or a name. */
export function parseColor(spelling: string): number | undefined {
  const scaled = /^rgb:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})$/i.exec(spelling)?.slice(1);
  if (scaled)
    return join(scaled.map((hex) => Math.round((255 * parseInt(hex, 16)) / (16 ** hex.length - 1))));
  if (/^#(?:[\da-f]{3}){1,4}$/i.test(spelling)) {
    // After `#` the digits are a channel's top bits, so #f00 is not quite the brightest red.
    const digits = (spelling.length - 1) / 3;
    const channel = (index: number): string => spelling.slice(1 + index * digits, 1 + (index + 1) * digits);
    return join([0, 1, 2].map((index) => parseInt(channel(index).padEnd(2, '0').slice(0, 2), 16)));
  }
  const name = spelling.toLowerCase().replaceAll(' ', '');
  return Object.hasOwn(names, name) ? (X11[name] ?? join(names[name as keyof typeof names])) : undefined;
}

/** As a terminal's replies spell a colour. */
export function spellColor(rgb: number): string {
  return `rgb:${channels(rgb)
    .map((value) => value.toString(16).padStart(2, '0').repeat(2))
    .join('/')}`;
}
