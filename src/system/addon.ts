/** Loads the native halves of node-pty and koffi. Their JavaScript halves could not find them inside the binary. */

import { closeSync, mkdirSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, UserError } from '../errors';
import { logFailure } from './log';
import { readPackaged } from './packaged';
import { requireSupportedSystem } from './support';

function open(path: string): unknown {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports;
}

/**
 * Loads a copy through its descriptor, so nobody who can write to `folder` can swap it for another. The descriptor
 * stays open, because the loader would take the next addon with the same path for this one.
 */
function openCopyIn(folder: string, file: string): unknown {
  const path = join(folder, `ftoggle-addon-${Math.random().toString(36).slice(2)}`);
  const fd = openSync(path, 'wx', 0o500);
  try {
    writeFileSync(fd, readPackaged(file));
    return open(`/proc/self/fd/${fd}`);
  } catch (error) {
    closeSync(fd);
    throw error;
  } finally {
    rmSync(path, { force: true });
  }
}

/** An addon loads only from a file, so it is copied for a moment to the first mount that allows exec. */
function openEmbedded(file: string): unknown {
  const { FTOGGLE_RUNTIME_DIR, XDG_RUNTIME_DIR, XDG_CACHE_HOME, HOME } = process.env;
  const cache = XDG_CACHE_HOME || (HOME && join(HOME, '.cache'));
  let failure: unknown;
  for (const folder of [FTOGGLE_RUNTIME_DIR, '/tmp', XDG_RUNTIME_DIR, cache, '/dev/shm', '/var/tmp']) {
    if (!folder) continue;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      return openCopyIn(folder, file);
    } catch (error) {
      logFailure(`load ${file} from ${folder}`, error);
      failure = error;
    }
  }
  throw failure;
}

/** Throws a UserError on a system where ftoggle cannot work. */
export function loadAddon<Exports>(name: 'pty' | 'koffi'): Exports {
  const file = `${name}-${process.arch}.node`;
  requireSupportedSystem();
  try {
    return (STANDALONE ? openEmbedded(file) : open(join(__dirname, file))) as Exports;
  } catch (error) {
    throw new UserError(`cannot load the addon ${file}: ${describe(error)}`);
  }
}
