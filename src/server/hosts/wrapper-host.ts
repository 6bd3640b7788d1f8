import { type Point } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { type Facts } from '../../emulator/facts';
import { type Signal } from '../../emulator/signals';
import { resemblesAnswer } from '../../input/awaited';
import { dialectOf } from '../../input/dialects';
import { type WrappedScreen } from '../../protocol/messages';
import { abilitiesOf } from '../../screen/abilities';
import { type Host, type Lending, type Traits, writeSignal } from './host';
import { type DeviceUse } from './lent-terminal';

/** A wrapped shell. The wrapper sends the backdrop, knows the terminal's modes, and takes input for its program. */
export class WrapperHost implements Host {
  static readonly deviceUse: DeviceUse = { isRawAlready: true, readsByByte: false };
  readonly traits: Traits;
  private backdrop: Emulator | undefined;

  constructor(
    readonly lending: Lending,
    private readonly screen: WrappedScreen,
  ) {
    const { env } = lending.caller;
    this.traits = {
      label: 'a wrapper',
      place: screen.tty,
      abilities: abilitiesOf(env),
      dialect: dialectOf(env.TERM),
      canPin: true,
      otherKeys: screen.otherKeys,
      typed: screen.typed,
      awaited: screen.awaited,
      // Alternate screens do not nest.
      switchesScreens: !screen.alternate,
      repaints: true,
      prepare: screen.prepare,
      passesNotices: true,
      takesImages: true,
      needsCursor: !screen.alternate,
      guessesModes: false,
      suppliesFacts: false,
      lateInput: 'dropped by the lender',
    };
  }

  attach(backdrop: Emulator): void {
    this.backdrop = backdrop;
    backdrop.write(this.screen.backdrop);
  }

  typeBelow(bytes: string): void {
    this.lending.client.send({ type: 'input', bytes });
  }

  /** Passes a reply to the program underneath, which may have sent a query just before the show. */
  passReply(bytes: string): void {
    if (this.screen.hasAsked || !resemblesAnswer(bytes)) this.typeBelow(bytes);
  }

  /** Sends the findings to the wrapper, which answers its program's queries from them. */
  learn(facts: Facts, cursor: Point | undefined, themeReport: string | undefined): void {
    this.lending.client.send({ type: 'facts', facts, cursor });
    if (themeReport && this.backdrop?.modes.themeReports) this.typeBelow(themeReport);
  }

  signal(signal: Signal): void {
    writeSignal(this.lending.terminal, signal);
  }
}
