/** What the numbers and letters in each encoding of keys stand for. */

/** The modifiers in the order of a key's name, with their bits in xterm's and kitty's modifier parameter. */
export const MODIFIERS = { ctrl: 4, alt: 2, shift: 1, super: 8 } as const;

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

/** The numbers of F1 to F12 in `CSI number ~`. */
export const FUNCTION_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
/** A VT220's F13 to F20, which rxvt and the Linux console send for function keys with Shift. */
export const HIGH_FUNCTION_NUMBERS = [25, 26, 28, 29, 31, 32, 33, 34];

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

/** What rxvt puts in place of the final `~`, with the modifiers that each ending means. */
export const RXVT_ENDINGS: Readonly<Record<string, number>> = {
  '~': 0,
  $: MODIFIERS.shift,
  '^': MODIFIERS.ctrl,
  '@': MODIFIERS.ctrl | MODIFIERS.shift,
};

export const CHARACTER_KEYS: Readonly<Record<number, string>> = {
  9: 'tab',
  13: 'enter',
  27: 'escape',
  32: 'space',
  127: 'backspace',
};

/** kitty's codes for the keypad run on from this one. */
export const KITTY_KEYPAD_START = 57399;
export const KITTY_KEYPAD = [
  ...'0123456789./*-+\r=,',
  ...['left', 'right', 'up', 'down', 'pageup', 'pagedown', 'home', 'end', 'insert', 'delete'],
];

/** kitty's ranges for the lock keys and the modifier keys. */
export const isKittyModifier = (code: number): boolean =>
  (code >= 57358 && code <= 57360) || (code >= 57441 && code <= 57454);

/** In application mode (DECKPAM), the keypad sends SS3 and one of these: its character plus 64. */
export const APPLICATION_KEYPAD = /^[j-yM]$/;

/** Windows virtual-key codes. Digits, letters and function keys are ranges. */
export const VIRTUAL_KEYS: Readonly<Record<number, string>> = {
  ...{ 8: '\x7f', 9: '\t', 13: '\r', 27: '\x1b', 32: ' ', 45: 'insert', 46: 'delete' },
  ...{ 33: 'pageup', 34: 'pagedown', 35: 'end', 36: 'home', 37: 'left', 38: 'up', 39: 'right', 40: 'down' },
  ...Object.fromEntries([...'0123456789*+,-./'].map((char, index) => [96 + index, char])),
  ...{ 186: ';', 187: '=', 188: ',', 189: '-', 190: '.', 191: '/', 192: '`' },
  ...{ 219: '[', 220: '\\', 221: ']', 222: "'" },
};

const UNSHIFTED = "`1234567890-=[]\\;',./";
const SHIFTED = '~!@#$%^&*()_+{}|:"<>?';

/** A key's other symbol on the US layout, for encodings that give only one of the two. */
export const shiftedSymbol = (char: string): string | undefined => SHIFTED[UNSHIFTED.indexOf(char)];
export const unshiftedSymbol = (char: string): string | undefined => UNSHIFTED[SHIFTED.indexOf(char)];
