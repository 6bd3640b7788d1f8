import { closeSync, readdirSync, readSync, writeSync } from 'node:fs';
import { type ReadStream } from 'node:tty';
import { type Size } from '../core/rect';
import { errorCode } from '../errors';
import { loadAddon } from './addon';
import { attempt } from './attempt';
import { type Exit } from './exit';
import { type Launch, startOnTerminal } from './launch';
import { closeOnExec, foregroundGroup, libc, readSettings, writeSettings } from './libc';
import { requireDescriptors } from './limits';
import { logFailure } from './log';
import { type Termios, withUtf8 } from './termios';
import { ttyStream } from './tty';
import { Waker } from './waker';

interface PtyAddon {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
  resize(fd: number, columns: number, rows: number, pixelWidth: number, pixelHeight: number): void;
}

let addon: PtyAddon | undefined;

/** Throws a UserError on a system where no program could be run on a pty. */
export function requirePtys(): PtyAddon {
  addon ??= loadAddon<PtyAddon>('pty');
  libc();
  return addon;
}

/** Node passes on to its children what it inherited above descriptor 15. */
export function keepInheritedFromChildren(): void {
  for (const fd of readdirSync('/proc/self/fd').map(Number)) {
    // The listing's own descriptor is closed by now.
    if (fd > 2) attempt('mark a descriptor', () => closeOnExec(fd), ['EBADF']);
  }
}

export interface PtyEvents {
  /** The buffer is reused once this returns. */
  output(data: Buffer): void;
  /** Called after the last output. */
  exit(exit: Exit): void;
}

const NO_PIXELS: Size = { width: 0, height: 0 };
/** A master cannot be polled for room, so a full one is retried at growing intervals up to this. */
const MAX_RETRY_MS = 50;
/** All that a pty takes at once. */
const WRITE_SIZE = 64 * 1024;
/** Reads after an exit: enough for all that the kernel holds, yet a bound if a job is left printing. */
const FINAL_READS = 256;
/** The descriptors that a pty needs: the master, the slave, and a margin for starting the child. */
const DESCRIPTORS = 4;

/**
 * A program on a pseudo-terminal. node-pty's own class loses the end of an exiting child's output, spins on a child
 * that does not read, and starts the child before the terminal's settings can be made.
 */
export class Pty {
  readonly pid: number;
  /** The device that the program sees. */
  readonly path: string;
  /** Bytes written that the program has had no room for. */
  unread = 0;
  private readonly master: number;
  /** Held open, or the master would report an error in place of the last output. */
  private readonly slave: number;
  private readonly stream: ReadStream;
  private readonly waker: Waker;
  private readonly queue: string[] = [];
  private retry: NodeJS.Timeout | undefined;
  private open = true;

  /** `pixels` is the whole area. */
  constructor(
    launch: Launch,
    size: Size,
    private readonly events: PtyEvents,
    pixels?: Size,
  ) {
    // Check before the start: a failure after it would leave the child with nobody to read its terminal.
    requireDescriptors(DESCRIPTORS);
    const { master, slave, pty } = requirePtys().open(size.width, size.height);
    this.master = master;
    this.slave = slave;
    this.path = pty;
    try {
      // A child that held the master would prevent a hang-up.
      [master, slave].forEach(closeOnExec);
      const settings = launch.terminalSettings ?? withUtf8(readSettings(slave));
      // A pty has no parity. It takes the rest of a serial line's settings, and glibc reports what it left.
      attempt("make a pty's settings", () => writeSettings(slave, settings), ['EINVAL']);
      this.resize(size, pixels);
      this.pid = startOnTerminal(launch, { fd: slave, path: pty }, (exit) => this.exited(exit));
    } catch (error) {
      [master, slave].forEach((fd) => closeSync(fd));
      throw error;
    }
    this.stream = ttyStream(master, (data) => events.output(data));
    this.stream.on('error', (error) => {
      logFailure('read from a program', error);
      this.hangUp();
    });
    this.stream.resume();
    this.waker = new Waker(this.pid);
  }

  /** The leader of the job in the foreground, or else the program. */
  get foreground(): number {
    const group = this.open && attempt('find the foreground job', () => foregroundGroup(this.master));
    return group || this.pid;
  }

  /** As the program has made them. Undefined after the hang-up. */
  get settings(): Termios | undefined {
    return this.open ? readSettings(this.master) : undefined;
  }

  /** `bytes` is a latin1 string. Nothing is dropped while the program lives. */
  write(bytes: string): void {
    if (!this.open || bytes === '') return;
    const written = this.retry ? 0 : this.tryWrite(bytes);
    this.waker.noteInput(bytes);
    if (written === bytes.length) return;
    this.queue.push(bytes.slice(written));
    this.unread += bytes.length - written;
    this.retry ??= setTimeout(() => this.flush(1), 1);
  }

  /** `pixels` is the whole area. */
  resize({ width, height }: Size, pixels = NO_PIXELS): void {
    if (this.open) requirePtys().resize(this.master, width, height, pixels.width, pixels.height);
  }

  setReading(reading: boolean): void {
    if (reading) this.stream.resume();
    else this.stream.pause();
  }

  /** As when a terminal's window closes: the kernel sends the program SIGHUP. */
  hangUp(): void {
    if (!this.open) return;
    this.open = false;
    clearTimeout(this.retry);
    this.waker.close();
    closeSync(this.slave);
    this.stream.destroy();
  }

  private exited(exit: Exit): void {
    const rest = Buffer.allocUnsafe(4096);
    for (let reads = 0; reads < FINAL_READS && this.open; reads++) {
      const length = attempt("read a program's last output", () => readSync(this.master, rest), ['EAGAIN']);
      if (!length) break;
      this.events.output(rest.subarray(0, length));
    }
    this.hangUp();
    this.events.exit(exit);
  }

  /** Writes what there is room for, and returns how many bytes that was. */
  private tryWrite(bytes: string): number {
    try {
      return writeSync(this.master, bytes, null, 'latin1');
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') return 0;
      logFailure('write to a program', error);
      return bytes.length;
    }
  }

  private flush(waited: number): void {
    const before = this.unread;
    this.retry = undefined;
    for (let chunk = this.queue[0]; chunk !== undefined; chunk = this.queue[0]) {
      const written = this.tryWrite(chunk.slice(0, WRITE_SIZE));
      if (written === 0) {
        const wait = this.unread < before ? 1 : Math.min(2 * waited, MAX_RETRY_MS);
        this.retry = setTimeout(() => this.flush(wait), wait);
        return;
      }
      this.unread -= written;
      if (written < chunk.length) this.queue[0] = chunk.slice(written);
      else this.queue.shift();
    }
  }
}
