import { HEARTBEAT_MS } from '../constants';
import { type Size } from '../core/rect';
import { describe, NO_ANSWER } from '../errors';
import { kindOf } from '../protocol/addresses';
import { pieces } from '../protocol/channel';
import { type Caller, type Done, type Open, type ToClient, type ToServer } from '../protocol/messages';
import { log, logFailure } from '../system/log';
import { lossMessage } from './loss-note';
import { type ServerChannel } from './servers';

export interface Outcome extends Omit<Done, 'type'> {
  /** What to write to the terminal. Absent if the server never touched it. */
  readonly restore: string | undefined;
  readonly error?: string;
}

export interface Lender {
  /** A connection to that window's server, which may have to be started. */
  connect(name: string): Promise<ServerChannel>;
  /** The request's caller, if it is better known once there is a connection. */
  caller?(): Caller;
  /** Begins to pass the terminal's input to `Loan.send`, and returns the terminal's size. */
  startRelaying(): Size;
  /** Receives `output` for a relayed terminal, and `input` and `facts` for a covered program. */
  message(message: ToClient): void;
  /** Told of the bytes that would restore the terminal, whenever they change. */
  restoreChanged?(bytes: string): void;
  drained?(): void;
  ended(outcome: Outcome): void;
}

/** How often to connect, since a server that was just ending hangs up without an answer. */
const MAX_ATTEMPTS = 3;

/** One request to show a window. It always ends, and says what restores the terminal. */
export class Loan {
  private channel: ServerChannel | undefined;
  /** Messages queued until there is a connection. */
  private readonly unsent: ToServer[] = [];
  private restore: string | undefined;
  private heartbeat: NodeJS.Timeout | undefined;
  private unanswered = false;
  private attempts = 0;
  private over = false;

  constructor(
    private readonly name: string,
    private request: Open,
    private readonly lender: Lender,
  ) {
    void this.open();
  }

  get backlog(): number {
    return this.channel?.backlog ?? 0;
  }

  send(message: ToServer): void {
    const parts =
      'bytes' in message ? pieces(message.bytes).map((bytes) => ({ ...message, bytes })) : [message];
    for (const part of parts) {
      if (this.channel) this.channel.send(part);
      else this.unsent.push(part);
    }
  }

  /** Takes the terminal back without the server's help. */
  reclaim(error?: string): void {
    log('the lender takes its terminal back');
    this.channel?.send({ type: 'reclaimed' });
    // A server that has drawn must read that. One that has not must find the lender gone, or it would show late.
    if (this.restore === undefined) this.channel?.close();
    else this.channel?.end();
    this.end({ error });
  }

  private async open(): Promise<void> {
    let channel: ServerChannel;
    try {
      channel = await this.lender.connect(this.name);
    } catch (error) {
      logFailure('reach the server', error);
      return this.end({ error: describe(error) });
    }
    if (this.over) return;
    this.channel = channel;
    this.request = { ...this.request, caller: this.lender.caller?.() ?? this.request.caller };
    channel.listen({
      message: (message) => this.receive(message),
      drained: () => this.lender.drained?.(),
      closed: (fault) => this.closed(fault?.message),
    });
    for (const message of [this.request, ...this.unsent.splice(0)]) channel.send(message);
    // Timers run before I/O, so `setImmediate` lets a pong be read first if this process was held up.
    this.heartbeat ??= setInterval(() => setImmediate(() => this.beat()), HEARTBEAT_MS);
  }

  /** Reclaims the terminal if a ping goes unanswered, since no key can hide a hung server's window. */
  private beat(): void {
    if (this.over) return;
    if (this.unanswered) return this.reclaim(NO_ANSWER);
    this.unanswered = true;
    this.send({ type: 'ping' });
  }

  private receive(message: ToClient): void {
    this.unanswered = false;
    const { offer } = this.request;
    if (message.type === 'restore') this.keepRestore(message.bytes);
    else if (message.type === 'done') this.end(message);
    else if (message.type === 'error') this.end({ error: message.text });
    else if (message.type !== 'relay' || !offer) this.lender.message(message);
    else {
      try {
        this.request = { ...this.request, offer: { ...offer, access: this.lender.startRelaying() } };
        this.send(this.request);
      } catch (error) {
        this.reclaim(`cannot open the terminal: ${describe(error)}`);
      }
    }
  }

  private keepRestore(bytes: string): void {
    this.restore = bytes;
    this.lender.restoreChanged?.(bytes);
  }

  private closed(fault: string | undefined): void {
    this.channel = undefined;
    if (this.over) return;
    const hasDrawn = this.restore !== undefined;
    if (fault) this.end({ error: fault });
    // A run is its own server, and its caller reports its death.
    else if (hasDrawn && kindOf(this.name) === 'lasting') this.end({ loss: lossMessage() });
    else if (!hasDrawn && ++this.attempts < MAX_ATTEMPTS) void this.open();
    else this.end({ error: 'the server ended unexpectedly' });
  }

  private end(outcome: Omit<Outcome, 'restore'>): void {
    if (this.over) return;
    this.over = true;
    clearInterval(this.heartbeat);
    // A window that never drew has not used the input that came with the offer.
    const rest = this.restore === undefined ? this.request.offer?.cover?.typed : undefined;
    this.lender.ended({ rest, ...outcome, restore: this.restore });
  }
}
