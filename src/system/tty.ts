import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { FALLBACK_SCREEN } from '../constants';
import { type Size } from '../core/rect';
import { attempt, ifPresent } from './attempt';

/** More than a pty gives in one read, so each turn of the event loop reads once and input gets its turn. */
const readBuffer = Buffer.allocUnsafeSlow(64 * 1024);
const oneByte = readBuffer.subarray(0, 1);

/** A tty stream that reads into one shared buffer: `onData` must be done with it when it returns. */
export function ttyStream(
  fd: number,
  onData: (data: Buffer) => void,
  byByte = (): boolean => false,
): ReadStream {
  const onread = {
    buffer: (): Buffer => (byByte() ? oneByte : readBuffer),
    callback(length: number): boolean {
      onData(readBuffer.subarray(0, length));
      return true;
    },
  };
  return new ReadStream(fd, { onread } as object);
}

interface Handle {
  readonly fd: number;
  getWindowSize(size: number[]): number;
}

export interface TtyEvents {
  input(bytes: string): void;
  /** The terminal took all that was written. */
  drained(): void;
  hungUp(): void;
}

/** Input that comes this fast for this long is a paste, and is no longer read a byte at a time. */
const BURST = { bytes: 2048, gapMs: 50 };

/** A real terminal, opened for non-blocking reads and writes. It is not read until `start`. */
export class Tty {
  private readonly fd: number;
  private readonly stream: ReadStream;
  private readonly handle: Handle;
  private readonly streamFd: number;
  private events: TtyEvents | undefined;
  private burst = 0;
  private lastRead = 0;
  private closed = false;

  /** With `byByte`, input is read no further than it is used, so the rest stays for the next reader. */
  constructor(path: string, byByte = false) {
    this.fd = openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    try {
      const onData = (data: Buffer): void => this.events?.input(data.toString('latin1'));
      this.stream = ttyStream(this.fd, onData, () => byByte && !this.isBursting());
    } catch (error) {
      closeSync(this.fd);
      throw error;
    }
    this.handle = (this.stream as unknown as { _handle: Handle })._handle;
    this.streamFd = this.handle.fd;
    const hungUp = (): void => this.events?.hungUp();
    this.stream.on('error', hungUp).on('end', hungUp);
  }

  start(events: TtyEvents): void {
    this.events = events;
    this.setReading(true);
  }

  stop(): void {
    this.events = undefined;
    this.setReading(false);
  }

  get size(): Size {
    const size: number[] = [];
    if (!this.stream.destroyed) this.handle.getWindowSize(size);
    const [width, height] = size;
    return width && height ? { width, height } : FALLBACK_SCREEN;
  }

  /** Bytes written that the terminal has not taken yet. */
  get backlog(): number {
    return this.stream.writableLength;
  }

  /** Never blocks. `data` may be reused once this returns. */
  write(data: string | Uint8Array): void {
    if (this.stream.destroyed) return;
    // Try a direct write first: the terminal nearly always has room, and the stream would only slow an echo.
    const written = this.backlog > 0 ? 0 : this.tryWrite(data);
    if (written < Buffer.byteLength(data))
      this.stream.write(Buffer.from(data).subarray(written), this.drained);
  }

  setRaw(raw: boolean): void {
    if (!this.stream.destroyed) this.stream.setRawMode(raw);
  }

  setReading(reading: boolean): void {
    if (reading) this.stream.resume();
    else this.stream.pause();
  }

  /** Resolves when the terminal has taken everything, is gone, or has stalled for `patience`. */
  flush(patience?: number): Promise<void> {
    if (this.backlog === 0 || this.stream.destroyed) return Promise.resolve();
    return new Promise((done) => {
      const timer = patience === undefined ? undefined : setTimeout(done, patience);
      this.stream.write('', () => {
        clearTimeout(timer);
        done();
      });
    });
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.events = undefined;
    // libuv reopens the device and leaves the first descriptor open, which would keep a tmux popup up.
    if (this.streamFd !== this.fd) closeSync(this.fd);
    this.stream.destroy();
  }

  /** Closes the terminal, and leaves its settings as its present user made them. */
  abandon(): void {
    // libuv may put its saved settings back on closing. A second handle saves the present ones, and goes last.
    const keeper = attempt('reopen the terminal', () => new Tty(`/proc/self/fd/${this.fd}`));
    keeper?.setRaw(true);
    this.setRaw(false);
    this.close();
    keeper?.setRaw(false);
    keeper?.close();
  }

  private readonly drained = (): void => {
    if (this.backlog === 0) this.events?.drained();
  };

  /** Returns how many bytes were written. EIO is a hang-up, which the stream reports. */
  private tryWrite(data: string | Uint8Array): number {
    return attempt('write to the terminal', () => writeSync(this.fd, data as string), ['EAGAIN', 'EIO']) ?? 0;
  }

  private isBursting(): boolean {
    const now = Date.now();
    this.burst = now - this.lastRead < BURST.gapMs ? this.burst + 1 : 0;
    this.lastRead = now;
    return this.burst > BURST.bytes;
  }
}

/** After `su` the device is another user's, and only /dev/tty opens it. */
export function openOwnTerminal<T>(path: string, open: (path: string) => T): T {
  return ifPresent(() => open(path)) ?? open('/dev/tty');
}
