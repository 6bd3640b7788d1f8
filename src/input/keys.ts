/** Names a key from its bytes, in the legacy, modifyOtherKeys, kitty and win32-input encodings. */

/** In the order of a key's name, with their bits in xterm's and kitty's modifier parameter. */
export const MODIFIERS = { ctrl: 4, alt: 2, shift: 1, super: 8 } as const;
/** Caps Lock and Num Lock, which kitty reports as modifiers. */
const LOCK_BITS = 64 | 128;

export interface Keystroke {
  /** Modifiers then the key, in lower case: `ctrl+shift+f12`. */
  readonly name: string;
  /** The key alone; `modifier` for Shift, Ctrl and their like. */
  readonly base: string;
  readonly phase: 'press' | 'repeat' | 'release';
  /** What the key types. */
  readonly text: string;
  /** It came in an encoding that can also report the release. */
  readonly mayRelease: boolean;
}

/** `CSI 1 ; modifiers letter`, or SS3 and the letter. */
export const LETTER_KEYS: Readonly<Record<string, string>> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  F: 'end',
  H: 'home',
  P: 'f1',
  Q: 'f2',
  R: 'f3',
  S: 'f4',
};

const FUNCTION_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];

/** `CSI number ; modifiers ~`. */
export const NUMBER_KEYS: Readonly<Record<number, string>> = {
  1: 'home',
  2: 'insert',
  3: 'delete',
  4: 'end',
  5: 'pageup',
  6: 'pagedown',
  7: 'home',
  8: 'end',
  ...Object.fromEntries(FUNCTION_NUMBERS.map((number, index) => [number, `f${index + 1}`])),
};

export const CHARACTER_KEYS: Readonly<Record<number, string>> = {
  9: 'tab',
  13: 'enter',
  27: 'escape',
  32: 'space',
  127: 'backspace',
};

/** Windows virtual-key codes. Digits, letters and function keys are ranges. */
const VIRTUAL_KEYS: Readonly<Record<number, string>> = {
  ...{ 8: 'backspace', 9: 'tab', 13: 'enter', 27: 'escape', 32: 'space', 45: 'insert', 46: 'delete' },
  ...{ 33: 'pageup', 34: 'pagedown', 35: 'end', 36: 'home', 37: 'left', 38: 'up', 39: 'right', 40: 'down' },
  ...{ 186: ';', 187: '=', 188: ',', 189: '-', 190: '.', 191: '/', 192: '`' },
  ...{ 219: '[', 220: '\\', 221: ']', 222: "'" },
};

export function keyName(base: string, modifiers: number): string {
  const held = Object.entries(MODIFIERS).filter(([, bit]) => modifiers & bit);
  return [...held.map(([name]) => name), base].join('+');
}

function stroke(base: string, modifiers: number, more?: Partial<Keystroke>): Keystroke {
  return { name: keyName(base, modifiers), base, phase: 'press', text: '', mayRelease: false, ...more };
}

function character(code: number, modifiers: number, more?: Partial<Keystroke>): Keystroke | undefined {
  if (!(code >= 0 && code <= 0x10ffff)) return undefined;
  // kitty's range for the lock and modifier keys.
  if ((code >= 57358 && code <= 57360) || (code >= 57441 && code <= 57454))
    return stroke('modifier', 0, more);
  const char = String.fromCodePoint(code);
  const lower = char.toLowerCase();
  const held = lower === char ? modifiers : modifiers | MODIFIERS.shift;
  const types = !(held & ~MODIFIERS.shift) && !/\p{C}/u.test(char);
  const text = types ? (held ? char.toUpperCase() : char) : '';
  return stroke(CHARACTER_KEYS[code] ?? lower, held, { text, ...more });
}

function legacyByte(code: number, modifiers: number): Keystroke | undefined {
  if (code >= 0x20 || code in CHARACTER_KEYS) return character(code, modifiers);
  return character(code === 0 ? 0x20 : code + (code <= 26 ? 0x60 : 0x40), modifiers | MODIFIERS.ctrl);
}

/** `CSI Vk ; Sc ; Uc ; Kd ; Cs ; Rc _` */
function win32([key = 0, , , down = 0, state = 0]: number[]): Keystroke | undefined {
  const isAlphanumeric = (key >= 48 && key <= 57) || (key >= 65 && key <= 90);
  const isFunction = key >= 112 && key <= 123;
  const letter = isAlphanumeric ? String.fromCharCode(key).toLowerCase() : undefined;
  const base = isFunction ? `f${key - 111}` : (letter ?? VIRTUAL_KEYS[key]);
  const modifiers =
    (state & 0x03 ? MODIFIERS.alt : 0) |
    (state & 0x0c ? MODIFIERS.ctrl : 0) |
    (state & 0x10 ? MODIFIERS.shift : 0);
  return base ? stroke(base, modifiers, { phase: down ? 'press' : 'release', mayRelease: true }) : undefined;
}

function sequence(parameters: string, final: string): Keystroke | undefined {
  const fields = parameters.split(';').map((field) => field.split(':').map(Number));
  if (final === '_') return win32(fields.map(([value = 0]) => value));
  const [[code = 0, shifted, unshifted] = [], [held, event] = [], [third] = []] = fields;
  const bits = (held || 1) - 1;
  const modifiers = bits & ~LOCK_BITS;
  // Hyper and Meta have no name here, and a key held with them is not the key alone.
  if (modifiers > 15) return undefined;
  const more: Partial<Keystroke> = {
    phase: event === 3 ? 'release' : event === 2 ? 'repeat' : 'press',
    mayRelease: final === 'u' || event !== undefined || bits !== modifiers,
  };
  if (final === 'u') {
    const typed = third || shifted;
    const text = typed && typed <= 0x10ffff && modifiers <= 1 ? { text: String.fromCodePoint(typed) } : {};
    // A shortcut on a non-Latin layout goes by the key's place on the standard one.
    return character(code > 127 && unshifted && modifiers > 1 ? unshifted : code, modifiers, {
      ...more,
      ...text,
    });
  }
  if (final === '~' && code === 27) return character(third ?? NaN, modifiers);
  const rxvt = { $: MODIFIERS.shift, '^': MODIFIERS.ctrl, '~': 0 }[final];
  const base = rxvt === undefined ? LETTER_KEYS[final] : NUMBER_KEYS[code];
  return base ? stroke(base, modifiers | (rxvt ?? 0), more) : undefined;
}

/** `bytes` is one `key` token. */
export function parseKey(bytes: string): Keystroke | undefined {
  if (bytes.length === 1) return legacyByte(bytes.charCodeAt(0), 0);
  if (bytes.length === 2) return legacyByte(bytes.charCodeAt(1), MODIFIERS.alt);
  if (/^\x1b\[\[[A-E]$/.test(bytes)) return stroke(`f${bytes.charCodeAt(3) - 64}`, 0);
  // rxvt's arrows: in lower case, after CSI with Shift and after SS3 with Ctrl.
  if (/^\x1b[[O][a-d]$/.test(bytes))
    return stroke(LETTER_KEYS[bytes[2]!.toUpperCase()]!, bytes[1] === 'O' ? MODIFIERS.ctrl : MODIFIERS.shift);
  const [, parameters, final] = /^\x1b[[O]([\d;:]*)([$@-~])$/.exec(bytes) ?? [];
  return parameters === undefined || final === undefined ? undefined : sequence(parameters, final);
}
