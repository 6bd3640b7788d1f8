import { PROBE_MS } from '../../constants';
import { type Awaited, LATE_ANSWER_MS } from '../../input/awaited';
import { type Token } from '../../input/decoder';
import { type Keystroke, parseKey } from '../../input/keys';

/** The wait for a key's release: longer than a key is usually held, shorter than the reach for the next. */
const RELEASE_MS = 150;

/** Whether a terminal has answered queries before. Only that tells a stalled link from one that never will. */
export type Habit = 'answers' | 'silent' | 'unknown';

/**
 * Keeps reading a terminal that is already restored, until what it owes the window has come: a shell
 * would take a late answer, mouse report or key release for typing.
 */
export class LateInputDrain {
  private release: NodeJS.Timeout | undefined;
  private readonly givingUp: NodeJS.Timeout;

  /** `hidingKey` is the key that hid the window. */
  constructor(
    private readonly awaited: Awaited,
    private readonly habit: Habit,
    private readonly hidingKey: Keystroke | undefined,
    private readonly done: () => void,
  ) {
    if (hidingKey?.mayRelease) this.release = setTimeout(() => this.released(), RELEASE_MS);
    this.givingUp = setTimeout(() => this.finish(), habit === 'silent' ? PROBE_MS : LATE_ANSWER_MS);
  }

  handle({ kind, bytes }: Token): void {
    const key = kind === 'key' ? parseKey(bytes) : undefined;
    if (key?.phase === 'release') return this.released();
    if (kind === 'mouse' || kind === 'focus' || kind === 'reply' || key?.phase === 'repeat') return;
    if (!this.outlasts(key)) this.finish();
  }

  check(): void {
    if (!this.release && !this.awaited.pending) this.finish();
  }

  finish(): void {
    clearTimeout(this.release);
    clearTimeout(this.givingUp);
    this.done();
  }

  /**
   * A key that was read cannot be handed back. Ending the wait for it would give the shell a command without its
   * first letter, and then the answers. So that is done only for Ctrl+C, or if the answers may never come.
   */
  private outlasts(key: Keystroke | undefined): boolean {
    if (!this.awaited.pending || key?.name === 'ctrl+c') return false;
    const isPressedAgain = key !== undefined && key.name === this.hidingKey?.name;
    return this.habit === 'answers' || isPressedAgain;
  }

  private released(): void {
    clearTimeout(this.release);
    this.release = undefined;
    this.check();
  }
}
