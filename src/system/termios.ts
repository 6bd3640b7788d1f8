/** A terminal device's settings, and the ways in which ftoggle changes them. See termios(3). */

export interface Termios {
  readonly input: number;
  readonly output: number;
  readonly control: number;
  readonly local: number;
  readonly characters: readonly number[];
}

const INPUT = { BRKINT: 0x2, INPCK: 0x10, ISTRIP: 0x20, ICRNL: 0x100, IXON: 0x400, IUTF8: 0x4000 };
const OUTPUT = { OPOST: 0x1 };
const LOCAL = { ISIG: 0x1, ICANON: 0x2, ECHO: 0x8, IEXTEN: 0x8000 };
/** Indexes into `characters`. */
const VTIME = 5;
const VMIN = 6;

/** Every key is read at once, as it was sent. Output is as before, so a background job's lines stay straight. */
export function withRawInput(settings: Termios): Termios {
  const characters = [...settings.characters];
  characters[VMIN] = 1;
  characters[VTIME] = 0;
  return {
    ...settings,
    input: settings.input & ~(INPUT.BRKINT | INPUT.INPCK | INPUT.ISTRIP | INPUT.ICRNL | INPUT.IXON),
    local: settings.local & ~(LOCAL.ISIG | LOCAL.ICANON | LOCAL.ECHO | LOCAL.IEXTEN),
    characters,
  };
}

/** No byte is changed in either direction. A second pty has processed the output, and CR LF would become CR CR LF. */
export function withoutProcessing(settings: Termios): Termios {
  return { ...withRawInput(settings), input: 0, output: settings.output & ~OUTPUT.OPOST };
}

/** Backspace erases a whole character of UTF-8. */
export const withUtf8 = (settings: Termios): Termios => ({
  ...settings,
  input: settings.input | INPUT.IUTF8,
});

/** Whether a program has made the terminal stop gathering input into lines. */
export const isRaw = (settings: Termios | undefined): boolean =>
  settings !== undefined && (settings.local & LOCAL.ICANON) === 0;

/** bash's `read -n` makes its terminal raw too, but only readline turns off ICRNL. */
export const isReadByReadline = (settings: Termios | undefined): boolean =>
  settings !== undefined && isRaw(settings) && (settings.input & INPUT.ICRNL) === 0;
