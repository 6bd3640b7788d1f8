/**
 * The wrapper as an rc line starts it. The shell that the terminal started stays as its parent, halfway
 * through its rc file, and reads the lines that this prints. So the terminal still sees the process it made,
 * and whatever goes wrong here, that shell can go on. Saved `init` output knows these lines:
 *
 *     starting PID SETTINGS    the wrapper takes the terminal; give it these settings back in the end
 *     declined REASON          no shell was started
 *     moved                    the wrapper is in another directory
 *     ended STATUS SIGNAL      the wrapped shell has ended; SIGNAL is 0 for none
 */

import { readFileSync, readlinkSync, writeSync } from 'node:fs';
import { describe, printable, UserError } from '../errors';
import { NO_OPTIONS } from '../protocol/no-options';
import { attempt } from '../system/attempt';
import { limitsOf } from '../system/limits';
import { logFailure, logTo } from '../system/log';
import { argumentsOf, directoryOf, environmentOf, terminalOf } from '../system/proc';
import { parseName, Runtime } from '../system/runtime';
import { requireProgram } from '../system/spawn';
import { refuseConsoleLogin, refuseIfHosted, refuseUnrepeatableStart } from './refusals';
import { checkWrapper, startWrapper, type WrapperOptions } from './wrapper';

function report(line: string): void {
  attempt('report to the first shell', () => writeSync(1, `${printable(line)}\n`), ['EPIPE']);
}

/**
 * A terminal injects its shell integration through the first arguments and variables, and the injected code
 * then removes them. /proc still has both, so the shell is started again just as the terminal did it.
 */
function optionsFor([pid, , window = '', key]: readonly string[]): WrapperOptions {
  const shell = Number(pid);
  const [name, ...args] = argumentsOf(shell) ?? [];
  const env = environmentOf(shell);
  const terminal = terminalOf(shell);
  if (name === undefined || !env) throw new UserError('/proc does not say how it was started');
  if (!terminal?.lendable && !terminalOf(process.pid)?.lendable)
    throw new UserError('it is in the background');
  const path = terminal?.path ?? '/dev/tty';
  refuseIfHosted(shell, env);
  refuseConsoleLogin(path, name, env);
  refuseUnrepeatableStart(args, env);
  const file = readlinkSync(`/proc/${shell}/exe`);
  requireProgram('shell', file, env, '/');
  return {
    runtime: new Runtime(),
    launch: { command: [file, ...args], name, cwd: '', env, limits: limitsOf(shell) },
    terminal: path,
    binding: { name: parseName(window), key: key || undefined, options: NO_OPTIONS },
    moved: () => report('moved'),
  };
}

/**
 * Arguments: the shell's PID, a size that is not used, the window's name, its key if it has its own.
 * Input: `stty -g`, for that shell to restore if the wrapper dies.
 */
export async function runSupervised(args: readonly string[]): Promise<void> {
  try {
    if (process.env.FTOGGLE_LOG) logTo(process.env.FTOGGLE_LOG, directoryOf(process.pid) ?? '/');
    const options = optionsFor(args);
    const settings = readFileSync(0, 'latin1').trim();
    if (!settings) throw new UserError("'stty' could not read the terminal's settings");
    checkWrapper();
    report(`starting ${process.pid} ${settings}`);
    const { status, signal = 0 } = await startWrapper(options);
    report(`ended ${status} ${signal}`);
  } catch (error) {
    logFailure('wrap the shell', error);
    report(`declined ${describe(error)}`);
  }
  process.exit();
}
