/** Steady milliseconds. The global `performance` would take longer to load than the first frame to draw. */
export const steadyTime = (): number => process.uptime() * 1000;

/** The least time between two frames. */
const enum Interval {
  /** Half a frame at 60 Hz, so that timer jitter costs a drag no frames. */
  Gesture = 8,
  Output = 16,
  Flood = 40,
}

/** Output up to this size after a key is its echo. More is a redraw that comes in several reads. */
const ECHO_BYTES = 512;
/** How many frames after a key are drawn at once, since a shell may echo one key in a few writes. */
const ECHO_FRAMES = 3;
/** Output beyond this since the last frame is a flood: more than anyone reads, so frames slow down. */
const FLOOD_BYTES = 32 * 1024;

/** A frame counts as no slower than this, so that the pause after it stays short. */
const MAX_COST_MS = 250;

/** Decides when to draw: an echo at once, anything else at a steady pace, and nothing when idle. */
export class Pacer {
  private lastFrame = -Infinity;
  private lastCost = 0;
  /** Whether a frame was asked for since the last one began. */
  private isWanted = false;
  private isClosed = false;
  private echoes = 0;
  private bytes = 0;
  /** Whether the last frame was drawn under a flood. */
  private flooded = false;
  private due: { time: number; cancel(): void } | undefined;

  /** `isMidFrame` says that the last draw left its frame unfinished, and that the next will go on with it. */
  constructor(
    private readonly draw: () => void,
    private readonly isMidFrame = (): boolean => false,
  ) {}

  expectEcho(): void {
    this.echoes = ECHO_FRAMES;
  }

  /** Whether a key was just typed and the last frame is still true. */
  get isReadyForEcho(): boolean {
    return this.echoes > 0 && !this.due;
  }

  afterOutput(bytes: number): void {
    this.isWanted = true;
    this.bytes += bytes;
    if (this.echoes > 0 && this.bytes <= ECHO_BYTES) {
      this.echoes--;
      this.now();
    } else if (!this.due) {
      // A flood's frames take at most half of the time, so a video drops frames and does not fall behind.
      this.schedule(this.flooded ? Math.max(Interval.Flood, 2 * this.lastCost) : Interval.Output, 1);
    }
  }

  /** An image's bytes look like a flood, but it is one thing to see. */
  afterImage(): void {
    this.isWanted = true;
    this.schedule(Math.max(Interval.Gesture, 2 * this.lastCost), 1);
  }

  afterGesture(): void {
    this.isWanted = true;
    this.schedule(Interval.Gesture, 0);
  }

  /** Asks for another turn for the unfinished frame, and for no new one. */
  resume(): void {
    this.schedule(0, 0);
  }

  readonly now = (): void => {
    this.stop();
    if (!this.isMidFrame()) this.beginFrame();
    this.draw();
    this.lastCost = Math.min(steadyTime() - this.lastFrame, MAX_COST_MS);
    // What came while a frame took several turns is not in that frame.
    if (this.isWanted && !this.isMidFrame()) this.afterGesture();
  };

  /** Cancels the pending frame, and schedules no more. */
  close(): void {
    this.isClosed = true;
    this.stop();
  }

  stop(): void {
    this.due?.cancel();
    this.due = undefined;
  }

  private beginFrame(): void {
    this.isWanted = false;
    this.flooded = this.bytes > FLOOD_BYTES;
    this.bytes = 0;
    this.lastFrame = steadyTime();
  }

  /** A `least` delay of 1 ms lets the rest of a redraw arrive, so that half of it is never shown. */
  private schedule(interval: number, least: number): void {
    if (this.isClosed) return;
    const now = steadyTime();
    const time = Math.max(this.lastFrame + interval, now + least);
    if (this.due && this.due.time <= time) return;
    this.stop();
    if (time > now) {
      const timer = setTimeout(this.now, time - now);
      this.due = { time, cancel: () => clearTimeout(timer) };
    } else {
      const immediate = setImmediate(this.now);
      this.due = { time, cancel: () => clearImmediate(immediate) };
    }
  }
}
