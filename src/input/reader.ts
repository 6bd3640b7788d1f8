import { ESCAPE_MS, PASTE_MS, SEQUENCE_MS } from '../constants';
import { Decoder, type Token } from './decoder';

/** While an answer is on its way, a lone ESC is more likely its first byte than a key. */
const ESCAPE_BEFORE_REPLY_MS = 250;

export interface TokenSink {
  token(token: Token): void;
  expectsReply(): boolean;
}

/** A decoder with a clock: it gives up on input that stays unfinished. */
export class TokenReader {
  private readonly decoder = new Decoder();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly sink: TokenSink) {}

  feed(bytes: string): void {
    this.stopTimer();
    this.decoder.push(bytes);
    for (let token = this.decoder.next(); token; token = this.decoder.next()) this.sink.token(token);
    const { waiting } = this.decoder;
    if (!waiting) return;
    const ambiguous = this.sink.expectsReply() ? ESCAPE_BEFORE_REPLY_MS : ESCAPE_MS;
    const timer = setTimeout(
      // Timers run before I/O, so after a busy spell the rest may be waiting unread.
      () => setImmediate(() => this.expire(timer)),
      { ambiguous, sequence: SEQUENCE_MS, paste: PASTE_MS }[waiting],
    );
    this.timer = timer;
  }

  /** Takes back all input after the last token. Called from the sink, it ends that `feed`. */
  drain(): string {
    this.stopTimer();
    return this.decoder.drain();
  }

  private stopTimer(): void {
    if (this.timer) clearTimeout(this.timer);
    this.timer = undefined;
  }

  private expire(timer: NodeJS.Timeout): void {
    if (timer !== this.timer) return;
    for (const token of this.decoder.expire()) this.sink.token(token);
  }
}
