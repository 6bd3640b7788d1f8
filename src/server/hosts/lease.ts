import { HEARTBEAT_MS } from '../../constants';
import { steadyTime } from '../../system/pacer';

/** A lender gives a silent server a whole heartbeat, unless the lender is itself ending. */
const TERM_MS = 0.8 * HEARTBEAT_MS;
const TICK_MS = TERM_MS / 2;

const nextCheckPhase = (): Promise<void> => new Promise((done) => setImmediate(done));

/**
 * Whether a lent terminal is still ours. A lender takes it back from a server that is stopped, and says so. But a
 * server that wakes may first meet a timer, its program's output or the user's typing, or be in the middle of a frame.
 */
export class Lease {
  /** All that the lender had said by this time has been read. */
  private renewedAt = steadyTime();
  private readonly ticking = setInterval(() => this.tick(), TICK_MS);

  /** `lapsed` is called by a timer, and so before the event loop polls again. */
  constructor(private readonly lapsed: () => void) {}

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

  end(): void {
    clearInterval(this.ticking);
  }

  private tick(): void {
    const now = steadyTime();
    if (this.hasLapsed) this.lapsed();
    else this.renewedAt = now;
  }
}
