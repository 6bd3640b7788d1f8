/** How ftoggle's processes find one another. */

import { MAX_SOCKET_PATH } from '../system/runtime';

export const enum Variable {
  /** The PID of the wrapper or server whose terminal a shell was started on. */
  Host = 'FTOGGLE_HOST',
  /** The name of the window a shell was started in. */
  Window = 'FTOGGLE_WINDOW',
  /** The file where `init` output registers its keys with the wrapper. */
  Keys = 'FTOGGLE_KEYS',
  /** Set only in the tmux popup: the terminal of the client it is on. */
  TmuxClient = 'FTOGGLE_TMUX_CLIENT',
}

/** Not `node`, so that `pkill node` does not take anyone's shell. */
export const serverTitle = (name: string): string => `ftoggle server ${name}`;

/**
 * A server's address in Linux's abstract namespace, which is freed when it dies and outlives a deleted
 * folder. Padded to the full length, because Node versions disagree on how to pad it.
 */
export function guardAddress(socketPath: string): string {
  return `\0${socketPath}${' '.repeat(MAX_SOCKET_PATH - Buffer.byteLength(socketPath))}`;
}
