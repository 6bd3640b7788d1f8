import { type ColorDepth } from './color';

/** What may be sent to a terminal. */
export interface Abilities {
  readonly colors: ColorDepth;
  readonly utf8: boolean;
  /** It understands or skips OSC and DCS strings and SGR with colons. Consoles print parts of them. */
  readonly modern: boolean;
  /** Erasing fills with the current background (terminfo's bce). */
  readonly colorErase: boolean;
}

/** For giving a program's own output back to the terminal it was written for. */
export const EVERYTHING: Abilities = { colors: 'truecolor', utf8: true, modern: true, colorErase: true };

type Environment = Readonly<Record<string, string | undefined>>;

function colorsOf(env: Environment, term: string): ColorDepth {
  if (/^(truecolor|24bit)$/i.test(env.COLORTERM ?? '')) return 'truecolor';
  if (/direct|kitty|ghostty|alacritty|foot|wezterm|contour/.test(term)) return 'truecolor';
  // Windows Terminal has true colour and sets no COLORTERM.
  if (term.includes('256color')) return env.WT_SESSION ? 'truecolor' : '256';
  return /^(vt\d|dumb)|-m(ono)?$/.test(term) ? 'none' : '16';
}

export function abilitiesOf(env: Environment): Abilities {
  const term = env.TERM ?? '';
  return {
    colors: colorsOf(env, term),
    utf8: /utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || ''),
    modern: !/^(linux|vt\d|dumb|ansi|cons)/.test(term),
    colorErase: !/^(screen|vt\d)/.test(term),
  };
}
