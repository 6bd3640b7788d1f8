import { SYNCHRONIZED_OUTPUT } from '../../screen/modes';
import { Debounce } from '../../system/debounce';

const BEGIN_UPDATE = Buffer.from(`\x1b[?${SYNCHRONIZED_OUTPUT}h`);
/** A pty gives up to 4095 bytes at once, so after a read this long more is usually waiting. */
const FULL_READ = 4000;
const HOLD_MS = 4;

/**
 * Cuts a program's output where its last synchronized update begins. Keeping the picture from before an update
 * costs a copy of the screen, which is needed only if a frame can be drawn before that update ends.
 */
export class UpdateSplitter {
  private held: Buffer | undefined;
  private readonly holding = new Debounce(() => this.push(Buffer.alloc(0)), HOLD_MS);

  /** `take` gets all the output in order. A frame is seldom drawn inside an update, but after a piece that `isLast`. */
  constructor(private readonly take: (data: Buffer, isLast: boolean) => void) {}

  push(read: Buffer): void {
    const data = this.held ? Buffer.concat([this.held, read]) : read;
    const lastUpdate = data.lastIndexOf(BEGIN_UPDATE);
    this.held = undefined;
    if (lastUpdate <= 0) {
      if (data.length > 0) this.take(data, true);
      return;
    }
    this.take(data.subarray(0, lastUpdate), false);
    if (read.length < FULL_READ) return this.take(data.subarray(lastUpdate), true);
    // In a flood the update waits for the next read, which most likely has its end.
    this.held = Buffer.from(data.subarray(lastUpdate));
    this.holding.touch();
  }

  flush(): void {
    this.holding.flush();
  }
}
