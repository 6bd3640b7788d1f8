/**
 * One server for each name. The lock is the folder NAME.lock, which holds one file named after its holder.
 * A rename replaces a folder only while that is empty, and a dead holder's name never recurs. So a stale
 * lock is cleared without a race, and without trusting a PID that may have been reused.
 */

import { mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, writeFileSync } from 'node:fs';
import { errorCode } from '../errors';
import { lockfile, lockFolder } from '../protocol/addresses';
import { attempt, ifPresent } from '../system/attempt';
import { writeAtomically } from '../system/files';
import { processInfo } from '../system/proc';
import { type Folder, type Runtime } from '../system/runtime';

/** Returns undefined for a process that has ended. */
function holderName(pid: number): string | undefined {
  const info = processInfo(pid);
  return info && info.state !== 'Z' ? `${pid}-${info.started}` : undefined;
}

const isAlive = (holder: string): boolean => holderName(parseInt(holder)) === holder;

export class Lock {
  private readonly holder = holderName(process.pid)!;
  private readonly lock: string;

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
  ) {
    this.lock = lockFolder(name);
  }

  /**
   * Takes the lock if it can, and says whether it is held. Call again if the folder may have been deleted.
   */
  take(): boolean {
    return this.runtime.within((folder) => {
      if (folder.isForeign(this.lock))
        throw this.runtime.unusable(`another user owns its lock, ${this.lock}`);
      return this.isHeld(folder) || this.contend(folder);
    });
  }

  /** The PID lockfile is for people and scripts to read. Only the holder writes it. */
  writeLockfile(): void {
    this.runtime.within((folder) => {
      const [name, content] = [lockfile(this.name), `${process.pid}\n`];
      if (folder.has(name) && ifPresent(() => readFileSync(folder.file(name), 'utf8')) === content) return;
      folder.remove(name);
      writeAtomically(folder.file(name), content);
    });
  }

  isHeld(folder: Folder): boolean {
    return folder.has(`${this.lock}/${this.holder}`);
  }

  release(folder: Folder): void {
    folder.remove(`${this.lock}/${this.holder}`);
    // The next server may have taken the lock already, and then the folder is not empty.
    attempt('remove the lock', () => rmdirSync(folder.file(this.lock)), ['ENOTEMPTY', 'ENOENT']);
  }

  private contend(folder: Folder): boolean {
    const holders = ifPresent(() => readdirSync(folder.file(this.lock))) ?? [];
    if (holders.some(isAlive)) return false;
    for (const dead of holders) folder.remove(`${this.lock}/${dead}`);
    const draft = `${this.lock}.${this.holder}.tmp`;
    try {
      mkdirSync(folder.file(draft), 0o700);
      writeFileSync(folder.file(`${draft}/${this.holder}`), '');
      renameSync(folder.file(draft), folder.file(this.lock));
      return true;
    } catch (error) {
      if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return false;
      throw error;
    } finally {
      folder.remove(draft);
    }
  }
}
