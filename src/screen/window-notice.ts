/**
 * An OSC of ftoggle's own, which terminals skip. It tells a wrapper further out, whom no socket reaches, which
 * keys to pass on so that they hide this window.
 */
export const WINDOW_NOTICE = 7744;

/** The notice's bytes. No keys means that the window is hidden. GNU screen passes it on only inside a DCS. */
export function windowNotice(keys: readonly string[], inGnuScreen: boolean): string {
  const notice = `\x1b]${WINDOW_NOTICE};${keys.join(' ')}\x07`;
  return inGnuScreen ? `\x1bP${notice}\x1b\\` : notice;
}
