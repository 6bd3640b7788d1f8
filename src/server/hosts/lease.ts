import { HEARTBEAT_MS } from '../../constants';
import { steadyTime } from '../../system/pacer';
import { pause } from '../../system/pause';

/** A lender gives a silent server a whole heartbeat. */
const TERM_MS = 0.8 * HEARTBEAT_MS;
const TICK_MS = TERM_MS / 2;
/** For a wrapper to send what its full socket would not take, which its last word may wait behind. */
const GRACE_MS = 300;

/**
 * Whether a lent terminal is still ours. A lender takes it back from a server that is stopped, and says so. But a
 * server that wakes may first meet a timer, its program's output or the user's typing, or be in the middle of a frame.
 */
export class Lease {
  /** When this process was last known to be reading the lender's messages. */
  private renewedAt = steadyTime();
  private readonly ticking = setInterval(() => this.tick(), TICK_MS);

  /** `lapsed` is called by a timer, and so before the event loop polls again. */
  constructor(private readonly lapsed: () => void) {}

  get hasLapsed(): boolean {
    return steadyTime() - this.renewedAt > TERM_MS;
  }

  /** Resolves at once if it has not lapsed, and otherwise when the lender has been heard out. */
  async renew(): Promise<void> {
    while (this.hasLapsed) {
      const start = steadyTime();
      await pause(GRACE_MS);
      // Timers run before I/O, so let the event loop poll once more.
      await new Promise((done) => setImmediate(done));
      this.renewedAt = start;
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
