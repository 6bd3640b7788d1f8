/** The private folder that holds lockfiles and sockets. */

import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
} from 'node:fs';
import { resolve } from 'node:path';
import { MAX_NAME_LENGTH } from '../constants';
import { describe, errorCode, quoted, UserError } from '../errors';
import { attempt } from './attempt';

/** A socket's address holds 108 bytes, and its last must be NUL. */
export const MAX_SOCKET_PATH = 107;

/** A window's name goes into file names and shell code, so it is kept to what is safe in both. */
export const isName = (text: string): boolean => /^\w[\w.-]*$/.test(text) && text.length <= MAX_NAME_LENGTH;

export function parseName(text: string): string {
  if (isName(text)) return text;
  throw new UserError(
    `${quoted(text)} is not a window name; use up to ${MAX_NAME_LENGTH} letters, digits, '_', '-' and '.', starting with a letter or digit`,
  );
}

/** The runtime folder, open and checked. Its paths go through the descriptor, so it cannot be swapped. */
export class Folder {
  readonly path: string;

  constructor(readonly fd: number) {
    this.path = `/proc/self/fd/${fd}`;
  }

  file(name: string): string {
    return `${this.path}/${name}`;
  }

  /** Whether the file is there and is this user's. */
  has(name: string): boolean {
    return this.ownerOf(name) === process.getuid!();
  }

  /** Whether another user owns the file, which may date from a time when the folder was open to others. */
  isForeign(name: string): boolean {
    return (this.ownerOf(name) ?? process.getuid!()) !== process.getuid!();
  }

  list(): string[] {
    return readdirSync(this.path);
  }

  remove(name: string): void {
    // Most names are absent, and Node takes a millisecond or two to load its remover.
    if (this.ownerOf(name) === undefined) return;
    rmSync(this.file(name), { recursive: true, force: true });
  }

  close(): void {
    closeSync(this.fd);
  }

  private ownerOf(name: string): number | undefined {
    return lstatSync(this.file(name), { throwIfNoEntry: false })?.uid;
  }
}

function openPrivate(path: string): Folder {
  const fd = openSync(path, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
  const { uid, mode } = fstatSync(fd);
  if (uid === process.getuid!() && (mode & 0o777) === 0o700) return new Folder(fd);
  closeSync(fd);
  throw new UserError('it is not private');
}

function faultOf(path: string): string | undefined {
  const stat = attempt('look at the runtime folder', () => lstatSync(path));
  if (!stat) return undefined;
  if (stat.isSymbolicLink()) return 'it is a symlink';
  if (!stat.isDirectory()) return 'it is not a folder';
  if (stat.uid !== process.getuid!()) return 'another user owns it';
  if ((stat.mode & 0o777) === 0o700) return undefined;
  return `${stat.mode & 0o077 ? 'it is open to others' : 'it is not writable'} (chmod 700 mends that)`;
}

/** A cleaner may delete the folder and anyone may make it anew, so it is opened and checked for each use. */
export class Runtime {
  /** The path for messages and other processes. Files are reached only through `enter` and `within`. */
  readonly path: string;

  /** The default avoids XDG_RUNTIME_DIR: on WSL that can be missing or shared, and it goes at logout. */
  constructor(path = process.env.FTOGGLE_RUNTIME_DIR) {
    this.path = resolve(path || `/tmp/ftoggle-${process.getuid!()}`);
  }

  /** Makes the folder if it is missing, and refuses one that anybody else could get into. */
  enter(): Folder {
    try {
      try {
        return openPrivate(this.path);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') throw error;
      }
      mkdirSync(this.path, { recursive: true, mode: 0o700 });
      return openPrivate(this.path);
    } catch (error) {
      throw this.unusable(faultOf(this.path) ?? describe(error));
    }
  }

  /** `act` must be done with the folder when it returns. */
  within<T>(act: (folder: Folder) => T): T {
    const folder = this.enter();
    try {
      return act(folder);
    } finally {
      folder.close();
    }
  }

  /** Throws a UserError if the folder cannot be used. */
  check(): void {
    this.enter().close();
  }

  /** Why the folder cannot be used, in words. Undefined if it can. */
  fault(): string | undefined {
    try {
      this.check();
      return undefined;
    } catch (error) {
      return describe(error);
    }
  }

  /** Runs `act` for a process that is ending: it neither makes a missing folder nor throws. */
  tidy(act: (folder: Folder) => void): void {
    const tidyIfPresent = (): void => {
      if (lstatSync(this.path, { throwIfNoEntry: false })) this.within(act);
    };
    attempt('tidy the runtime folder', tidyIfPresent);
  }

  unusable(fault: string): UserError {
    return new UserError(
      `cannot use the runtime folder ${quoted(this.path)}: ${fault}; FTOGGLE_RUNTIME_DIR chooses another`,
    );
  }
}
