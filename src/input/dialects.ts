/** Programs in the window are told that it is an xterm, so keys that others spell differently are respelt. */

import { type Modes } from '../screen/modes';
import { CHARACTER_KEYS, MODIFIERS } from './key-codes';
import { legacySequences } from './key-names';
import { type Dialect, type Keystroke } from './keys';

export function dialectOf(term = ''): Dialect {
  if (/^(rxvt|putty)/.test(term)) return 'rxvt';
  if (term.startsWith('linux')) return 'linux';
  return /^(tmux|screen)/.test(term) ? 'vt220' : 'xterm';
}

/** A number with no modifier parameter, the Linux console's function keys, and rxvt's arrows and Alt prefix. */
const FOREIGN_FORM = /^\x1b(?:\[[1-9]\d?[~$^@]$|\[\[[A-E]$|[[O][a-d]$|\x1b[[O])/;

/** Respells a key as xterm would send it. `bytes` is what `key` arrived as. */
export function asXterm(bytes: string, key: Keystroke, applicationCursorKeys: boolean): string {
  if (!FOREIGN_FORM.test(bytes)) return bytes;
  const [application = bytes, normal = bytes] = legacySequences(key.name);
  // Of these keys, DECCKM affects only Home and End.
  return (key.name === 'home' || key.name === 'end') && !applicationCursorKeys ? normal : application;
}

/** tmux writes a key with modifiers in one of two forms, by its version and settings. */
const EXTENDED_FORM = /^\x1b\[(?:27;\d+;\d+~|\d+;\d+u)$/;

/** A key from a tmux that has extended keys, in the encoding that the program asked for. */
export function asAskedFor(bytes: string, key: Keystroke, { kittyFlags, otherKeys }: Modes): string {
  const named = Object.keys(CHARACTER_KEYS).find((code) => CHARACTER_KEYS[Number(code)] === key.base);
  const code = named ? Number(named) : [...key.base].length === 1 ? key.base.codePointAt(0) : undefined;
  const isExtended = EXTENDED_FORM.test(bytes);
  if (code === undefined || (!isExtended && bytes.length > 2)) return bytes;
  const isPlainTyping = key.text !== '' && !(named && key.modifiers);
  if (isPlainTyping) return Buffer.from(key.text).toString('latin1');
  if (kittyFlags !== 0) {
    // Enter, Tab and Backspace keep their bytes, so that `reset` can be typed after a crash.
    if (key.modifiers === 0) return key.base === 'escape' ? '\x1b[27u' : bytes;
    return `\x1b[${code};${key.modifiers + 1}u`;
  }
  if (!isExtended || otherKeys === 0) return bytes;
  const symbol =
    key.modifiers & MODIFIERS.shift ? String.fromCodePoint(code).toUpperCase().codePointAt(0) : code;
  return `\x1b[27;${key.modifiers + 1};${symbol}~`;
}
