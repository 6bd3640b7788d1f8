/** One server for each name. */

import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { errorCode } from '../errors';
import { guardAddress } from '../protocol/addresses';
import { dial } from '../protocol/channel';
import { attempt } from '../system/proc';
import { type Runtime } from '../system/runtime';

export function listen(server: Server, address: string): Promise<void> {
  return new Promise((done, fail) => server.once('error', fail).listen(address, done));
}

/**
 * The PID lockfile, behind a guard that the kernel frees when its holder dies. Whoever holds the guard
 * knows that a lockfile is stale without trusting its PID, and no two can be replacing it at once.
 */
export class Lock {
  private constructor(
    private readonly path: string,
    private readonly guard: Server,
  ) {}

  /** Nothing if another server has it. */
  static async take(runtime: Runtime, name: string): Promise<Lock | undefined> {
    const socket = runtime.serverSocket(name);
    const guard = createServer((visitor) => visitor.destroy());
    try {
      await listen(guard, guardAddress(socket));
    } catch (error) {
      if (errorCode(error) === 'EADDRINUSE') return undefined;
      throw error;
    }
    // A server in another network namespace has a guard of its own.
    return (await dial(socket)) ? undefined : new Lock(runtime.lockfile(name), guard);
  }

  /** A client that finds no socket knocks at the guard, and looks again once it is hung up on. */
  onKnock(answer: () => Promise<void>): void {
    this.guard.removeAllListeners('connection').on('connection', (visitor) => {
      visitor.on('error', () => undefined);
      void answer().finally(() => visitor.destroy());
    });
  }

  get isWritten(): boolean {
    return attempt(() => readFileSync(this.path, 'utf8')) === `${process.pid}\n`;
  }

  /** By a hard link, so that the file appears whole. */
  write(): void {
    const draft = `${this.path}.${process.pid}.tmp`;
    writeFileSync(draft, `${process.pid}\n`, { mode: 0o600 });
    rmSync(this.path, { recursive: true, force: true });
    linkSync(draft, this.path);
    rmSync(draft);
  }

  release(): void {
    rmSync(this.path, { force: true });
  }
}
