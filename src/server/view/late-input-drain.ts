import { type Token } from '../../input/decoder';
import { type Keystroke, parseKey } from '../../input/keys';
import { type Probe } from './probe';

/** The wait for a key's release: longer than a key is usually held, shorter than the reach for the next. */
const RELEASE_MS = 150;

/**
 * Keeps reading a terminal that is already restored, until what it owes the window has come: a shell
 * would take a late answer, mouse report or key release for typing. Real typing ends it at once.
 */
export class LateInputDrain {
  private release: NodeJS.Timeout | undefined;

  constructor(
    private readonly probe: Probe,
    key: Keystroke | undefined,
    private readonly done: () => void,
  ) {
    if (key?.mayRelease) this.release = setTimeout(() => this.released(), RELEASE_MS);
  }

  handle({ kind, bytes }: Token): void {
    const key = kind === 'key' ? parseKey(bytes) : undefined;
    if (key?.phase === 'release') return this.released();
    if (kind === 'mouse' || kind === 'focus' || kind === 'reply' || key?.phase === 'repeat') return;
    this.finish();
  }

  check(): void {
    if (!this.release && !this.probe.isWaiting) this.finish();
  }

  finish(): void {
    clearTimeout(this.release);
    this.done();
  }

  private released(): void {
    clearTimeout(this.release);
    this.release = undefined;
    this.check();
  }
}
