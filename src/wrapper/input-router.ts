import { PROBE_MS } from '../constants';
import { Awaited, type Habit, LATE_ANSWER_MS, resemblesAnswer } from '../input/awaited';
import { type Token } from '../input/decoder';
import { type Dialect, type Keystroke, parseKey } from '../input/keys';
import { TokenReader, type TokenSink } from '../input/reader';
import { type Binding } from '../protocol/messages';
import { KITTY_REPORTS_RELEASES } from '../screen/modes';
import { type Pty } from '../system/pty';
import { type Hotkeys } from './hotkeys';
import { type OutputRelay } from './output-relay';

/** While no window shows: gives the terminal's input to the wrapped program, all but the keys that show one. */
export class InputRouter implements TokenSink {
  /** When someone last typed here, or else the wrapper started, in milliseconds since 1970. */
  lastUsed = Date.now() - process.uptime() * 1000;
  readonly reader: TokenReader;
  /** The answers that the last window asked for and did not get. */
  private readonly awaited = new Awaited();
  private habit: Habit = 'unknown';
  private forgetting: NodeJS.Timeout | undefined;
  /** The last key whose press the wrapper consumed, so that its release is consumed too. */
  private held: string | undefined;

  constructor(
    private readonly pty: Pty,
    private readonly relay: OutputRelay,
    private readonly hotkeys: Hotkeys,
    private readonly dialect: Dialect,
    private readonly lender: { show(binding: Binding): void },
  ) {
    this.reader = new TokenReader(this, dialect);
  }

  token(token: Token): void {
    const { kind, bytes } = token;
    if (this.awaited.claim(token)) return;
    if (kind !== 'reply' && bytes !== '\x1b[O') this.lastUsed = Date.now();
    const key = kind === 'key' ? parseKey(bytes, this.dialect) : undefined;
    const binding = key && !this.hidesNestedWindow(key) ? this.hotkeys.bindingFor(key) : undefined;
    const isHeld = key?.phase === 'release' && key.base === this.held;
    if (isHeld) this.held = undefined;
    if (!binding && !isHeld && !this.isLeftOver(token, key)) this.pty.write(bytes);
    if (!binding || key?.phase !== 'press') return;
    this.held = key.base;
    this.lender.show(binding);
  }

  expectsReply(): boolean {
    return this.awaited.pending;
  }

  /** Gives up the unused input and the awaited answers, to a window that takes the terminal. */
  handOver(): { typed: string; awaited: string[] } {
    return { typed: this.reader.takeUnread(), awaited: this.awaited.handOver() };
  }

  /** Takes over the answers that a hidden window still awaited. Those that never come are forgotten. */
  takeOver(awaited: readonly string[]): void {
    this.lastUsed = Date.now();
    this.awaited.expect(awaited);
    clearTimeout(this.forgetting);
    const { pending } = this.awaited;
    if (!pending) this.habit = 'answers';
    this.forgetting = setTimeout(() => this.forget(), pending ? LATE_ANSWER_MS[this.habit] : PROBE_MS);
  }

  private forget(): void {
    if (this.awaited.pending) this.habit = 'unknown';
    this.awaited.handOver();
  }

  /**
   * Whether the key hides a window that the wrapped program shows. It is passed on only once, in case that
   * window has gone without notice, as when a connection drops.
   */
  private hidesNestedWindow({ names, phase }: Keystroke): boolean {
    const { relay } = this;
    if (phase !== 'press' || !names.some((name) => relay.nestedKeys.includes(name))) return false;
    relay.nestedKeys = [];
    return true;
  }

  /** Whether the token is a report that only the window asked for, and was on its way at the hide. */
  private isLeftOver({ kind, bytes }: Token, key: Keystroke | undefined): boolean {
    if (!this.awaited.pending) return false;
    const { mouse, kittyFlags, win32Input } = this.relay.modes;
    if (kind === 'mouse') return mouse === 0;
    if (kind === 'reply') return resemblesAnswer(bytes) && !this.relay.hasAsked;
    return key?.phase === 'release' && !win32Input && !(kittyFlags & KITTY_REPORTS_RELEASES);
  }
}
