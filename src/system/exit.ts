import { constants } from 'node:os';

export interface Exit {
  /** As a shell reports it: 128 and up for a signal. */
  readonly status: number;
  readonly signal: number | undefined;
}

export function exitOf(code: number, signal: number): Exit {
  return signal ? { status: 128 + signal, signal } : { status: code, signal: undefined };
}

/** Ends as the program did, so that the parent sees the same status or signal. */
export function endLike({ status, signal }: Exit): never {
  const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
  if (name) {
    // Adding and removing a listener leaves the default action, even where Node had another.
    if (name !== 'SIGKILL') process.on(name, () => undefined).removeAllListeners(name);
    process.kill(process.pid, name);
  }
  process.exit(status);
}

/** The signals that a process which stands in for another passes on to it. */
export const FORWARDED_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'] as const;
