/** Finds and starts other programs. */

import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { PEER_MS } from '../constants';
import { quoted, UserError } from '../errors';
import { ifPresent, logged } from './attempt';
import { bytesFromText } from './bytes';
import { type Environment } from './proc';

const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin';

function isRunnable(path: string): boolean {
  const file = bytesFromText(path);
  const check = (): boolean => {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  };
  return ifPresent(check) ?? false;
}

export function findProgram(
  name: string,
  env: Readonly<Partial<Environment>>,
  cwd = '/',
): string | undefined {
  const folders = name.includes('/') ? [''] : (env.PATH ?? DEFAULT_PATH).split(':');
  return folders.map((folder) => resolve(cwd, folder, name)).find(isRunnable);
}

/** Finds one of the system's own programs, which a PATH that is still being set up may lack. */
export const findTool = (name: string): string | undefined =>
  findProgram(name, {}) ?? findProgram(name, process.env);

/** `what` says where the name came from: `command`, `shell`. */
export function requireProgram(what: string, name: string, env: Environment, cwd: string): void {
  if (findProgram(name, env, cwd)) return;
  const exists = name.includes('/') && ifPresent(() => statSync(bytesFromText(resolve(cwd, name))));
  throw new UserError(
    `cannot run the ${what} ${quoted(name)}: ${exists ? 'not an executable file' : 'not found'}`,
  );
}

/** A number is one of this process's descriptors. */
type Stream = 'ignore' | 'pipe' | number;

export function start(
  [file, ...args]: readonly [string, ...string[]],
  streams: readonly Stream[],
  options: SpawnOptions = {},
): ChildProcess {
  return spawn(file, args, { cwd: '/', ...options, stdio: [...streams] });
}

/** Runs a program to its end and returns what it printed. Its complaint becomes the error. */
export function output(
  command: readonly [string, ...string[]],
  options: SpawnOptions = {},
  input?: string | Buffer,
): Promise<string> {
  return new Promise((done, fail) => {
    const streams = [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'] as const;
    const child = start(command, streams, { timeout: PEER_MS, ...options });
    const printed = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name]?.setEncoding('utf8').on('data', (text: string) => (printed[name] += text));
    }
    child.stdin?.on('error', logged(`write to ${command[0]}`)).end(input);
    child.on('error', fail).on('close', (status) => {
      if (status === 0) done(printed.stdout);
      else
        fail(
          new UserError(`${command[0]} failed: ${printed.stderr.trim().split('\n')[0] || 'no reason given'}`),
        );
    });
  });
}
