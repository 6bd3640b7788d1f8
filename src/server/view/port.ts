/** A lent terminal: opened here by its device path, or relayed by its lender. */

import { type Size } from '../../core/rect';
import { type Peer, pieces } from '../../protocol/channel';
import { type Offer, type ToClient, type ToServer } from '../../protocol/messages';
import { attempt } from '../../system/attempt';
import { identityOf } from '../../system/proc';
import { Tty, type TtyEvents } from '../../system/tty';

export type Client = Peer<ToServer, ToClient>;

export interface Port {
  readonly size: Size;
  /** Bytes written that the terminal has not taken yet. */
  readonly backlog: number;
  /** Takes the terminal over; until then it is untouched. */
  start(events: TtyEvents): void;
  write(text: string): void;
  /** Passes on what the lender says: relayed input, and a new size. */
  receive(message: ToServer): void;
  /** Resolves once the terminal is the lender's again. One that is `reclaimed` has been in other use since. */
  close(reclaimed?: boolean): Promise<void>;
}

/** A terminal that has stalled for this long loses the rest of its last frame. */
const FLUSH_MS = 300;

function devicePort(path: string, isWrapped: boolean, inPopup: boolean): Port {
  let events: TtyEvents | undefined;
  const forward: TtyEvents = {
    input: (bytes) => events?.input(bytes),
    drained: () => events?.drained(),
    hungUp: () => events?.hungUp(),
  };
  // A wrapper keeps its terminal raw. Only a shell cannot be given back unused input.
  const tty = new Tty(path, forward, !isWrapped && !inPopup);
  return {
    get size() {
      return tty.size;
    },
    get backlog() {
      return tty.backlog;
    },
    start(given) {
      events = given;
      if (!isWrapped) tty.setRaw(true);
      tty.setReading(true);
    },
    write: (text) => tty.write(text),
    receive: () => undefined,
    async close(reclaimed) {
      const started = events !== undefined;
      events = undefined;
      tty.setReading(false);
      const wasMadeRaw = started && !isWrapped;
      if (reclaimed) return wasMadeRaw ? tty.abandon() : tty.close();
      await tty.flush(FLUSH_MS);
      if (wasMadeRaw) tty.setRaw(false);
      tty.close();
    },
  };
}

function relayPort(client: Client, first: Size): Port {
  let size = first;
  let events: TtyEvents | undefined;
  return {
    get size() {
      return size;
    },
    get backlog() {
      return client.backlog;
    },
    start: (given) => void (events = given),
    write: (text) => pieces(text).forEach((bytes) => client.send({ type: 'output', bytes })),
    receive(message) {
      if (message.type === 'resize') size = message.size ?? size;
      if (message.type === 'input') events?.input(message.bytes);
    },
    close: () => Promise.resolve(void (events = undefined)),
  };
}

/** Nothing if the device cannot be opened from here, as after `su`. */
export function openPort(client: Client, { access, cover }: Offer, inPopup: boolean): Port | undefined {
  if (!('path' in access)) return relayPort(client, access);
  if (identityOf(access.path) !== access.identity) return undefined;
  return attempt('open a lent terminal', () => devicePort(access.path, cover !== undefined, inPopup));
}
