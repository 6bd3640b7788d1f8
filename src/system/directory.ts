/** This process's working directory. A path here may hold any bytes: see bytes.ts. */

import { closeSync, openSync } from 'node:fs';
import { attempt } from './attempt';
import { bytesFromText } from './bytes';

/** Opens a directory that may not be readable. */
const O_PATH = 0o10000000;

const openDirectory = (path: string): number => openSync(bytesFromText(path), O_PATH);

/** Node's `chdir` takes only UTF-8, so it is given a descriptor's path. */
function enterAndClose(directory: number): void {
  try {
    process.chdir(`/proc/self/fd/${directory}`);
  } finally {
    closeSync(directory);
  }
}

export const changeDirectory = (path: string): void => enterAndClose(openDirectory(path));

/** Comes back afterwards, even to a directory that has been deleted. An empty `path` is the present one. */
export function inDirectory<T>(path: string, act: () => T): T {
  if (path === '') return act();
  const own = openDirectory('/proc/self/cwd');
  try {
    changeDirectory(path);
    return act();
  } finally {
    attempt('go back to the directory', () => enterAndClose(own));
  }
}
