/** Key names as people write them, and as shells and tmux need them. */

import { closest, quoted, UserError } from '../errors';
import {
  CHARACTER_KEYS,
  FUNCTION_NUMBERS,
  HIGH_FUNCTION_NUMBERS,
  LETTER_KEYS,
  MODIFIERS,
  NUMBER_KEYS,
  RXVT_ENDINGS,
} from './key-codes';
import { keyName } from './keys';

const MODIFIER_WORDS = new Map<string, number>([
  ...['ctrl', 'control', 'ctl', 'c'].map((word) => [word, MODIFIERS.ctrl] as const),
  ...['alt', 'meta', 'option', 'm', 'a'].map((word) => [word, MODIFIERS.alt] as const),
  ...['shift', 's'].map((word) => [word, MODIFIERS.shift] as const),
  ...['super', 'cmd', 'win'].map((word) => [word, MODIFIERS.super] as const),
]);

const ALIASES = new Map(
  Object.entries({
    ...{ pgup: 'pageup', ppage: 'pageup', pgdn: 'pagedown', pgdown: 'pagedown', npage: 'pagedown' },
    ...{ esc: 'escape', return: 'enter', bspace: 'backspace', ins: 'insert', del: 'delete' },
  }),
);

const SPECIAL_KEYS = [...Object.values(LETTER_KEYS), ...Object.values(NUMBER_KEYS)];
const NAMED_KEYS = [...SPECIAL_KEYS, ...Object.values(CHARACTER_KEYS)];
/** Keys that are refused, each with the key that most terminals send the same byte for. */
const TWINS = new Map(Object.entries({ 'ctrl+i': 'Tab', 'ctrl+m': 'Enter', 'ctrl+[': 'Esc' }));

function split(text: string): { modifiers: number; base: string } {
  let rest = text
    .trim()
    .toLowerCase()
    .replace(/^\^(?=.)/, 'ctrl+');
  let modifiers = 0;
  for (;;) {
    const [, word = '', after = ''] = /^([a-z]+)(?: *[-+] *| +)(.+)$/.exec(rest) ?? [];
    const bit = MODIFIER_WORDS.get(word);
    if (bit === undefined) break;
    modifiers |= bit;
    rest = after;
  }
  const word = rest.length > 1 ? rest.replace(/[-_ ]/g, '') : rest;
  return { modifiers, base: ALIASES.get(word) ?? word };
}

/** The one name of a key written as `Ctrl-G`, `ctrl+g`, `C-g` or `^G`. */
export function parseKeyName(text: string): string {
  const { modifiers, base } = split(text.slice(0, 64));
  if (text.length > 64 || !(NAMED_KEYS.includes(base) || /^[!-~]$/.test(base))) {
    const [, word, key = ''] = /^([a-z]+)\+(.+)$/.exec(base) ?? [];
    const modifier = word && closest(word, Object.keys(MODIFIERS));
    const guess = modifier ? `${modifier}+${key}` : closest(base, NAMED_KEYS);
    const hint = guess
      ? `did you mean ${quoted(keyName(guess, modifiers))}?`
      : "write it like 'f12' or 'ctrl+g'";
    throw new UserError(`${quoted(text)} is not a key; ${hint}`);
  }
  const name = keyName(base, modifiers);
  if (!(modifiers & ~MODIFIERS.shift) && !SPECIAL_KEYS.includes(base)) {
    throw new UserError(`${quoted(text)} is needed for typing; add ctrl or alt, as in 'ctrl+g'`);
  }
  const twin = TWINS.get(keyName(base, modifiers & ~MODIFIERS.alt));
  if (twin) throw new UserError(`${quoted(text)} is the same as ${twin} to a terminal; choose another key`);
  return name;
}

/** A key's name as people read it: `Ctrl+Shift+F12`. */
export function keyLabel(name: string): string {
  return name.replace(/(?<=^|\+|page)[a-z]/g, (letter) => letter.toUpperCase());
}

/** What a terminal in its default modes sends for a key. Empty if it cannot tell the key apart. */
export function legacySequences(name: string): string[] {
  const { modifiers, base } = split(name);
  const find = (table: Readonly<Record<string, string>>): string | undefined =>
    Object.keys(table).find((code) => table[code] === base);
  const [letter, number, code] = [find(LETTER_KEYS), find(NUMBER_KEYS), find(CHARACTER_KEYS)];
  if (letter) return modifiers ? [`\x1b[1;${modifiers + 1}${letter}`] : [`\x1bO${letter}`, `\x1b[${letter}`];
  if (number) return [`\x1b[${number}${modifiers ? `;${modifiers + 1}` : ''}~`];
  const char = code ? String.fromCharCode(Number(code)) : base;
  const prefix = modifiers & MODIFIERS.alt ? '\x1b' : '';
  switch (modifiers & ~MODIFIERS.alt) {
    case 0:
      return [prefix + char];
    case MODIFIERS.shift:
      return /[a-z]/.test(char) ? [prefix + char.toUpperCase()] : [];
    case MODIFIERS.ctrl:
      if (char === '/') return [`${prefix}\x1f`];
      return /[ @a-z\\-_]/.test(char) ? [prefix + String.fromCharCode(char.charCodeAt(0) & 0x1f)] : [];
    default:
      return [];
  }
}

/** What rxvt sends for a function key, where that is not xterm's and is no other key's. */
export function rxvtSequences(name: string): string[] {
  const { modifiers, base } = split(name);
  const index = Number(/^f(\d+)$/.exec(base)?.[1] ?? 0) - 1;
  const isRenumbered = modifiers & MODIFIERS.shift && index < 10;
  const number = isRenumbered ? HIGH_FUNCTION_NUMBERS[index - 2] : FUNCTION_NUMBERS[index];
  const held = modifiers & ~MODIFIERS.alt & ~(isRenumbered ? MODIFIERS.shift : 0);
  const ending = Object.keys(RXVT_ENDINGS).find((each) => RXVT_ENDINGS[each] === held);
  if (number === undefined || ending === undefined) return [];
  const sequence = `${modifiers & MODIFIERS.alt ? '\x1b' : ''}\x1b[${number}${ending}`;
  return legacySequences(name).includes(sequence) ? [] : [sequence];
}

/** A key's name as tmux spells it: `C-S-F12`. */
export function tmuxKeyName(name: string): string {
  const { modifiers, base } = split(name);
  const isLetter = /^[a-z]$/.test(base);
  const shifted = modifiers & MODIFIERS.shift;
  const key =
    { insert: 'IC', delete: 'DC', backspace: 'BSpace' }[base] ??
    (isLetter && !shifted ? base : keyLabel(base));
  const prefix = (modifiers & MODIFIERS.ctrl ? 'C-' : '') + (modifiers & MODIFIERS.alt ? 'M-' : '');
  return prefix + (shifted && !isLetter ? 'S-' : '') + key;
}

/** A key's name as fish 4 spells it: `ctrl-shift-f12`. */
export function fishKeyName(name: string): string {
  const { modifiers, base } = split(name);
  return keyName('', modifiers).replaceAll('+', '-') + ({ '-': 'minus', ',': 'comma' }[base] ?? base);
}
