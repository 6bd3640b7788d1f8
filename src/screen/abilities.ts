import { type ColorDepth } from './color';

/** What may be sent to a terminal. */
export interface Abilities {
  readonly colors: ColorDepth;
  readonly utf8: boolean;
  /** The terminal understands or skips OSC, DCS and SGR with colons. Consoles print parts of them. */
  readonly modern: boolean;
  /** Erasing fills with the current background (terminfo's bce). */
  readonly colorErase: boolean;
  /** GNU screen passes a DCS on without its ends, and reads a colon in SGR as a semicolon. */
  readonly mayBeGnuScreen: boolean;
  /** Whether TERM suggests that there is no alternate screen. Any other terminal may lack one too. */
  readonly lacksAlternateScreen: boolean;
}

/** All abilities, for giving a program's own output back to the terminal it was written for. */
export const EVERYTHING: Abilities = {
  colors: 'truecolor',
  utf8: true,
  modern: true,
  colorErase: true,
  mayBeGnuScreen: false,
  lacksAlternateScreen: false,
};

type Environment = Readonly<Record<string, string | undefined>>;

function colorsOf(env: Environment, term: string): ColorDepth {
  // screen 4 has no true colour, and its windows inherit the terminal's COLORTERM.
  if (env.STY && term.startsWith('screen')) return env.COLORTERM || term.includes('256color') ? '256' : '16';
  if (/^(truecolor|24bit)$/i.test(env.COLORTERM ?? '')) return 'truecolor';
  if (/direct|kitty|ghostty|alacritty|foot|wezterm|contour/.test(term)) return 'truecolor';
  // Windows Terminal has true colour and sets no COLORTERM.
  if (term.includes('256color')) return env.WT_SESSION ? 'truecolor' : '256';
  return /^(vt\d|dumb)|-m(ono)?$/.test(term) ? 'none' : '16';
}

export function abilitiesOf(env: Environment): Abilities {
  const term = env.TERM ?? '';
  const isConsole = /^(linux|vt\d|dumb|ansi|cons)/.test(term);
  const mayBeGnuScreen = term.startsWith('screen') && !env.TMUX;
  return {
    colors: colorsOf(env, term),
    utf8: /utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || ''),
    modern: !isConsole,
    mayBeGnuScreen,
    lacksAlternateScreen: isConsole || mayBeGnuScreen,
    colorErase: !/^(screen|vt\d)/.test(term),
  };
}
