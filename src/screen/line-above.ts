/**
 * Puts one line of text above the cursor's row, cut at the screen's edge. A prompt on that row moves down with
 * the cursor, so its line editor need not know. IND and CUU make room on the last row, and IL opens the line.
 */
export const lineAbove = (text: string): string =>
  `\x1bD\x1b[A\x1b7\x1b[m\x1b[L\r\x1b[?7l${text}\x1b[?7h\x1b8\x1b[B`;
