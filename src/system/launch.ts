/**
 * Starts a program on a terminal as exactly as a shell would. Node's own start gives no controlling terminal, spoils
 * bytes that are not UTF-8, and reports a death by a real-time signal as a success.
 */

import { describe, errorCode, quoted, UserError } from '../errors';
import { inDirectory } from './directory';
import { type Exit } from './exit';
import { reap, setOpenFileLimit, spawnOnTerminal } from './libc';
import { type Limits, prlimitOptions } from './limits';
import { directoryOf, type Environment } from './proc';
import { findProgram, findTool } from './spawn';
import { type Termios } from './termios';

export interface Launch {
  readonly command: readonly [string, ...string[]];
  /** The directory to start in. Empty for this process's own, even if that has been deleted. */
  readonly cwd: string;
  readonly env: Environment;
  /** The program's argv[0], where that is not the file: `-bash` makes a login shell. prlimit can't pass it on. */
  readonly name?: string;
  readonly limits?: Limits;
  readonly umask?: number;
  /** Without them, its terminal has those of a new Linux pty in UTF-8. */
  readonly terminalSettings?: Termios;
  /** A variable to set to a path that leads to the terminal for as long as this process lives, and no longer. */
  readonly terminalVariable?: string;
  /** Those of this process's streams 0, 1 and 2 that the program gets in place of its terminal. */
  readonly passedStreams?: readonly number[];
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Has `value` in force during `act`, for a child to inherit. `set` returns the value that it replaced. */
function withSetting<T>(set: (value: number) => number, value: number | undefined, act: () => T): T {
  if (value === undefined) return act();
  const own = set(value);
  try {
    return act();
  } finally {
    set(own);
  }
}

/** Limits on memory or time could end this process, so prlimit sets them, and then becomes the program. */
function underLimits(launch: Launch): Launch {
  const options = prlimitOptions(launch.limits ?? {});
  const prlimit = options.length > 0 ? findTool('prlimit') : undefined;
  return prlimit
    ? { ...launch, command: [prlimit, ...options, '--', ...launch.command], name: undefined }
    : launch;
}

function spawn({ command, name = command[0], env, passedStreams = [] }: Launch, terminal: string): number {
  const [word, ...args] = command;
  const file = word.includes('/') ? word : (findProgram(word, env, directoryOf(process.pid)) ?? '');
  const start = (path: string, argv: readonly string[]): number =>
    spawnOnTerminal(path, argv, env, terminal, passedStreams);
  try {
    return start(file, [name, ...args]);
  } catch (error) {
    if (errorCode(error) === 'E2BIG') throw new UserError(`cannot start ${quoted(word)}: ${describe(error)}`);
    // As in a shell: a file with no #! line is a script, and any other failure is printed, and ends with 126 or 127.
    if (errorCode(error) !== 'ENOEXEC')
      return start('/bin/sh', ['sh', '-c', 'exec "$@"', 'ftoggle', ...command]);
    const shell = findTool('bash') ?? '/bin/sh';
    return start(shell, [shell, '--', file, ...args]);
  }
}

function watchForExit(pid: number, exited: (exit: Exit) => void): void {
  const look = (): void => {
    const exit = reap(pid);
    if (!exit) return;
    clearImmediate(firstLook);
    clearInterval(keepingNodeAlive);
    process.off('SIGCHLD', look);
    exited(exit);
  };
  process.on('SIGCHLD', look);
  // It may have ended before there was a listener.
  const firstLook = setImmediate(look);
  const keepingNodeAlive = setInterval(look, LONGEST_TIMER_MS);
}

/** Returns the program's PID. */
export function startOnTerminal(
  launch: Launch,
  terminal: { readonly fd: number; readonly path: string },
  exited: (exit: Exit) => void,
): number {
  const { cwd, umask, limits, terminalVariable } = launch;
  const link = terminalVariable ? { [terminalVariable]: `/proc/${process.pid}/fd/${terminal.fd}` } : {};
  const limited = underLimits({ ...launch, env: { ...launch.env, ...link } });
  const spawnLimited = (): number =>
    withSetting(setOpenFileLimit, limits?.['open files']?.soft, () => spawn(limited, terminal.path));
  const pid = inDirectory(cwd, () => withSetting((mask) => process.umask(mask), umask, spawnLimited));
  watchForExit(pid, exited);
  return pid;
}
