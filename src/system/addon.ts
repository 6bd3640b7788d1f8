/** Loads node-pty's native half. Its JavaScript half is not used: see `Pty`. */

import { closeSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, UserError } from '../errors';
import { logFailure } from './log';
import { readPackaged } from './packaged';
import { requireSupportedSystem } from './support';

export interface PtyAddon {
  fork(
    file: string,
    args: readonly string[],
    env: readonly string[],
    cwd: string,
    columns: number,
    rows: number,
    uid: -1,
    gid: -1,
    utf8: boolean,
    helperPath: '',
    onExit: (code: number, signal: number) => void,
  ): { fd: number; pid: number; pty: string };
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
  resize(fd: number, columns: number, rows: number, pixelWidth: number, pixelHeight: number): void;
}

const FILE = `pty-${process.arch}.node`;

let addon: PtyAddon | undefined;

function open(path: string): PtyAddon {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports as PtyAddon;
}

/** Loads a copy through its descriptor, so nobody who can write to `folder` can swap it for another. */
function openCopyIn(folder: string): PtyAddon {
  const path = join(folder, `ftoggle-addon-${Math.random().toString(36).slice(2)}`);
  const fd = openSync(path, 'wx', 0o500);
  try {
    writeFileSync(fd, readPackaged(FILE));
    return open(`/proc/self/fd/${fd}`);
  } finally {
    closeSync(fd);
    rmSync(path, { force: true });
  }
}

/** An addon loads only from a file, so it is copied for a moment to the first mount that allows exec. */
function openEmbedded(): PtyAddon {
  const { FTOGGLE_RUNTIME_DIR, XDG_RUNTIME_DIR, XDG_CACHE_HOME, HOME } = process.env;
  const cache = XDG_CACHE_HOME || (HOME && join(HOME, '.cache'));
  let failure: unknown;
  for (const folder of [FTOGGLE_RUNTIME_DIR, '/tmp', XDG_RUNTIME_DIR, cache, '/dev/shm', '/var/tmp']) {
    if (!folder) continue;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return openCopyIn(folder);
    } catch (error) {
      logFailure(`load the addon from ${folder}`, error);
      failure = error;
    }
  }
  throw failure;
}

/** Throws a UserError on a system where ftoggle cannot work. */
export function ptyAddon(): PtyAddon {
  if (addon) return addon;
  requireSupportedSystem();
  try {
    addon = STANDALONE ? openEmbedded() : open(join(__dirname, FILE));
    return addon;
  } catch (error) {
    throw new UserError(`cannot load the pseudo-terminal addon: ${describe(error)}`);
  }
}
