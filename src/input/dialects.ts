/** Programs in the window are told that it is an xterm, so keys that others spell differently are respelt. */

import { legacySequences } from './key-names';
import { type Keystroke } from './keys';

/** Terminals whose Home, End or first function keys are not xterm's. */
export const hasOwnDialect = (term: string): boolean => /^(tmux|screen|linux|rxvt|putty)/.test(term);

/** The forms they differ in: a number with no modifier, and the Linux console's function keys. */
const DIALECT = /^\x1b\[(?:[1-9]\d?~|\[[A-E])$/;

/** `bytes` is what `key` arrived as. */
export function asXterm(bytes: string, key: Keystroke, applicationCursorKeys: boolean): string {
  if (!DIALECT.test(bytes)) return bytes;
  const [application = bytes, normal = bytes] = legacySequences(key.name);
  // Of these keys, DECCKM affects only Home and End.
  return (key.name === 'home' || key.name === 'end') && !applicationCursorKeys ? normal : application;
}
