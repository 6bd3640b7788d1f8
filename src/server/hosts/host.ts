/** A host is where a window shows: a plain shell, a wrapper or tmux. `Host` covers all that differs. */

import { type Point, type Size } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { type Facts } from '../../emulator/facts';
import { type Signal, signalBytes } from '../../emulator/signals';
import { type Dialect } from '../../input/keys';
import { type Client } from '../../protocol/channel';
import { type Caller, type Offer } from '../../protocol/messages';
import { type Abilities } from '../../screen/abilities';
import { type LentTerminal } from './lent-terminal';

/** A lender, its offer, and the terminal that it lends. */
export interface Lending {
  readonly client: Client;
  readonly caller: Caller;
  readonly offer: Offer;
  readonly terminal: LentTerminal;
}

/** The properties of a host that stay fixed for one showing. */
export interface Traits {
  /** The host's name in the log. */
  readonly label: string;
  /** The tty that a command typed in this host runs on. For tmux, the client's tty. */
  readonly place: string;
  readonly abilities: Abilities;
  readonly dialect: Dialect;
  /** Whether a program underneath can be typed to. */
  readonly canPin: boolean;
  /** The toggle keys of other windows. Pressing one hides this window. */
  readonly otherKeys: readonly string[];
  /** Input that followed the hotkey, and the topics of an earlier window's unanswered queries. */
  readonly typed: string;
  readonly awaited: readonly string[];
  /** Whether to draw on the alternate screen. False if the screen is repainted or discarded afterwards. */
  readonly switchesScreens: boolean;
  /** The lender paints over the window before it restores, for a terminal with no alternate screen. */
  readonly repaints: boolean;
  /** Bytes that undo any terminal state that would disturb drawing. */
  readonly prepare: string;
  /** Whether a wrapper further out can read what is drawn: see screen/window-notice.ts. */
  readonly passesNotices: boolean;
  /** Whether an image can reach the real terminal. If not, pictures are drawn with text. */
  readonly takesImages: boolean;
  /** Whether the lender needs to be told where the terminal's cursor was. */
  readonly needsCursor: boolean;
  /** The offer's modes are a guess, so the terminal is asked for them. */
  readonly guessesModes: boolean;
  /** The terminal answers nothing, and `HostEvents.learned` brings the facts. */
  readonly suppliesFacts: boolean;
  /** What becomes of an answer or a report that arrives after the hide. */
  readonly lateInput: 'typed into the shell' | 'dropped by the lender' | 'discarded';
}

export interface HostEvents {
  /** Called after this many bytes were written to the backdrop. */
  output(bytes: number): void;
  learned(facts: Facts): void;
}

export interface Leftovers {
  /** The input that is still to be handed back to the lender. */
  readonly rest: string;
  /** Resolves when the host has finished its clean-up. The server must not exit before then. */
  readonly finished?: Promise<void>;
}

export interface Host {
  readonly lending: Lending;
  readonly traits: Traits;
  /** Whether keys come as tmux's extended keys, whatever the program asked for. */
  readonly hasExtendedKeys?: boolean;
  /** Called before the first frame. `backdrop` is blank, and as large as the screen. */
  attach(backdrop: Emulator): void;
  /** Called after the first frame, for work too slow to come before it. */
  begin?(events: HostEvents): void;
  resize?(size: Size): void;
  /** Called when the user types or uses the mouse. */
  noteActivity?(): void;
  /** Sends input to the program underneath the window. */
  typeBelow?(bytes: string): void;
  /** The terminal has sent an answer that the window did not ask for. */
  passReply?(bytes: string): void;
  /** The terminal has answered the probe. `themeReport` is set if it announced a new theme first. */
  learn?(facts: Facts, cursor: Point | undefined, themeReport: string | undefined): void;
  signal(signal: Signal): void;
  /** Called when the showing ends. `rest` is input that was read and not used, and may hold `toggleKeys`. */
  end?(rest: string, toggleKeys: readonly string[]): Leftovers;
}

/** A terminal with this many bytes of backlog gets no more bells or notifications. */
const MAX_BACKLOG = 4 * 1024 * 1024;

export function writeSignal(terminal: Pick<LentTerminal, 'backlog' | 'write'>, signal: Signal): void {
  if (terminal.backlog < MAX_BACKLOG) terminal.write(signalBytes(signal));
}
