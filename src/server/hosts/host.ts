/** A host is the kind of place where a window shows: a plain shell, a wrapper or tmux. All that differs is here. */

import { type Size } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { type Facts } from '../../emulator/facts';
import { type Signal, signalBytes } from '../../emulator/signals';
import { type Dialect } from '../../input/keys';
import { type Client } from '../../protocol/channel';
import { type Caller, type Offer } from '../../protocol/messages';
import { type Abilities } from '../../screen/abilities';
import { type Findings } from '../view/probe';
import { type LentTerminal } from './lent-terminal';

/** Who lends what. */
export interface Lending {
  readonly client: Client;
  readonly caller: Caller;
  readonly offer: Offer;
  readonly terminal: LentTerminal;
}

/** What is fixed for one showing. */
export interface Traits {
  /** For the log. */
  readonly label: string;
  /** The terminal that a command typed there runs on, or for tmux the client's. */
  readonly place: string;
  readonly abilities: Abilities;
  readonly dialect: Dialect;
  /** Whether a program underneath can be typed to. */
  readonly canPin: boolean;
  /** The keys of other windows, which end this one's turn. */
  readonly otherKeys: readonly string[];
  /** Input that came after the key, and the topics of answers that an earlier window is still owed. */
  readonly typed: string;
  readonly awaited: readonly string[];
  /** False where the screen is repainted or thrown away afterwards. */
  readonly switchesScreens: boolean;
  /** The lender paints over the window before it restores, for a terminal with no alternate screen. */
  readonly repaints: boolean;
  /** Undoes whatever would disturb drawing. */
  readonly prepare: string;
  /** Whether a wrapper further out can read what is drawn: see screen/window-notice.ts. */
  readonly passesNotices: boolean;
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
  /** The backdrop has had this many more bytes. */
  output(bytes: number): void;
  learned(facts: Facts): void;
}

export interface Leftovers {
  /** The input that is still to be handed back to the lender. */
  readonly rest: string;
  /** Work that the server must stay for. */
  readonly finished?: Promise<void>;
}

export interface Host {
  readonly lending: Lending;
  readonly traits: Traits;
  /** Whether keys come as tmux's extended keys, whatever the program asked for. */
  readonly hasExtendedKeys?: boolean;
  /** Before the first frame. `backdrop` is blank, and as large as the screen. */
  attach(backdrop: Emulator): void;
  /** After the first frame, for work too slow to come before it. */
  begin?(events: HostEvents): void;
  resize?(size: Size): void;
  /** Someone has typed or pointed. */
  noteActivity?(): void;
  /** Input for the program underneath. */
  typeBelow?(bytes: string): void;
  /** The terminal has sent an answer that the window did not ask for. */
  passReply?(bytes: string): void;
  /** The terminal has answered the probe. `themeReport` is set if it announced a new theme first. */
  learn?(findings: Findings, themeReport: string | undefined): void;
  signal(signal: Signal): void;
  /** `rest` is input that was read and not used. */
  end?(rest: string): Leftovers;
}

/** A terminal this far behind gets no more bells or notifications. */
const MAX_BACKLOG = 4 * 1024 * 1024;

export function writeSignal(terminal: Pick<LentTerminal, 'backlog' | 'write'>, signal: Signal): void {
  if (terminal.backlog < MAX_BACKLOG) terminal.write(signalBytes(signal));
}
