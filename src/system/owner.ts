/** Root under `sudo -E` or `su -m` keeps a user's HOME, and must leave nothing there that the user cannot change. */

import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname } from 'node:path';
import { quoted, UserError } from '../errors';
import { attempt, ifPresent } from './attempt';
import { selfCommand, selfFile } from './self';

export interface Owner {
  readonly uid: number;
  readonly gid: number;
}

/** The owner of `home`, if this process is root's and that is someone else's. */
export function otherOwnerOf(home: string | undefined): Owner | undefined {
  if (process.getuid!() !== 0 || !home) return undefined;
  const stat = ifPresent(() => statSync(home));
  if (!stat || stat.uid === 0) return undefined;
  // In a container, root's own home may be a mount with another owner.
  return attempt("find root's home", () => userInfo().homedir) === home ? undefined : stat;
}

/** `path`, or the nearest folder above it that exists, if that is another user's. */
export function foreignPartOf(path: string): string | undefined {
  const owner = ifPresent(() => statSync(path))?.uid;
  if (owner === undefined) return foreignPartOf(dirname(path));
  return owner === process.getuid!() ? undefined : path;
}

/** Runs this command again as `owner`, and returns its status. Some builds of Node refuse to change their own user. */
export function runAgainAs({ uid, gid }: Owner): number {
  const options = { uid, gid, cwd: '/', stdio: 'inherit' } as const;
  for (const path of [process.execPath, selfFile()]) {
    if (spawnSync('/bin/sh', ['-c', '[ -r "$0" ]', path], options).status !== 0)
      throw new UserError(`HOME belongs to another user, who cannot read ${quoted(path)}`);
  }
  const [program, ...script] = selfCommand();
  return spawnSync(program, [...script, ...process.argv.slice(2)], options).status ?? 1;
}
