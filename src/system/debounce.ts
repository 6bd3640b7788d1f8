/** Runs `act` once calls have paused for `quietMs`, and at least every `longestMs` while they go on. */
export class Debounce {
  private timer: NodeJS.Timeout | undefined;
  private deadline = 0;

  constructor(
    private readonly act: () => void,
    private readonly quietMs: number,
    private readonly longestMs = quietMs,
  ) {}

  touch(): void {
    if (!this.timer) {
      this.deadline = Date.now() + this.longestMs;
      this.timer = setTimeout(() => this.flush(), this.quietMs);
    } else if (this.longestMs > this.quietMs && Date.now() + this.quietMs <= this.deadline) {
      this.timer.refresh();
    }
  }

  /** Runs `act` at once if a run is pending. */
  flush(): void {
    if (!this.timer) return;
    this.cancel();
    this.act();
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
