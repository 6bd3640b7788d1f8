/**
 * NODE_OPTIONS is meant for the user's programs. It could cap the wrapper's heap, and a running Node cannot
 * shed it, so the wrapper is started again without it.
 */

import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { Variable } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { type Exit, exitOf, FORWARDED_SIGNALS } from '../system/exit';
import { type Environment } from '../system/proc';
import { selfCommand } from '../system/self';

/** Starts the new process and waits for it. The child writes to descriptor 3 when it changes directory. */
export function relaunchWithoutNodeOptions(argv: readonly string[]): Promise<Exit> {
  const { NODE_OPTIONS, ...rest } = process.env;
  const [file, ...args] = [...selfCommand(), ...argv];
  const child = spawn(file, args, {
    env: { ...rest, [Variable.NodeOptions]: NODE_OPTIONS },
    stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
  });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((done, fail) => {
    child.on('error', fail);
    child.on('exit', (code, signal) => done(exitOf(code ?? 0, signal ? constants.signals[signal] : 0)));
    child.stdio[3]?.on('data', () => ifPresent(() => process.chdir(`/proc/${child.pid}/cwd`)));
  });
}

/** The environment that the first process was given. */
export function withNodeOptionsBack({ [Variable.NodeOptions]: options, ...env }: Environment): Environment {
  return options === undefined ? env : { ...env, NODE_OPTIONS: options };
}
