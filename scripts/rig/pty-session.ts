import assert from 'node:assert';
import { readSync, writeSync } from 'node:fs';
import { type IPty, spawn } from 'node-pty';
import { attempt } from '../../src/system/attempt';
import { type Home } from './home';
import { eventually } from './poll';

export interface PtyOptions {
  readonly command?: readonly string[];
  readonly columns?: number;
  readonly rows?: number;
  readonly env?: Record<string, string>;
}

/** What node-pty's class has on Linux besides its interface. */
type UnixPty = IPty & { readonly fd: number; destroy(): void; on(event: 'end', listener: () => void): void };

/** What a pty that has hung up still holds. A read past that fails. */
function readRest(fd: number, onData: (data: Buffer) => void): void {
  for (;;) {
    const buffer = Buffer.alloc(4096);
    const length = attempt('read a pty', () => readSync(fd, buffer), ['EIO', 'EAGAIN']);
    if (!length) return;
    onData(buffer.subarray(0, length));
  }
}

/** A program on a real pty, which ends with its home. */
export class PtySession {
  readonly pty: UnixPty;
  exit: { exitCode: number; signal?: number } | undefined;
  private unsent = Buffer.alloc(0);
  private closed = false;

  constructor(home: Home, options: PtyOptions, onData: (data: Buffer) => void) {
    const { command = ['bash'], columns = 100, rows = 30 } = options;
    const env = { ...home.env, ...options.env };
    this.pty = spawn(command[0]!, command.slice(1), {
      cols: columns,
      rows,
      cwd: home.dir,
      env,
      encoding: null,
    }) as UnixPty;
    this.pty.onData((data) => onData(data as unknown as Buffer));
    // libuv takes a hang-up for the end of the stream, even with output unread.
    this.pty.on('end', () => readRest(this.pty.fd, onData));
    this.pty.onExit((exit) => (this.exit = exit));
    home.cleanups.push(() => this.close());
  }

  send(keys: string | Buffer): void {
    const wasIdle = this.unsent.length === 0;
    this.unsent = Buffer.concat([this.unsent, Buffer.from(keys)]);
    if (wasIdle) this.flush();
  }

  /** As when a terminal's window is closed. */
  async close(): Promise<void> {
    this.closed = true;
    this.pty.resume();
    if (!this.exit) this.pty.destroy();
    await eventually(() => assert(this.exit), 5000).catch(() => this.pty.kill('SIGKILL'));
  }

  /** node-pty's own writes go through the thread pool, and can land after the pty is closed. */
  private flush(): void {
    if (this.closed || this.exit) return;
    try {
      this.unsent = this.unsent.subarray(writeSync(this.pty.fd, this.unsent));
    } catch {
      // Full for now.
    }
    if (this.unsent.length > 0) setTimeout(() => this.flush(), 1);
  }
}
