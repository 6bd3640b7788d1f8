/** The keys that terminals keep for themselves, as far as ftoggle's settings use them. */

import { keyLabel } from '../input/key-names';
import { type Bindings } from '../input/keyboard';
import { type Environment } from '../system/proc';
import { type Verdict } from './verdict';

interface Keeper {
  readonly terminal: string;
  isHere(env: Environment): boolean;
  readonly keys: readonly string[];
  readonly remedy: string;
}

const PAGE_KEYS = ['shift+pageup', 'shift+pagedown'];
const USE_ALT = 'Alt+PageUp and Alt+PageDown scroll the window too';
const inVsCode = (env: Environment): boolean => env.TERM_PROGRAM === 'vscode';

const KEEPERS: readonly Keeper[] = [
  {
    terminal: 'VS Code',
    isHere: inVsCode,
    keys: ['ctrl+up', 'ctrl+down'],
    remedy:
      'to get them, add "-workbench.action.terminal.scrollToPreviousCommand" and ' +
      '"-workbench.action.terminal.scrollToNextCommand" to the setting terminal.integrated.commandsToSkipShell',
  },
  { terminal: 'VS Code', isHere: inVsCode, keys: PAGE_KEYS, remedy: USE_ALT },
  {
    terminal: 'Konsole',
    isHere: (env) => Boolean(env.KONSOLE_VERSION),
    keys: ['shift+left', 'shift+right'],
    remedy: 'to get them, clear Next Tab and Previous Tab in its keyboard shortcuts',
  },
  {
    terminal: 'Guake',
    isHere: (env) => Boolean(env.GUAKE_TAB_UUID),
    keys: ['f12'],
    remedy: "choose another key with 'ftoggle setup --key'",
  },
  {
    terminal: 'mlterm',
    isHere: (env) => Boolean(env.MLTERM),
    keys: ['shift+f1'],
    remedy: 'it splits the screen with it, so give `help` another key under [keys]',
  },
  {
    terminal: 'this terminal',
    isHere: (env) =>
      !inVsCode(env) &&
      (Boolean(env.XTERM_VERSION || env.VTE_VERSION) || /^(rxvt|alacritty)/.test(env.TERM ?? '')),
    keys: PAGE_KEYS,
    remedy: USE_ALT,
  },
];

export function keptKeys(env: Environment, bindings: Bindings): Verdict[] {
  const bound = Object.values(bindings).flat();
  return KEEPERS.filter(({ isHere }) => isHere(env)).flatMap(({ terminal, keys, remedy }): Verdict[] => {
    const lost = keys.filter((key) => bound.includes(key)).map(keyLabel);
    return lost.length > 0 ? [['note', `${terminal} keeps ${lost.join(' and ')} for itself; ${remedy}`]] : [];
  });
}
