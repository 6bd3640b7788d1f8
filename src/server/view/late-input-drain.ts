import { type Awaited, type Habit, LATE_ANSWER_MS } from '../../input/awaited';
import { type Token } from '../../input/decoder';
import { type Keystroke, parseKey } from '../../input/keys';

/** The wait for a key's release: longer than a key is usually held, shorter than the reach for the next. */
const RELEASE_MS = 150;
/** The pause after which a line that is being dropped counts as given up. */
const TYPING_MS = 700;

/**
 * Keeps reading a terminal that is already restored, until what it owes the window has come: a shell
 * would take a late answer, mouse report or key release for typing.
 */
export class LateInputDrain {
  private release: NodeJS.Timeout | undefined;
  /** Runs while a line is being typed whose start was dropped. Its end must not run by itself. */
  private typing: NodeJS.Timeout | undefined;
  private readonly givingUp: NodeJS.Timeout;

  /** `hidingKey` is the key that hid the window. */
  constructor(
    private readonly awaited: Awaited,
    private readonly habit: Habit,
    private readonly hidingKey: Keystroke | undefined,
    private readonly done: () => void,
  ) {
    if (hidingKey?.mayRelease) this.release = setTimeout(() => this.released(), RELEASE_MS);
    this.givingUp = setTimeout(() => this.finish(), LATE_ANSWER_MS[habit]);
  }

  handle({ kind, bytes }: Token): void {
    const key = kind === 'key' ? parseKey(bytes) : undefined;
    if (key?.phase === 'release') return this.released();
    if (kind === 'mouse' || kind === 'focus' || kind === 'reply' || key?.phase === 'repeat') return;
    if (this.awaited.pending && key && key.name === this.hidingKey?.name) return;
    // A key that was read cannot be handed back. To end the wait for it would give the shell a command without
    // its first letter, and then the answers. So that is done only for Ctrl+C, or if the answers may never come.
    const isWorthWaiting = this.habit === 'answers' && (this.awaited.pending || this.typing !== undefined);
    if (!isWorthWaiting || key?.name === 'ctrl+c') return this.finish();
    if (key?.name === 'enter') return this.stoppedTyping();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.stoppedTyping(), TYPING_MS);
  }

  finishIfNothingIsDue(): void {
    if (!this.release && !this.typing && !this.awaited.pending) this.finish();
  }

  finish(): void {
    for (const timer of [this.release, this.typing, this.givingUp]) clearTimeout(timer);
    this.done();
  }

  private stoppedTyping(): void {
    clearTimeout(this.typing);
    this.typing = undefined;
    this.finishIfNothingIsDue();
  }

  private released(): void {
    clearTimeout(this.release);
    this.release = undefined;
    this.finishIfNothingIsDue();
  }
}
