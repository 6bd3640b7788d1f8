/** Names a key from its bytes, in the legacy, modifyOtherKeys, kitty and win32-input encodings. */

import {
  APPLICATION_KEYPAD,
  CHARACTER_KEYS,
  HIGH_FUNCTION_NUMBERS,
  isKittyModifier,
  KITTY_KEYPAD,
  KITTY_KEYPAD_START,
  LETTER_KEYS,
  MODIFIERS,
  NUMBER_KEYS,
  RXVT_ENDINGS,
  shiftedSymbol,
  unshiftedSymbol,
  VIRTUAL_KEYS,
} from './key-codes';

/** Caps Lock and Num Lock, which kitty reports as modifiers. */
const LOCK_BITS = 64 | 128;
const MAX_CODE_POINT = 0x10ffff;

/** Terminals that spell some keys unlike xterm. `vt220` is tmux and screen, where only Home and End differ. */
export type Dialect = 'xterm' | 'vt220' | 'rxvt' | 'linux';

export interface Keystroke {
  /** Modifiers then the key, in lower case: `ctrl+shift+f12`. */
  readonly name: string;
  /** `name`, and then the other keys that a terminal sends the same bytes for: `ctrl+^` is `ctrl+shift+6`. */
  readonly names: readonly string[];
  /** The key alone; `modifier` for Shift, Ctrl and their like. */
  readonly base: string;
  /** The bits of MODIFIERS. */
  readonly modifiers: number;
  readonly phase: 'press' | 'repeat' | 'release';
  /** What the key types. */
  readonly text: string;
  /** Whether the key came in an encoding that can also report its release. */
  readonly mayRelease: boolean;
}

type Details = Partial<Pick<Keystroke, 'phase' | 'text' | 'mayRelease'>>;

export function keyName(base: string, modifiers: number): string {
  const held = Object.entries(MODIFIERS).filter(([, bit]) => modifiers & bit);
  return [...held.map(([name]) => name), base].join('+');
}

function stroke(base: string, modifiers: number, details?: Details, aliases: string[] = []): Keystroke {
  const name = keyName(base, modifiers);
  return {
    name,
    names: [name, ...aliases],
    base,
    modifiers,
    phase: 'press',
    text: '',
    mayRelease: false,
    ...details,
  };
}

/** A shifted symbol's other names: encodings and people give the symbol, the key under it, or both. */
function symbolAliases(char: string, modifiers: number, shifted: string | undefined): string[] {
  const [withShift, withoutShift] = [modifiers | MODIFIERS.shift, modifiers & ~MODIFIERS.shift];
  const symbol = modifiers & MODIFIERS.shift ? (shifted ?? shiftedSymbol(char)) : undefined;
  if (symbol) return [keyName(symbol, withoutShift), keyName(symbol, withShift)];
  const under = unshiftedSymbol(char);
  return under ? [keyName(char, withoutShift), keyName(char, withShift), keyName(under, withShift)] : [];
}

function character(
  code: number,
  modifiers: number,
  details?: Details,
  shifted?: string,
): Keystroke | undefined {
  if (!(code >= 0 && code <= MAX_CODE_POINT)) return undefined;
  const char = String.fromCodePoint(code);
  const lower = char.toLowerCase();
  const held = lower === char ? modifiers : modifiers | MODIFIERS.shift;
  const types = !(held & ~MODIFIERS.shift) && !/\p{C}/u.test(char);
  const typed = held ? (shifted ?? shiftedSymbol(char) ?? char.toUpperCase()) : char;
  const aliases = lower === char.toUpperCase() ? symbolAliases(char, held, shifted) : [];
  return stroke(CHARACTER_KEYS[code] ?? lower, held, { text: types ? typed : '', ...details }, aliases);
}

/** `key` is one character, or the name of a key that types none. */
function characterOrNamed(
  key: string,
  modifiers: number,
  details: Details,
  shifted?: string,
): Keystroke | undefined {
  return key.length === 1
    ? character(key.charCodeAt(0), modifiers, details, shifted)
    : stroke(key, modifiers, details);
}

/** Other keys that give a control character with Ctrl. */
const CONTROL_TWINS: Readonly<Record<number, string>> = { 0x00: '@', 0x1f: '/' };

function legacyByte(code: number, modifiers: number): Keystroke | undefined {
  if (code >= 0x20 || code in CHARACTER_KEYS) return character(code, modifiers);
  const held = modifiers | MODIFIERS.ctrl;
  const key = character(code === 0 ? 0x20 : code + (code <= 26 ? 0x60 : 0x40), held)!;
  const twin = CONTROL_TWINS[code];
  return twin ? { ...key, names: [...key.names, keyName(twin, held)] } : key;
}

/** `CSI Vk ; Sc ; Uc ; Kd ; Cs ; Rc _` */
function win32([key = 0, , typed = 0, down = 0, state = 0]: number[]): Keystroke | undefined {
  const isAlphanumeric = (key >= 48 && key <= 57) || (key >= 65 && key <= 90);
  const isFunction = key >= 112 && key <= 123;
  const letter = isAlphanumeric ? String.fromCharCode(key).toLowerCase() : undefined;
  const base = isFunction ? `f${key - 111}` : (letter ?? VIRTUAL_KEYS[key]);
  const modifiers =
    (state & 0x03 ? MODIFIERS.alt : 0) |
    (state & 0x0c ? MODIFIERS.ctrl : 0) |
    (state & 0x10 ? MODIFIERS.shift : 0);
  const details: Details = { phase: down ? 'press' : 'release', mayRelease: true };
  const shifted = typed > 0x20 ? String.fromCharCode(typed) : undefined;
  return base ? characterOrNamed(base, modifiers, details, shifted) : undefined;
}

/** `CSI key : shifted : standard ; modifiers ; text u`. `standard` is the key in that place on the US layout. */
function kitty(
  [code = 0, shifted, standard]: number[],
  modifiers: number,
  text: number[],
  details: Details,
): Keystroke | undefined {
  if (isKittyModifier(code)) return stroke('modifier', 0, details);
  const spell = (codes: number[]): string =>
    String.fromCodePoint(...codes.filter((each) => each > 0 && each <= MAX_CODE_POINT));
  const typed = modifiers & ~MODIFIERS.shift ? '' : spell(text);
  const withText = typed ? { ...details, text: typed } : details;
  const keypad = KITTY_KEYPAD[code - KITTY_KEYPAD_START];
  // Shift changes no symbol on the keypad.
  if (keypad) return characterOrNamed(keypad, modifiers, withText, keypad);
  // A shortcut on a non-Latin layout goes by the key's place.
  if (code > 127 && standard && modifiers > MODIFIERS.shift)
    return character(standard, modifiers, withText, shifted && shifted < 127 ? spell([shifted]) : undefined);
  return character(code, modifiers, withText, spell([shifted ?? 0]) || undefined);
}

/** `CSI number ~`. rxvt counts Shift+F1 as F11, and so on up; the Linux console, as F13. */
function numbered(
  number: number,
  modifiers: number,
  details: Details,
  dialect: Dialect,
): Keystroke | undefined {
  const high = HIGH_FUNCTION_NUMBERS.indexOf(number);
  const firstHigh = { rxvt: 3, linux: 1, xterm: undefined, vt220: undefined }[dialect];
  if (high >= 0 && firstHigh) return stroke(`f${firstHigh + high}`, modifiers | MODIFIERS.shift, details);
  const base = NUMBER_KEYS[number];
  const isTwin = dialect === 'rxvt' && (base === 'f11' || base === 'f12') && !(modifiers & MODIFIERS.shift);
  const aliases = isTwin ? [keyName(base === 'f11' ? 'f1' : 'f2', modifiers | MODIFIERS.shift)] : [];
  return base ? stroke(base, modifiers, details, aliases) : undefined;
}

function controlSequence(
  parameters: string,
  final: string,
  alt: number,
  dialect: Dialect,
): Keystroke | undefined {
  const fields = parameters.split(';').map((field) => field.split(':').map(Number));
  if (final === '_') return win32(fields.map(([value = 0]) => value));
  const [codes = [], [held, event] = [], third = []] = fields;
  const bits = (held || 1) - 1;
  const modifiers = (bits & ~LOCK_BITS) | alt;
  // Hyper and Meta have no name here, and a key held with them is not the key alone.
  if (modifiers > 15) return undefined;
  const details: Details = {
    phase: event === 3 ? 'release' : event === 2 ? 'repeat' : 'press',
    mayRelease: final === 'u' || event !== undefined || (bits & LOCK_BITS) !== 0,
  };
  if (final === 'u') return kitty(codes, modifiers, third, details);
  if (final === '~' && codes[0] === 27) return character(third[0] ?? NaN, modifiers);
  if (final === 'Z') return stroke('tab', modifiers | MODIFIERS.shift, details);
  const ending = RXVT_ENDINGS[final];
  if (ending !== undefined) return numbered(codes[0] ?? 0, modifiers | ending, details, dialect);
  // rxvt's arrows with Shift are in lower case.
  if (/[a-d]/.test(final)) return stroke(LETTER_KEYS[final.toUpperCase()]!, alt | MODIFIERS.shift);
  return LETTER_KEYS[final] ? stroke(LETTER_KEYS[final], modifiers, details) : undefined;
}

/** SS3. Konsole and older xterms put the modifiers before the letter. */
function singleShift(parameters: string, final: string, alt: number): Keystroke | undefined {
  const modifiers = (((Number(parameters.split(';').at(-1)) || 1) - 1) & 15) | alt;
  // rxvt's arrows with Ctrl.
  if (/[a-d]/.test(final)) return stroke(LETTER_KEYS[final.toUpperCase()]!, alt | MODIFIERS.ctrl);
  if (final === 'X') return characterOrNamed('=', modifiers, {}, '=');
  if (APPLICATION_KEYPAD.test(final)) {
    const char = String.fromCharCode(final.charCodeAt(0) - 64);
    return characterOrNamed(char, modifiers, {}, char);
  }
  return LETTER_KEYS[final] ? stroke(LETTER_KEYS[final], modifiers) : undefined;
}

/** `bytes` is one `key` token. */
export function parseKey(bytes: string, dialect: Dialect = 'xterm'): Keystroke | undefined {
  if (bytes.length === 1) return legacyByte(bytes.charCodeAt(0), 0);
  if (bytes.length === 2) return legacyByte(bytes.charCodeAt(1), MODIFIERS.alt);
  // The Linux console's F1 to F5.
  if (/^\x1b\[\[[A-E]$/.test(bytes)) return stroke(`f${bytes.charCodeAt(3) - 64}`, 0);
  // rxvt puts a second ESC first for Alt.
  const [, prefix, introducer, parameters, final] = /^(\x1b?)\x1b([[O])([\d;:]*)([$@-~])$/.exec(bytes) ?? [];
  if (parameters === undefined || final === undefined) return undefined;
  const alt = prefix ? MODIFIERS.alt : 0;
  return introducer === 'O'
    ? singleShift(parameters, final, alt)
    : controlSequence(parameters, final, alt, dialect);
}
