/** Input as an xterm sends it. Cells count from 0. */

export const F12 = '\x1b[24~';
export const SHIFT_F = {
  1: '\x1b[1;2P',
  6: '\x1b[17;2~',
  7: '\x1b[18;2~',
  8: '\x1b[19;2~',
  9: '\x1b[20;2~',
  11: '\x1b[23;2~',
  12: '\x1b[24;2~',
};

export type Cell = readonly [x: number, y: number];

export const mouse = (code: number, x: number, y: number, final = 'M'): string =>
  `\x1b[<${code};${x + 1};${y + 1}${final}`;

export const click = (x: number, y: number): string => mouse(0, x, y) + mouse(0, x, y, 'm');

export function drag(start: Cell, ...path: Cell[]): string {
  const moves = path.map(([x, y]) => mouse(32, x, y)).join('');
  return mouse(0, ...start) + moves + mouse(0, ...path.at(-1)!, 'm');
}
