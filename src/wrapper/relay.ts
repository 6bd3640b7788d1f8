import { PEER_MS } from '../constants';
import { boundScreen } from '../core/geometry';
import { type Point, type Size } from '../core/rect';
import { Emulator } from '../emulator/emulator';
import { type Facts, NO_FACTS } from '../emulator/facts';
import { type Abilities } from '../screen/abilities';
import { type Modes, SWITCHES } from '../screen/modes';
import { type AlternateScreen, Curtain } from './curtain';
import { Tail } from './scanner';

export interface RelayEvents {
  toTerminal(data: Buffer | string): void;
  toProgram(bytes: string): void;
  /** The covered screen may have changed. */
  changed(bytes: number): void;
}

/** Enough to refill the screen when the terminal grows. */
const SHADOW_SCROLLBACK = 100;
/** Interjections wait for the end of a sequence; past this much, later ones are dropped. */
const MAX_INTERJECTED = 4 * 1024 * 1024;
/** CAN, then ST for terminals where only that ends a string. */
const CANCEL = '\x18\x1b\\';

/** The wrapped program's output: straight to the terminal or held behind a window, and always to a shadow. */
export class Relay {
  private curtain: Curtain | undefined;
  private shadow: Emulator;
  private readonly tail = new Tail();
  private facts = NO_FACTS;
  private interjected = '';
  private lastAsked = -Infinity;
  /** The keys that hide a window which the wrapped program shows itself, as over SSH or after `su`. */
  nestedKeys: readonly string[] = [];

  /** `printed` is the output that the terminal has had already. */
  constructor(
    private size: Size,
    private readonly abilities: Abilities,
    printed: Buffer,
    private readonly events: RelayEvents,
  ) {
    this.shadow = this.newShadow();
    this.tail.push(printed);
    this.shadow.write(printed);
  }

  /** Those the program has set. */
  get modes(): Modes {
    return this.shadow.modes;
  }

  /** Whether an answer from the terminal may be due to the program. */
  get hasAsked(): boolean {
    return Date.now() - this.lastAsked < PEER_MS;
  }

  output(data: Buffer): void {
    if (this.curtain) {
      this.tail.push(data);
      return this.curtain.hold(data);
    }
    // First, so that nobody waits for the shadow.
    this.events.toTerminal(data);
    this.tail.push(data);
    this.shadow.write(data);
    if (this.interjected) this.interject('');
  }

  /** Sends the terminal something that is not the program's, between two of its sequences. */
  interject(text: string): void {
    if (this.interjected.length < MAX_INTERJECTED) this.interjected += text;
    if (this.curtain || this.tail.bytes !== '' || this.interjected === '') return;
    this.events.toTerminal(this.interjected);
    this.interjected = '';
  }

  resize(size: Size): void {
    this.size = size;
    this.curtain?.resize();
    this.shadow.resize(boundScreen(size));
    this.reportSize();
  }

  /** Holds output back from now on, and leaves the terminal between sequences. */
  cover(): Curtain {
    const interrupted = this.tail.bytes;
    this.curtain = new Curtain(this.shadow, interrupted, (bytes) => this.events.changed(bytes));
    if (interrupted) this.events.toTerminal(CANCEL);
    return this.curtain;
  }

  learn(facts: Facts, cursor: Point | undefined): void {
    this.facts = facts;
    this.curtain?.settle(cursor);
  }

  uncover(restore: string | undefined): void {
    if (!this.curtain) return;
    this.events.toTerminal(this.curtain.lift(restore, this.tail.bytes, this.alternateScreen));
    this.curtain = undefined;
    this.shadow.keepLines(SHADOW_SCROLLBACK);
    this.interject('');
  }

  /** After a fault. The backdrop is blank until the program draws again. */
  replaceShadow(): void {
    this.shadow = this.newShadow();
  }

  private get alternateScreen(): AlternateScreen {
    if (this.facts.alternateScreen) return 'present';
    return this.abilities.lacksAlternateScreen || this.facts.alternateScreen === false
      ? 'missing'
      : 'unknown';
  }

  /** Mode 2048 is off in the terminal while a window shows, and a program that has set it ignores SIGWINCH. */
  private reportSize(): void {
    if (!this.curtain || !this.shadow.modes.sizeReports) return;
    const { width, height } = this.size;
    const { cell } = this.facts;
    this.events.toProgram(`\x1b[48;${height};${width};${height * cell.height};${width * cell.width}t`);
  }

  private newShadow(): Emulator {
    return new Emulator(boundScreen(this.size), SHADOW_SCROLLBACK, {
      nestedWindow: (keys) => (this.nestedKeys = keys),
      reply: (reply) => {
        // Uncovered, the real terminal answers.
        if (!this.curtain) this.lastAsked = Date.now();
        else this.events.toProgram(typeof reply === 'string' ? reply : reply.answer(this.facts));
      },
      privateMode: (mode) => {
        if (mode === SWITCHES.sizeReports) this.reportSize();
      },
    });
  }
}
