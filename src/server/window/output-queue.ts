import { TURN_MS } from '../../constants';
import { steadyTime } from '../../system/pacer';

export interface OutputTaker {
  /** Takes what it can before the `steadyTime` is `deadline`, and returns how many bytes that was: at least one. */
  take(data: Buffer, isLast: boolean, deadline: number): number;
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
    const isIdle = this.waiting.length === 0;
    const taken = isIdle ? this.taker.take(data, isLast, steadyTime() + TURN_MS) : 0;
    if (taken === data.length) return;
    this.waiting.push({ data: Buffer.from(data.subarray(taken)), isLast });
    if (!isIdle) return;
    this.taker.setReading(false);
    setImmediate(() => this.takeTurn());
  }

  /** Calls `done` once all that was pushed has been taken. */
  end(done: () => void): void {
    if (this.waiting.length === 0) done();
    else this.emptied = done;
  }

  private takeTurn(): void {
    const first = this.waiting[0]!;
    first.data = first.data.subarray(this.taker.take(first.data, first.isLast, steadyTime() + TURN_MS));
    if (first.data.length === 0) this.waiting.shift();
    if (this.waiting.length > 0) setImmediate(() => this.takeTurn());
    else if (this.emptied) this.emptied();
    else this.taker.setReading(true);
  }
}
