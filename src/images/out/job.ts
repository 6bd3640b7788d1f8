import { TURN_MS } from '../../constants';
import { type Work } from '../../screen/picture';
import { steadyTime } from '../../system/pacer';

/** Does a piece of work a turn at a time, so that keys are read in between. */
export class Job<T> {
  private isWaiting = false;

  /** `resume` asks for another call of `advance`. */
  constructor(
    private readonly work: Work<T>,
    private readonly resume: () => void,
  ) {}

  /** The result, if this turn reached it. */
  advance(): T | undefined {
    const deadline = steadyTime() + TURN_MS;
    while (!this.isWaiting) {
      const step = this.work.next();
      if (step.done) return step.value;
      if (step.value) {
        void this.waitFor(step.value);
      } else if (steadyTime() > deadline) {
        this.resume();
        break;
      }
    }
    return undefined;
  }

  private async waitFor(promise: Promise<void>): Promise<void> {
    this.isWaiting = true;
    await promise;
    this.isWaiting = false;
    this.resume();
  }
}
