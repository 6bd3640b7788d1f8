import { type Habit } from '../../input/awaited';
import { type Keystroke } from '../../input/keys';
import { type TokenReader } from '../../input/reader';
import { type Done } from '../../protocol/messages';
import { KITTY_REPORTS_RELEASES } from '../../screen/modes';
import { type Host } from '../hosts/host';
import { type Session } from '../window/session';
import { type Display } from './display';
import { LateInputDrain } from './late-input-drain';
import { type Probe } from './probe';

export interface Ending extends Pick<Done, 'next' | 'rest' | 'loss'> {
  readonly error?: string;
  /** The key that hid the window. */
  readonly key?: Keystroke;
  /** Set if the lender will not restore the terminal: it is gone or stopped, or has done so already. */
  readonly lender?: 'absent' | 'reclaimed';
}

export type Phase =
  | { readonly kind: 'shown' }
  /** The screen is restored, but the terminal is still read for late answers, reports and key releases. */
  | { readonly kind: 'draining'; readonly drain: LateInputDrain }
  | { readonly kind: 'over' };

interface Parts {
  readonly host: Host;
  readonly session: Session;
  readonly display: Display;
  readonly probe: Probe;
  readonly reader: TokenReader;
  readonly warnings: string[];
  readonly toggleKeys: readonly string[];
}

/** Takes a view from shown to over, and gives the terminal back to its lender. */
export class Handback {
  phase: Phase = { kind: 'shown' };

  constructor(private readonly parts: Parts) {}

  /** Resolves when the lender has its terminal back. */
  begin(ending: Ending): Promise<void> {
    this.phase = { kind: 'over' };
    return this.mustDrain(ending) ? this.drainAndGiveBack(ending) : this.giveBackAtOnce(ending);
  }

  /** Whether the terminal reports all mouse motion or key releases, so that reports may be on their way. */
  private get isReporting(): boolean {
    const { mouse, kittyFlags } = this.parts.display.currentModes;
    return mouse === 1003 || (kittyFlags & KITTY_REPORTS_RELEASES) !== 0;
  }

  /** A terminal that has yet to answer at all gets the long wait only if a person at it has pressed a key. */
  private habitAt({ key }: Ending): Habit {
    const { session, host, probe } = this.parts;
    if (probe.hasAnswered) return 'answers';
    return session.habits.get(host.traits.place) ?? (key ? 'unknown' : 'silent');
  }

  private mustDrain(ending: Ending): boolean {
    const { key, lender, error } = ending;
    const { probe } = this.parts;
    const owesAnswers = probe.isWaiting || (probe.awaited.pending && this.habitAt(ending) !== 'silent');
    const isOwed = this.isReporting || owesAnswers || key?.mayRelease === true;
    return this.parts.host.traits.lateInput === 'typed into the shell' && isOwed && !lender && !error;
  }

  private restoreInLendersPlace(): void {
    this.parts.host.lending.terminal.write(this.parts.display.restore);
    this.parts.host.lending.client.send({ type: 'restore', bytes: '' });
  }

  private drainAndGiveBack(ending: Ending): Promise<void> {
    this.restoreInLendersPlace();
    return new Promise((done) => {
      const drain = new LateInputDrain(this.parts.probe.awaited, this.habitAt(ending), ending.key, () =>
        done(this.giveBack(ending)),
      );
      this.phase = { kind: 'draining', drain };
      if (this.isReporting) this.parts.probe.mark();
    });
  }

  private giveBackAtOnce(ending: Ending): Promise<void> {
    if (ending.lender === 'absent') this.restoreInLendersPlace();
    // The lender drops reports until the answer to this mark comes.
    if (this.parts.host.traits.lateInput === 'dropped by the lender' && this.isReporting && !ending.lender)
      this.parts.probe.mark();
    return this.giveBack(ending);
  }

  private async giveBack({ error, next, rest = '', loss }: Ending): Promise<void> {
    const { client } = this.parts.host.lending;
    this.phase = { kind: 'over' };
    this.parts.probe.stop();
    this.parts.session.habits.set(
      this.parts.host.traits.place,
      this.parts.probe.hasAnswered ? 'answers' : 'silent',
    );
    const unused = rest + this.parts.reader.drain();
    await this.parts.host.lending.terminal.close();
    const leftovers = this.parts.host.end?.(unused, this.parts.toggleKeys) ?? { rest: unused };
    const { status } = this.parts.session;
    const { warnings } = this.parts;
    const awaited = this.parts.probe.awaited.handOver();
    if (error) client.send({ type: 'error', text: error });
    else client.send({ type: 'done', status, warnings, next, loss, rest: leftovers.rest, awaited });
    await leftovers.finished;
  }
}
