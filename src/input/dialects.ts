/** Programs in the window are told that it is an xterm, so keys that others spell differently are respelt. */

/** Terminals whose Home, End or first function keys are not xterm's. */
export const hasOwnDialect = (term: string): boolean => /^(tmux|screen|linux|rxvt|putty)/.test(term);

/** By what follows CSI: the last letter of xterm's sequence, which DECCKM begins in two ways. */
const CURSOR_KEYS: Readonly<Record<string, string>> = { '1~': 'H', '7~': 'H', '4~': 'F', '8~': 'F' };
/** By what follows CSI: what follows ESC in xterm. */
const FUNCTION_KEYS: Readonly<Record<string, string>> = {
  ...{ '11~': 'OP', '12~': 'OQ', '13~': 'OR', '14~': 'OS' },
  ...{ '[A': 'OP', '[B': 'OQ', '[C': 'OR', '[D': 'OS', '[E': '[15~' },
};

/** `bytes` is one `key` token. */
export function asXterm(bytes: string, applicationCursorKeys: boolean): string {
  const rest = bytes.startsWith('\x1b[') ? bytes.slice(2) : '';
  const letter = CURSOR_KEYS[rest];
  const respelt = letter ? (applicationCursorKeys ? 'O' : '[') + letter : FUNCTION_KEYS[rest];
  return respelt ? `\x1b${respelt}` : bytes;
}
