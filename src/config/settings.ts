/** Every setting: its place in config.toml, its default, and how it is read. */

import { BORDERS, type BorderStyle } from '../chrome/styles';
import { DEFAULT_PERCENT, DEFAULT_SCROLLBACK, MAX_SCROLLBACK, MAX_TITLE_LENGTH } from '../constants';
import { quoted, UserError } from '../errors';
import { parseKeyName } from '../input/key-names';
import { type Action, ACTIONS, DEFAULT_KEYS } from '../input/keyboard';
import { parseChoice, parseCellColor, parseExtent, parsePosition } from './values';

export interface Field<T = unknown> {
  /** The default, as it would be written in the file. */
  readonly fallback: unknown;
  /** Throws a UserError. */
  parse(value: unknown): T;
}

const shown = (value: unknown): string => (typeof value === 'object' ? 'that' : quoted(String(value)));

/** A setting written as text. A bare number is taken as its digits. */
function text<T>(fallback: string, parse: (text: string) => T): Field<T> {
  return {
    fallback,
    parse(value) {
      if (typeof value === 'string' || typeof value === 'number') return parse(String(value));
      throw new UserError(`${shown(value)} is not text; put it in quotes, as in "${fallback}"`);
    },
  };
}

function choice<const T extends string>(choices: readonly [T, ...T[]], what: string): Field<T> {
  return text(choices[0], (value) => parseChoice(value, choices, what));
}

function flag(fallback: boolean): Field<boolean> {
  return {
    fallback,
    parse(value) {
      if (typeof value === 'boolean') return value;
      throw new UserError(`${shown(value)} is not a switch; use true or false, without quotes`);
    },
  };
}

const scrollback: Field<number> = {
  fallback: DEFAULT_SCROLLBACK,
  parse(value) {
    if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_SCROLLBACK)
      return value;
    throw new UserError(
      `${shown(value)} is not a number of lines; use 0 to ${MAX_SCROLLBACK}, without quotes`,
    );
  },
};

/** A program, or a program and its arguments. Empty for $SHELL. */
const shell: Field<string[]> = {
  fallback: '',
  parse(value) {
    const words: unknown[] = Array.isArray(value) ? value : value === '' ? [] : [value];
    if (words.every((word): word is string => typeof word === 'string' && !word.includes('\0'))) return words;
    throw new UserError(`${shown(value)} is not a program; write it like "zsh" or ["zsh", "-l"]`);
  },
};

function keys(fallback: readonly string[]): Field<string[]> {
  const written = fallback.length === 1 ? fallback[0] : fallback;
  return {
    fallback: written,
    parse(value) {
      // Skip parsing the defaults: they are spelt right, and checking them would slow every command.
      if (value === written) return [...fallback];
      return [value].flat().flatMap((name: unknown) => {
        if (typeof name !== 'string')
          throw new UserError(`${shown(name)} is not a key; write it like "ctrl+g"`);
        return name.trim().toLowerCase() === 'none' ? [] : [parseKeyName(name)];
      });
    },
  };
}

/** `general` holds the keys that stand above any table in the file. */
export const FIELDS = {
  general: { shell, scrollback },
  window: {
    width: text(`${DEFAULT_PERCENT}%`, (value) => parseExtent(value, 'width')),
    height: text(`${DEFAULT_PERCENT}%`, (value) => parseExtent(value, 'height')),
    position: text('center', parsePosition),
    border: choice(Object.keys(BORDERS) as [BorderStyle, ...BorderStyle[]], 'a border style'),
    // Of the palette's colours, the one that reads best on both dark and light themes.
    border_color: text('cyan', parseCellColor),
    title: text('', (value) => value.slice(0, MAX_TITLE_LENGTH)),
    hints: flag(true),
    dim_backdrop: flag(false),
    hide_on_outside_click: flag(true),
  },
  terminal: {
    colors: choice(['auto', 'truecolor', '256', '16', 'none'], 'a colour depth'),
    images: choice(['auto', 'kitty', 'sixel', 'blocks', 'off'], 'a way to draw images'),
  },
  clipboard: {
    copy: choice(['auto', 'osc52', 'command'], 'a way to copy'),
    read: flag(false),
  },
  keys: Object.fromEntries(ACTIONS.map((action) => [action, keys(DEFAULT_KEYS[action])])) as Record<
    Action,
    Field<string[]>
  >,
} satisfies Record<string, Record<string, Field>>;

export type TableName = keyof typeof FIELDS;

export type Settings = {
  readonly [Table in TableName]: {
    readonly [Key in keyof (typeof FIELDS)[Table]]: (typeof FIELDS)[Table][Key] extends Field<infer T>
      ? T
      : never;
  };
};

/** The settings for a window that its caller waits for: nothing hides it, or takes the keyboard from it. */
export function undismissable(settings: Settings): Settings {
  const keys = { ...settings.keys, toggle: [], pin: [], focus: [] };
  return { ...settings, keys, window: { ...settings.window, hide_on_outside_click: false } };
}
