/** Values that flags and the settings file spell the same way. */

import { MAX_SCREEN, MIN_WINDOW } from '../constants';
import { type Extent, type PositionName, POSITIONS } from '../core/placement';
import { type Size } from '../core/rect';
import { quoted, suggestion, UserError } from '../errors';
import { Color } from '../screen/row';

export const POSITION_NAMES = Object.keys(POSITIONS) as PositionName[];
const COLOR_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** Lower case, with `-` between words. */
const normalized = (text: string): string => text.trim().toLowerCase().replace(/[ _]/g, '-');

export function parseExtent(text: string, side: keyof Size): Extent {
  const [, number, percent] = /^(\d+(?:\.\d+)?)\s*(%?)$/.exec(text.trim()) ?? [];
  const value = Number(number);
  if (percent && value >= 1 && value <= 100) return { unit: 'percent', value };
  const [least, most] = [MIN_WINDOW[side], MAX_SCREEN[side]];
  if (!percent && Number.isInteger(value) && value >= least && value <= most) return { unit: 'cells', value };
  throw new UserError(`${quoted(text)} is not a ${side}; use ${least} to ${most} cells, or 1% to 100%`);
}

export const findChoice = <T extends string>(text: string, choices: readonly T[]): T | undefined =>
  choices.find((candidate) => candidate === normalized(text));

export function parseChoice<T extends string>(text: string, choices: readonly T[], what: string): T {
  const choice = findChoice(text, choices);
  if (choice === undefined)
    throw new UserError(`${quoted(text)} is not ${what}; ${suggestion(text, choices)}`);
  return choice;
}

export function parsePosition(text: string): PositionName {
  return normalized(text) === 'centre' ? 'center' : parseChoice(text, POSITION_NAMES, 'a position');
}

/** A name, a palette number or `#rrggbb`, as a cell's colour. */
export function parseCellColor(text: string): number {
  const name = normalized(text);
  if (/^#[\da-f]{6}$/.test(name)) return Color.Rgb | parseInt(name.slice(1), 16);
  if (/^\d+$/.test(name) && Number(name) < 256) return Color.Indexed | Number(name);
  if (name === 'default') return Color.Default;
  const names = [...COLOR_NAMES, ...COLOR_NAMES.map((color) => `bright-${color}`)];
  if (names.includes(name)) return Color.Basic | names.indexOf(name);
  const hint = /^[#\d]/.test(name) ? 'use a name, 0 to 255, or "#rrggbb"' : suggestion(name, names);
  throw new UserError(`${quoted(text)} is not a colour; ${hint}`);
}
