import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { FALLBACK_SCREEN } from '../constants';
import { type Size } from '../core/rect';
import { attempt, ifPresent } from './attempt';
import { readSettings, windowSize, writeSettings } from './libc';
import { type Termios, withRawInput } from './termios';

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

export interface TtyEvents {
  input(bytes: string): void;
  /** The terminal took all that was written. */
  drained(): void;
  hungUp(): void;
}

/** Input that comes this fast for this long is a paste, and is no longer read a byte at a time. */
const BURST = { bytes: 2048, gapMs: 50 };

/** Without O_NONBLOCK, a serial line would wait for its carrier. */
const openDevice = (path: string): number =>
  openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);

const ifKnown = (size: Size | undefined): Size | undefined => (size?.width && size.height ? size : undefined);

interface Measures {
  readonly size: Size;
  /** The size of the text area, if the terminal has told its device. */
  readonly pixels: Size | undefined;
}

export function measureTerminal(fd: number): Measures {
  const { cells, pixels } = windowSize(fd);
  return { size: ifKnown(cells) ?? FALLBACK_SCREEN, pixels: ifKnown(pixels) };
}

/** A real terminal, opened for non-blocking reads and writes. It is not read until `start`. */
export class Tty {
  private readonly fd: number;
  private readonly stream: ReadStream;
  /** Whether libuv opened the device again for the stream, and so will not close `fd`. */
  private readonly isReopened: boolean;
  /** The settings before `makeRaw`. */
  private original: Termios | undefined;
  private events: TtyEvents | undefined;
  private burst = 0;
  private lastRead = 0;
  private closed = false;

  /** With `byByte`, input is read no further than it is used, so the rest stays for the next reader. */
  constructor(
    readonly path: string,
    byByte = false,
    open = openDevice,
  ) {
    this.fd = open(path);
    try {
      const onData = (data: Buffer): void => this.events?.input(data.toString('latin1'));
      this.stream = ttyStream(this.fd, onData, () => byByte && !this.isBursting());
    } catch (error) {
      closeSync(this.fd);
      throw error;
    }
    this.isReopened = (this.stream as unknown as { _handle: { fd: number } })._handle.fd !== this.fd;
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
    return this.onDevice('measure', measureTerminal)?.size ?? FALLBACK_SCREEN;
  }

  get pixels(): Size | undefined {
    return this.onDevice('measure', measureTerminal)?.pixels;
  }

  get settings(): Termios | undefined {
    return this.onDevice('read the settings of', readSettings);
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

  makeRaw(change = withRawInput): void {
    this.original ??= this.settings;
    if (this.original) this.apply(change(this.original));
  }

  /** Undoes `makeRaw`. Closing does not, since the terminal may have another user by then. */
  restore(): void {
    if (this.original) this.apply(this.original);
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
    // A descriptor that stayed open would keep a tmux popup up.
    if (this.isReopened) closeSync(this.fd);
    this.stream.destroy();
  }

  private apply(settings: Termios): void {
    this.onDevice('change the settings of', (fd) => writeSettings(fd, settings));
  }

  /** Returns undefined once the terminal is closed or has hung up. */
  private onDevice<T>(verb: string, act: (fd: number) => T): T | undefined {
    return this.stream.destroyed ? undefined : attempt(`${verb} the terminal`, () => act(this.fd), ['EIO']);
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

export const openOwnDevice = (path: string): number => openOwnTerminal(path, openDevice);

export const ownTty = (path: string): Tty => new Tty(path, false, openOwnDevice);

/** Returns undefined if the terminal is gone, or is another user's. */
export function settingsOf(path: string): Termios | undefined {
  return ifPresent(() => {
    const fd = openDevice(path);
    try {
      return readSettings(fd);
    } finally {
      closeSync(fd);
    }
  });
}
