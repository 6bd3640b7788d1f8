/** A lent terminal: opened here by its device path, or relayed by its lender. */

import { type Size } from '../../core/rect';
import { type Client, pieces } from '../../protocol/channel';
import { type Offer, type ToServer } from '../../protocol/messages';
import { attempt } from '../../system/attempt';
import { identityOf } from '../../system/proc';
import { Tty, type TtyEvents } from '../../system/tty';
import { Lease } from './lease';

export interface LentTerminal {
  readonly size: Size;
  /** Bytes written that the terminal has not taken yet. */
  readonly backlog: number;
  /** Whether it is left alone, because its lender may have taken it back. `drained` follows if not. */
  readonly isPaused: boolean;
  /** The size of the text area in pixels, if the terminal has told its device. */
  pixels(): Size | undefined;
  /** Takes the terminal over; until then it is untouched. */
  start(events: TtyEvents): void;
  write(text: string): void;
  /** Handles the lender's messages about the terminal: relayed input, a new size, and that it took it back. */
  receive(message: ToServer): void;
  /** Resolves once the terminal is given back. If the lender took it back, its settings are left alone. */
  close(): Promise<void>;
}

/** How a host needs its device handled. */
export interface DeviceUse {
  /** The lender keeps the terminal raw itself. */
  readonly isRawAlready: boolean;
  /** Input cannot be handed back, so none is read beyond the key that hides the window. */
  readonly readsByByte: boolean;
}

/** A terminal that has stalled for this long loses the rest of its last frame. */
const FLUSH_MS = 300;

class DeviceTerminal implements LentTerminal {
  private readonly tty: Tty;
  private readonly lease: Lease;
  /** Set from `start` to `close`. */
  private events: TtyEvents | undefined;
  /** What was written while the lease had lapsed. */
  private unsent = '';
  private wasReclaimed = false;

  constructor(
    path: string,
    private readonly use: DeviceUse,
  ) {
    this.tty = new Tty(path, use.readsByByte);
    this.lease = new Lease(() => void this.waitForLender());
  }

  get size(): Size {
    return this.tty.size;
  }

  get backlog(): number {
    return this.tty.backlog;
  }

  get isPaused(): boolean {
    return this.lease.hasLapsed;
  }

  pixels(): Size | undefined {
    return this.tty.pixels;
  }

  start(events: TtyEvents): void {
    if (!this.use.isRawAlready) this.tty.makeRaw();
    this.events = events;
    this.tty.start(events);
  }

  write(text: string): void {
    this.unsent += text;
    if (!this.lease.hasLapsed) this.send();
  }

  receive({ type }: ToServer): void {
    if (type === 'reclaimed') this.wasReclaimed = true;
  }

  async close(): Promise<void> {
    const { tty, lease } = this;
    this.events = undefined;
    tty.stop();
    await lease.renew();
    this.send();
    if (!this.wasReclaimed) await tty.flush(FLUSH_MS);
    await lease.renew();
    lease.end();
    if (!this.wasReclaimed) tty.restore();
    tty.close();
  }

  /** Leaves the terminal alone until it is known to be still ours. */
  private async waitForLender(): Promise<void> {
    this.tty.setReading(false);
    await this.lease.renew();
    this.send();
    if (!this.events) return;
    this.tty.setReading(true);
    this.events.drained();
  }

  private send(): void {
    if (this.unsent !== '' && !this.wasReclaimed) this.tty.write(this.unsent);
    this.unsent = '';
  }
}

class RelayedTerminal implements LentTerminal {
  readonly isPaused = false;
  private events: TtyEvents | undefined;

  constructor(
    private readonly client: Client,
    public size: Size,
  ) {}

  get backlog(): number {
    return this.client.backlog;
  }

  pixels(): undefined {
    return undefined;
  }

  start(events: TtyEvents): void {
    this.events = events;
  }

  write(text: string): void {
    for (const bytes of pieces(text)) this.client.send({ type: 'output', bytes });
  }

  receive(message: ToServer): void {
    if (message.type === 'resize') this.size = message.size ?? this.size;
    if (message.type === 'input') this.events?.input(message.bytes);
  }

  close(): Promise<void> {
    this.events = undefined;
    return Promise.resolve();
  }
}

/** Returns undefined if the server cannot open the device, as after `su`. */
export function openTerminal(client: Client, { access }: Offer, use: DeviceUse): LentTerminal | undefined {
  if (!('path' in access)) return new RelayedTerminal(client, access);
  if (identityOf(access.path) !== access.identity) return undefined;
  return attempt('open a lent terminal', () => new DeviceTerminal(access.path, use));
}
