import { TURN_MS } from '../../constants';
import { attempt } from '../../system/attempt';
import { steadyTime } from '../../system/pacer';

export interface OutputTaker {
  /** Takes at least a byte, and more while `hasTime`. Returns how many it took. */
  take(data: Buffer, isLast: boolean, hasTime: () => boolean): number;
  /** Whether what it took has left work that must come before more output. */
  isBusy(): boolean;
  /** Does a little of that work. */
  goOn(): void;
  /** Stops and starts the program's output. */
  setReading(isReading: boolean): void;
}

/**
 * Hands on a program's output a turn at a time. A few bytes can ask for a lot of work, so what a turn has no time
 * for waits until keys have been read, and the program waits with it.
 */
export class OutputQueue {
  private readonly waiting: { data: Buffer; readonly isLast: boolean }[] = [];
  private emptied: (() => void) | undefined;

  constructor(private readonly taker: OutputTaker) {}

  /** `data` may be reused once this returns. `isLast` is handed on with each part of it. */
  push(data: Buffer, isLast: boolean): void {
    const wasIdle = this.isIdle;
    const rest = wasIdle ? this.handOn(data, isLast) : data;
    if (rest.length > 0) this.waiting.push({ data: Buffer.from(rest), isLast });
    if (!wasIdle || this.isIdle) return;
    this.taker.setReading(false);
    setImmediate(() => this.takeTurn());
  }

  /** Calls `done` once all that was pushed has been dealt with. */
  end(done: () => void): void {
    if (this.isIdle) done();
    else this.emptied = done;
  }

  private get isIdle(): boolean {
    return this.waiting.length === 0 && !this.taker.isBusy();
  }

  /** Returns what is left. Output that makes the taker throw is dropped, or the program would stay paused. */
  private handOn(data: Buffer, isLast: boolean): Buffer {
    const deadline = steadyTime() + TURN_MS;
    const hasTime = (): boolean => !this.taker.isBusy() && steadyTime() < deadline;
    const taken = attempt("read a program's output", () => this.taker.take(data, isLast, hasTime));
    return data.subarray(taken ?? data.length);
  }

  private takeTurn(): void {
    const [first] = this.waiting;
    if (this.taker.isBusy()) attempt('show an image', () => this.taker.goOn());
    else if (first) first.data = this.handOn(first.data, first.isLast);
    if (first?.data.length === 0) this.waiting.shift();
    if (!this.isIdle) setImmediate(() => this.takeTurn());
    else if (this.emptied) this.emptied();
    else this.taker.setReading(true);
  }
}
