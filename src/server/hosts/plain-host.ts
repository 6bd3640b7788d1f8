import { type Size } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { type Signal } from '../../emulator/signals';
import { dialectOf } from '../../input/dialects';
import { abilitiesOf } from '../../screen/abilities';
import { type Host, type Lending, type Traits, writeSignal } from './host';
import { type DeviceUse } from './lent-terminal';

const HINT = "For the live screen behind this window, run 'ftoggle setup'";

/** A shell with no wrapper. Its screen cannot be read, so the backdrop is blank. */
export class PlainHost implements Host {
  static readonly deviceUse: DeviceUse = { isRawAlready: false, readsByByte: true };
  readonly traits: Traits;
  private backdrop: Emulator | undefined;

  constructor(readonly lending: Lending) {
    const { env, terminal } = lending.caller;
    this.traits = {
      label: 'a plain shell',
      place: terminal?.path ?? '',
      abilities: abilitiesOf(env),
      dialect: dialectOf(env.TERM),
      canPin: false,
      otherKeys: [],
      typed: '',
      awaited: [],
      switchesScreens: true,
      repaints: false,
      prepare: '',
      passesNotices: true,
      takesImages: true,
      needsCursor: false,
      guessesModes: true,
      suppliesFacts: false,
      lateInput: 'typed into the shell',
    };
  }

  attach(backdrop: Emulator): void {
    this.backdrop = backdrop;
    this.resize(backdrop.size);
  }

  resize({ width, height }: Size): void {
    this.backdrop?.write(`\x1b[2J\x1b[${height};2H\x1b[2m${HINT.slice(0, Math.max(0, width - 2))}\x1b[m`);
  }

  signal(signal: Signal): void {
    writeSignal(this.lending.terminal, signal);
  }
}
