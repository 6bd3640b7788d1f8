/** The terminal modes that outlast a frame, and the bytes that take one set of them to another. */

const MOUSE_TRACKING = [9, 1000, 1002, 1003] as const;
/** UTF-8, SGR, urxvt and SGR in pixels. */
const MOUSE_ENCODINGS = [1005, 1006, 1015, 1016] as const;

/** DEC private modes that are simply on or off. */
export const SWITCHES = {
  cursorKeys: 1,
  reverseVideo: 5,
  autowrap: 7,
  cursorVisible: 25,
  focus: 1004,
  paste: 2004,
  themeReports: 2031,
  sizeReports: 2048,
  win32Input: 9001,
} as const;

export type Switch = keyof typeof SWITCHES;
export const SWITCH_NAMES = Object.keys(SWITCHES) as Switch[];

export interface Modes extends Readonly<Record<Switch, boolean>> {
  readonly keypad: boolean;
  /** One of MOUSE_TRACKING, or 0. */
  readonly mouse: number;
  /** One of MOUSE_ENCODINGS, or 0. */
  readonly mouseEncoding: number;
  /** The kitty keyboard protocol's flags. */
  readonly kittyFlags: number;
  /** xterm's modifyOtherKeys level. */
  readonly otherKeys: number;
  /** DECSCUSR; 0 is the terminal's own. */
  readonly cursorShape: number;
  /** As OSC 12 spells it; empty for the terminal's own. */
  readonly cursorColor: string;
}

export const DEFAULT_MODES: Modes = {
  cursorKeys: false,
  reverseVideo: false,
  autowrap: true,
  cursorVisible: true,
  focus: false,
  paste: false,
  themeReports: false,
  sizeReports: false,
  win32Input: false,
  keypad: false,
  mouse: 0,
  mouseEncoding: 0,
  kittyFlags: 0,
  otherKeys: 0,
  cursorShape: 0,
  cursorColor: '',
};

/** A bit of `kittyFlags`. */
export const KITTY_REPORTS_RELEASES = 2;

export const SWITCH_OF_MODE = new Map<number, Switch>(SWITCH_NAMES.map((name) => [SWITCHES[name], name]));
const KEYPAD_MODE = 66;
export const SYNCHRONIZED_OUTPUT = 2026;

/** Wraps `bytes` in synchronized output, so that the terminal shows them all at once. */
export const synchronized = (bytes: string): string => `\x1b[?2026h${bytes}\x1b[?2026l`;

/** The modes after DECSET or DECRST. */
export function withPrivateMode(modes: Modes, mode: number, on: boolean): Modes {
  const name = SWITCH_OF_MODE.get(mode);
  if (name) return { ...modes, [name]: on };
  if (mode === KEYPAD_MODE) return { ...modes, keypad: on };
  // As in xterm: resetting any tracking mode ends tracking, but an encoding resets only itself.
  if (MOUSE_TRACKING.some((known) => known === mode)) return { ...modes, mouse: on ? mode : 0 };
  if (MOUSE_ENCODINGS.some((known) => known === mode) && (on || modes.mouseEncoding === mode)) {
    return { ...modes, mouseEncoding: on ? mode : 0 };
  }
  return modes;
}

/** Whether a DEC private mode is set; undefined for one that `Modes` does not hold. */
export function privateMode(modes: Modes, mode: number): boolean | undefined {
  const name = SWITCH_OF_MODE.get(mode);
  if (name) return modes[name];
  if (mode === KEYPAD_MODE) return modes.keypad;
  const isMouseMode = [...MOUSE_TRACKING, ...MOUSE_ENCODINGS].some((known) => known === mode);
  return isMouseMode ? mode === modes.mouse || mode === modes.mouseEncoding : undefined;
}

const decset = (mode: number, on: boolean): string => (mode ? `\x1b[?${mode}${on ? 'h' : 'l'}` : '');

/** The bytes that change the modes. Kitty flags are set in place, so push first if they must be restored. */
export function changeModes(from: Modes, to: Modes): string {
  let bytes = '';
  for (const name of SWITCH_NAMES) if (from[name] !== to[name]) bytes += decset(SWITCHES[name], to[name]);
  for (const name of ['mouse', 'mouseEncoding'] as const) {
    if (from[name] !== to[name]) bytes += decset(from[name], false) + decset(to[name], true);
  }
  if (from.keypad !== to.keypad) bytes += to.keypad ? '\x1b=' : '\x1b>';
  if (from.kittyFlags !== to.kittyFlags) bytes += `\x1b[=${to.kittyFlags};1u`;
  if (from.otherKeys !== to.otherKeys) bytes += `\x1b[>4;${to.otherKeys}m`;
  if (from.cursorShape !== to.cursorShape) bytes += `\x1b[${to.cursorShape} q`;
  if (from.cursorColor !== to.cursorColor) {
    bytes += to.cursorColor ? `\x1b]12;${to.cursorColor}\x1b\\` : '\x1b]112\x1b\\';
  }
  return bytes;
}
