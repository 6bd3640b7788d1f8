/** Loads node-pty's native half. Its JavaScript half is not used: see `Pty`. */

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, UserError } from '../errors';
import { readPackaged } from './packaged';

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
  resize(fd: number, columns: number, rows: number, pixelWidth: number, pixelHeight: number): void;
}

const FILE = `pty-${process.arch}.node`;

let addon: PtyAddon | undefined;

function open(path: string): PtyAddon {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports as PtyAddon;
}

/** An addon loads only from a file, so it visits a private folder, on the first mount that allows exec. */
function openEmbedded(): PtyAddon {
  const { FTOGGLE_RUNTIME_DIR, XDG_RUNTIME_DIR, XDG_CACHE_HOME, HOME } = process.env;
  const cache = XDG_CACHE_HOME || (HOME && join(HOME, '.cache'));
  let failure: unknown;
  for (const parent of [FTOGGLE_RUNTIME_DIR, '/tmp', XDG_RUNTIME_DIR, cache, '/dev/shm', '/var/tmp']) {
    let folder: string | undefined;
    try {
      if (!parent) continue;
      mkdirSync(parent, { recursive: true, mode: 0o700 });
      folder = mkdtempSync(join(parent, 'ftoggle-addon-'));
      const path = join(folder, 'pty.node');
      writeFileSync(path, readPackaged(FILE), { mode: 0o500, flag: 'wx' });
      return open(path);
    } catch (error) {
      failure = error;
    } finally {
      if (folder) rmSync(folder, { recursive: true, force: true });
    }
  }
  throw failure;
}

export function ptyAddon(): PtyAddon {
  try {
    return (addon ??= STANDALONE ? openEmbedded() : open(join(__dirname, FILE)));
  } catch (error) {
    throw new UserError(`cannot load the pseudo-terminal addon: ${describe(error)}`);
  }
}
