/**
 * The user's NODE_OPTIONS is meant for other programs, and could cap the wrapper's heap. A running Node can neither
 * shed it nor take the options that a wrapper needs, so `ftoggle wrap` starts itself again with those.
 */

import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { Variable } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { type Exit, exitOf, FORWARDED_SIGNALS } from '../system/exit';
import { plainLaunch } from '../system/launch';
import { type Environment } from '../system/proc';
import { residentNodeOptions, selfCommand } from '../system/self';

/** Node has it from 22.15. */
const { execve } = process as { execve?(file: string, args: readonly string[], env: Environment): never };

export const needsRelaunch = (): boolean => (process.env.NODE_OPTIONS ?? '') !== residentNodeOptions();

/** Whether the process that the user started waits as this one's parent. */
export const hasFirstProcess = (): boolean => Variable.NodeOptions in process.env && !execve;

/**
 * Replaces this process where Node can. Otherwise it starts a child and waits for it, and the child writes to
 * descriptor 3 when it changes directory.
 */
export function relaunch(argv: readonly string[], given: Environment): Promise<Exit> {
  const { command, env } = plainLaunch({
    command: [...selfCommand(), ...argv],
    cwd: '',
    env: { ...given, NODE_OPTIONS: residentNodeOptions(), [Variable.NodeOptions]: given.NODE_OPTIONS ?? '' },
  });
  const [file, ...args] = command;
  execve?.(file, command, env);
  const child = spawn(file, args, { env, stdio: ['inherit', 'inherit', 'inherit', 'pipe'] });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((done, fail) => {
    child.on('error', fail);
    child.on('exit', (code, signal) => done(exitOf(code ?? 0, signal ? constants.signals[signal] : 0)));
    child.stdio[3]?.on('data', () => ifPresent(() => process.chdir(`/proc/${child.pid}/cwd`)));
  });
}

/** The environment that the first process was given. */
export function withNodeOptionsBack({ [Variable.NodeOptions]: given, ...env }: Environment): Environment {
  if (given === undefined) return env;
  delete env.NODE_OPTIONS;
  return given === '' ? env : { ...env, NODE_OPTIONS: given };
}
