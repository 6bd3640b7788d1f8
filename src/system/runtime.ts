/** The private folder that holds lockfiles and sockets. */

import { lstatSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { MAX_NAME_LENGTH } from '../constants';
import { describe, quoted, UserError } from '../errors';

/** A socket's address holds 108 bytes, and its last must be NUL. */
export const MAX_SOCKET_PATH = 107;
const WRAPPER_SUFFIX = '.wrap';

/** A window's name goes into file names and shell code, so it is kept to what is safe in both. */
export function parseName(text: string): string {
  if (/^\w[\w.-]*$/.test(text) && text.length <= MAX_NAME_LENGTH) return text;
  throw new UserError(
    `${quoted(text)} is not a window name; use up to ${MAX_NAME_LENGTH} letters, digits, '_', '-' and '.', starting with a letter or digit`,
  );
}

export function writeAtomically(path: string, content: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, content, { mode: 0o600 });
  renameSync(draft, path);
}

export class Runtime {
  private constructor(readonly path: string) {}

  /** Not under XDG_RUNTIME_DIR: on WSL that can be missing or shared, and it goes at logout. */
  static open(): Runtime {
    const runtime = new Runtime(
      resolve(process.env.FTOGGLE_RUNTIME_DIR || `/tmp/ftoggle-${process.getuid!()}`),
    );
    runtime.ensure();
    return runtime;
  }

  /** Makes the folder if it is missing, and refuses one that anybody else could get into. */
  ensure(): void {
    let fault: string | undefined;
    try {
      if (!lstatSync(this.path, { throwIfNoEntry: false }))
        mkdirSync(this.path, { recursive: true, mode: 0o700 });
      const stat = lstatSync(this.path);
      if (stat.isSymbolicLink()) fault = 'it is a symlink';
      else if (!stat.isDirectory()) fault = 'it is not a folder';
      else if (stat.uid !== process.getuid!()) fault = 'another user owns it';
      else if ((stat.mode & 0o777) !== 0o700) {
        fault = `${stat.mode & 0o077 ? 'it is open to others' : 'it is not writable'} (chmod 700 mends that)`;
      }
    } catch (error) {
      fault = describe(error);
    }
    if (fault) throw this.unusable(fault);
  }

  file(name: string): string {
    return `${this.path}/${name}`;
  }

  lockfile(name: string): string {
    return this.file(`${name}.pid`);
  }

  serverSocket(name: string): string {
    return this.socket(`${name}.sock`);
  }

  /** `tty` is the terminal that the wrapper gives its shell. */
  wrapperSocket(tty: string): string {
    return this.socket(tty.replace('/dev/', '').replaceAll('/', '-') + WRAPPER_SUFFIX);
  }

  isWrapperSocket(file: string): boolean {
    return file.endsWith(WRAPPER_SUFFIX);
  }

  private socket(name: string): string {
    const path = this.file(name);
    if (Buffer.byteLength(path) > MAX_SOCKET_PATH) throw this.unusable('its path is too long for a socket');
    return path;
  }

  private unusable(fault: string): UserError {
    return new UserError(
      `cannot use the runtime folder ${quoted(this.path)}: ${fault}; FTOGGLE_RUNTIME_DIR chooses another`,
    );
  }
}
