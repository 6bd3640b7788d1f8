/**
 * The wrapper as an rc line starts it. The shell that the terminal started waits halfway through its rc file. So the
 * terminal still sees the process it made, and whatever goes wrong here, that shell can go on. shell/supervisor.sh
 * reads the lines that this prints, and so does saved `init` output:
 *
 *     starting PID SETTINGS    the wrapper takes the terminal; give it these settings back in the end
 *     declined REASON          no shell was started
 *     moved                    the wrapper is in another directory
 *     ended STATUS SIGNAL      the wrapped shell has ended; SIGNAL is 0 for none
 */

import { readFileSync, readlinkSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import { TRIAL_PASSED } from '../constants';
import { describe, printable, UserError } from '../errors';
import { Variable } from '../protocol/addresses';
import { NO_OPTIONS } from '../protocol/no-options';
import { attempt } from '../system/attempt';
import { type Launch } from '../system/launch';
import { takeForeground } from '../system/libc';
import { limitsOf } from '../system/limits';
import { logFailure, logTo } from '../system/log';
import {
  argumentsOf,
  directoryOf,
  environmentOf,
  hasTheKeyboard,
  processInfo,
  terminalOf,
} from '../system/proc';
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
function launchAsStarted(shell: number): Launch {
  const [listedName, ...args] = argumentsOf(shell) ?? [];
  const name = process.env[Variable.ShellName] ?? listedName;
  const env = environmentOf(shell);
  if (name === undefined || !env) throw new UserError('/proc does not say how it was started');
  const file = readlinkSync(`/proc/${shell}/exe`);
  // tcsh erases its `-l`, which must be its only argument.
  const isErasedLogin = basename(file).startsWith('tcsh') && args.length > 0 && args.join('') === '';
  return { command: [file, ...(isErasedLogin ? ['-l'] : args)], name, cwd: '', env };
}

/** For a shell that has overwritten what /proc had. The supervisor has the variables that it started with. */
function launchAsTold(command: readonly [string, ...string[]]): Launch {
  return { command, cwd: '', env: environmentOf(process.ppid) ?? {} };
}

function optionsFor([pid, mode, window = '', key, program, ...args]: readonly string[]): WrapperOptions {
  const shell = Number(pid);
  const launch = program === undefined ? launchAsStarted(shell) : launchAsTold([program, ...args]);
  const { command, env, name = '' } = launch;
  if (!hasTheKeyboard(processInfo(process.pid))) throw new UserError('it is in the background');
  // The parent's streams are asked first, because tcsh keeps its own on other descriptors.
  const path = (terminalOf(process.ppid) ?? terminalOf(shell))?.path;
  if (path === undefined) throw new UserError('it has no terminal');
  // A trial's pty is made in the terminal where `setup` runs, and that may be wrapped.
  if (!env[Variable.Trial]) refuseIfHosted(shell, env);
  refuseConsoleLogin(path, name, env);
  refuseUnrepeatableStart(command.slice(1), env);
  requireProgram('shell', command[0], env, '/');
  return {
    runtime: new Runtime(),
    launch: { ...launch, limits: limitsOf(shell) },
    terminal: path,
    binding: { name: parseName(window), key: key || undefined, options: NO_OPTIONS },
    // Saved `init` output could not reclaim the foreground from a wrapper that died in it.
    shellGroup: mode === 'supervised' ? processInfo(shell)?.group : undefined,
    moved: () => report('moved'),
  };
}

/**
 * Arguments: the shell's PID, a mode, the window's name, its key if it has its own, and perhaps the shell's command.
 * The mode is `supervised`, or a size from saved `init` output, or `reclaim` to give that shell the foreground back.
 * Input: `stty -g`, for the supervisor to restore if the wrapper dies.
 */
export async function runSupervised(args: readonly string[]): Promise<void> {
  if (args[1] === 'reclaim') return takeForeground(processInfo(Number(args[0]))!.group);
  // Ctrl+Z is a signal until the terminal is raw, and nothing would continue the wrapper.
  process.on('SIGTSTP', () => undefined);
  try {
    if (process.env.FTOGGLE_LOG) logTo(process.env.FTOGGLE_LOG, directoryOf(process.pid) ?? '/');
    const options = optionsFor(args);
    const settings = readFileSync(0, 'latin1').trim();
    if (!settings) throw new UserError("'stty' could not read the terminal's settings");
    checkWrapper();
    options.runtime.check();
    if (process.env[Variable.Trial]) throw new UserError(TRIAL_PASSED);
    report(`starting ${process.pid} ${settings}`);
    const { status, signal = 0 } = await startWrapper(options);
    report(`ended ${status} ${signal}`);
  } catch (error) {
    logFailure('wrap the shell', error);
    report(`declined ${describe(error)}`);
  }
  process.exit();
}
