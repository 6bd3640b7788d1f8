import { HEARTBEAT_MS } from '../../constants';
import { steadyTime } from '../../system/pacer';

/** A lender waits a whole heartbeat before it takes its terminal back, so a shorter silence is safe. */
const TERM_MS = HEARTBEAT_MS / 2;

const nextCheckPhase = (): Promise<void> => new Promise((done) => setImmediate(done));

/**
 * Whether a lent terminal is still ours. A lender takes it back from a server that is stopped, and says so. But
 * a server that wakes may first meet a timer or its program's output, or be in the middle of a frame. Only a
 * write that had begun when the server was stopped gets past this.
 */
export class Lease {
  /** All that the lender had said by this time has been read. */
  private renewedAt = steadyTime();

  get hasLapsed(): boolean {
    return steadyTime() - this.renewedAt > TERM_MS;
  }

  /** Resolves once the lender's messages have been read: the event loop polls between two check phases. */
  async renew(): Promise<void> {
    while (this.hasLapsed) {
      await nextCheckPhase();
      const beforePoll = steadyTime();
      await nextCheckPhase();
      this.renewedAt = beforePoll;
    }
  }
}
