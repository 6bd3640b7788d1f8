import { ESCAPE_MS, PASTE_MS, PEER_MS, SEQUENCE_MS } from '../constants';
import { Decoder, type Token } from './decoder';
import { type Dialect } from './keys';

const PATIENCE_MS = { ambiguous: ESCAPE_MS, sequence: SEQUENCE_MS, paste: PASTE_MS };
/** Longer waits while an answer is due: unfinished input is likely its start, and the rest ends the wait. */
const PATIENCE_BEFORE_REPLY_MS = { ambiguous: SEQUENCE_MS, sequence: PEER_MS, paste: PASTE_MS };

export interface TokenSink {
  token(token: Token): void;
  expectsReply(): boolean;
  /** Whether the terminal is left unread for now, so that its silence means nothing. */
  isPaused?(): boolean;
}

/** A decoder with a clock: it gives up on input that stays unfinished. */
export class TokenReader {
  private readonly decoder: Decoder;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly sink: TokenSink,
    dialect?: Dialect,
  ) {
    this.decoder = new Decoder(dialect);
  }

  feed(bytes: string): void {
    this.stopTimer();
    this.decoder.push(bytes);
    for (let token = this.decoder.next(); token; token = this.decoder.next()) this.sink.token(token);
    const { waiting } = this.decoder;
    if (!waiting) return;
    const patience = this.sink.expectsReply() ? PATIENCE_BEFORE_REPLY_MS : PATIENCE_MS;
    const timer = setTimeout(() => {
      if (this.sink.isPaused?.()) this.feed('');
      // Timers run before I/O, so `setImmediate` lets input that came during a busy spell be read first.
      else setImmediate(() => this.expire(timer));
    }, patience[waiting]);
    this.timer = timer;
  }

  /** Takes back all input after the last token. Called from the sink, it ends that `feed`. */
  takeUnread(): string {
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
