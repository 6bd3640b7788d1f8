import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { type ReadStream } from 'node:tty';
import { type Size } from '../core/rect';
import { errorCode } from '../errors';
import { ptyAddon } from './addon';
import { attempt } from './attempt';
import { type Exit, exitOf } from './exit';
import { type Launch } from './launch';
import { requireDescriptors } from './limits';
import { logFailure } from './log';
import { startOnPty } from './pty-child';
import { uninheritable } from './spawn';
import { ttyStream } from './tty';
import { Waker } from './waker';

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
/** The descriptors that a pty needs: the master, the slave, and two that libuv may open for the stream. */
const DESCRIPTORS = 4;

/**
 * A program on a pseudo-terminal. node-pty's own class loses the end of an exiting child's output,
 * spins on a child that does not read, and writes through the thread pool.
 */
export class Pty {
  readonly pid: number;
  /** The device that the program sees. */
  readonly path: string;
  /** Bytes written that the program has had no room for. */
  unread = 0;
  readonly master: number;
  /** Held open, or the master would report an error in place of the last output. */
  private readonly slave: number;
  private readonly stream: ReadStream;
  private readonly waker: Waker;
  private readonly queue: string[] = [];
  private retry: NodeJS.Timeout | undefined;
  private open = true;

  constructor(launch: Launch, size: Size, events: PtyEvents) {
    const onExit = (code: number, signal: number): void => {
      const rest = Buffer.allocUnsafe(4096);
      for (let reads = 0; reads < FINAL_READS && this.open; reads++) {
        const length = attempt("read a program's last output", () => readSync(this.master, rest), ['EAGAIN']);
        if (!length) break;
        events.output(rest.subarray(0, length));
      }
      this.hangUp();
      events.exit(exitOf(code, signal));
    };
    // Check before the fork: a failure after it would leave the child with nobody to read its terminal.
    requireDescriptors(DESCRIPTORS);
    const child = startOnPty(launch, size, onExit);
    this.pid = child.pid;
    this.path = child.pty;
    this.master = child.fd;
    this.slave = openSync(child.pty, constants.O_RDWR | constants.O_NOCTTY);
    uninheritable.add(child.fd);
    this.stream = ttyStream(child.fd, (data) => events.output(data));
    this.stream.on('error', (error) => {
      logFailure('read from a program', error);
      this.hangUp();
    });
    this.stream.resume();
    this.waker = new Waker(child.pid);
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
    if (this.open) ptyAddon().resize(this.master, width, height, pixels.width, pixels.height);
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
    uninheritable.delete(this.master);
    closeSync(this.slave);
    this.stream.destroy();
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
