/**
 * A server that is killed cannot say so. So while its program runs it keeps a note in the runtime folder, and
 * removes that at an orderly end. A note that the next server finds means that a shell was lost.
 */

import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { lossNote } from '../protocol/addresses';
import { attempt, ifPresent } from '../system/attempt';
import { readSmallFile, writeAtomically } from '../system/files';
import { type Runtime } from '../system/runtime';

const MAX_BYTES = 1024;

const note = v.object({
  pid: v.number(),
  boot: v.optional(v.string()),
  /** What ended the server, if the server or its parent saw that. */
  signal: v.optional(v.string()),
});

type Note = v.InferOutput<typeof note>;

const bootId = (): string | undefined =>
  ifPresent(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim());

/** Short enough for the border of a window in an 80-column terminal. */
export const lossMessage = (signal?: string): string =>
  `the last shell was lost: ${signal ? `its server got ${signal}` : 'its server died'}`;

export class LossNote {
  private readonly file: string;
  private isWritten = false;

  constructor(
    private readonly runtime: Runtime,
    name: string,
  ) {
    this.file = lossNote(name);
  }

  /** What to tell of the last server's shell, if it was lost. Ask before `keep`. */
  report(): string | undefined {
    const last = this.read();
    if (!last) return undefined;
    return last.boot === bootId()
      ? lossMessage(last.signal)
      : 'the last shell was lost: the system restarted';
  }

  /** Makes the note this process's. Call it again if the folder may have been deleted. */
  keep(): void {
    const isThere = (): boolean => this.runtime.within((folder) => folder.has(this.file));
    if (this.isWritten && attempt('look for the note of a lost shell', isThere)) return;
    this.write({ pid: process.pid, boot: bootId() });
  }

  /** Records what ended the server `pid`, if the note is still that server's. */
  recordSignal(pid: number, signal: string): void {
    const last = this.read();
    if (last?.pid === pid) this.write({ ...last, signal });
  }

  remove(): void {
    this.runtime.tidy((folder) => folder.remove(this.file));
  }

  private read(): Note | undefined {
    return attempt('read the note of a lost shell', () =>
      this.runtime.within((folder) => {
        if (!folder.has(this.file)) return undefined;
        return v.parse(note, JSON.parse(String(readSmallFile(folder.file(this.file), MAX_BYTES))));
      }),
    );
  }

  private write(content: Note): void {
    attempt('write the note of a lost shell', () => {
      this.runtime.within((folder) => writeAtomically(folder.file(this.file), JSON.stringify(content)));
      this.isWritten = true;
    });
  }
}
