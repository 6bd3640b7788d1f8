import { MAX_UNREAD_REPLIES, PEER_MS } from '../constants';
import { boundScreen } from '../core/geometry';
import { type Point, sameSize, type Size } from '../core/rect';
import { Emulator } from '../emulator/emulator';
import { type Facts, NO_FACTS } from '../emulator/facts';
import { Resizer } from '../emulator/resizer';
import { type Abilities } from '../screen/abilities';
import { lineAbove } from '../screen/line-above';
import { type Modes, SWITCHES } from '../screen/modes';
import { type Pacer } from '../system/pacer';
import { type Pty } from '../system/pty';
import { type Tty } from '../system/tty';
import { CatchUp, type Cut } from './catch-up';
import { type AlternateScreen, HeldOutput } from './held-output';
import { snapshot } from './replay';
import { UnfinishedSequence } from './unfinished-sequence';

/** The shadow's lines of scrollback: enough to refill the screen when the terminal grows. */
const SHADOW_SCROLLBACK = 100;
/** Interjections wait for the end of a sequence; past this much, later ones are dropped. */
const MAX_INTERJECTED = 4 * 1024 * 1024;
/** CAN, then ST for terminals where only that ends a string. */
const CANCEL = '\x18\x1b\\';

/** The wrapped program's output: straight to the terminal or held behind a window, and always to a shadow. */
export class OutputRelay {
  private held: HeldOutput | undefined;
  /** Set from a hide until the terminal has been sent all that was held. */
  private catchUp: CatchUp | undefined;
  private size: Size;
  private resizer: Resizer;
  private readonly unfinished = new UnfinishedSequence();
  private facts = NO_FACTS;
  /** The cell in the last size report. It was a guess if the terminal had yet to answer. */
  private reportedCell: Size | undefined;
  private interjected = '';
  private lastAsked = -Infinity;
  /** The keys that hide a window which the wrapped program shows itself, as over SSH or after `su`. */
  nestedKeys: readonly string[] = [];

  /** `printed` is the output that the terminal has had already. */
  constructor(
    private readonly terminal: Tty,
    private readonly pty: Pty,
    private readonly abilities: Abilities,
    printed: Buffer,
  ) {
    this.size = terminal.size;
    this.resizer = this.newShadow();
    this.unfinished.push(printed);
    this.shadow.write(printed);
  }

  /** The terminal modes that the wrapped program has set. */
  get modes(): Modes {
    return this.shadow.modes;
  }

  /** Whether an answer from the terminal may be due to the program. */
  get hasAsked(): boolean {
    return Date.now() - this.lastAsked < PEER_MS;
  }

  /** The program should be paused meanwhile. */
  get isCatchingUp(): boolean {
    return this.catchUp !== undefined;
  }

  output(data: Buffer): void {
    if (this.held) {
      this.unfinished.push(data);
      return this.held.hold(data);
    }
    if (this.catchUp) this.flush();
    // Write to the terminal first, so that the user never waits for the shadow's parsing.
    this.terminal.write(data);
    this.unfinished.push(data);
    this.resizer.write(data);
    if (this.interjected) this.interject('');
  }

  /** Sends the terminal something that is not the program's, between two of its sequences. */
  interject(text: string): void {
    if (this.interjected.length < MAX_INTERJECTED) this.interjected += text;
    if (this.held || this.catchUp || this.unfinished.bytes !== '' || this.interjected === '') return;
    this.terminal.write(this.interjected);
    this.interjected = '';
  }

  /** Prints a line above the prompt. It is left out where it would spoil a program's screen or sequence. */
  announce(text: string): void {
    if (!this.shadow.alternate && this.unfinished.bytes === '') this.output(Buffer.from(lineAbove(text)));
  }

  resize(size: Size): void {
    this.size = size;
    this.held?.resize();
    this.resizer.resize(boundScreen(size), () => false);
    this.reportSize();
  }

  /** Holds output back from now on, and leaves the terminal between sequences. `pacer` hears of changes. */
  startHolding(pacer: Pacer): HeldOutput {
    this.resizer.finishReflow();
    const cut = this.catchUp?.cut() ?? this.cutAtEnd();
    this.catchUp = undefined;
    this.held = new HeldOutput(this.resizer, cut, pacer);
    if (cut.interrupted) this.terminal.write(CANCEL);
    return this.held;
  }

  learn(facts: Facts, cursor: Point | undefined): void {
    this.facts = facts;
    this.held?.stopWaiting(cursor);
    if (this.reportedCell && !sameSize(this.reportedCell, facts.cell)) this.reportSize();
  }

  stopHolding(restore: string | undefined): void {
    if (!this.held) return;
    const { back, output } = this.held.release(restore, this.unfinished.bytes, this.alternateScreen);
    this.catchUp = new CatchUp(this.terminal, this.held.start, output);
    this.held = undefined;
    this.reportedCell = undefined;
    this.terminal.write(back);
    this.drained();
  }

  /** Call it when the terminal has taken all that it was sent. */
  drained(): void {
    this.catchUp?.advance();
    if (!this.catchUp?.isDone) return;
    this.catchUp = undefined;
    this.shadow.keepLines(SHADOW_SCROLLBACK);
    this.interject('');
  }

  /** Queues for the terminal all that it has yet to catch up on. */
  flush(): void {
    this.catchUp?.finish();
    this.drained();
  }

  /** Starts a new shadow after a fault. The backdrop is blank until the program draws again. */
  replaceShadow(): void {
    this.resizer = this.newShadow();
  }

  private get shadow(): Emulator {
    return this.resizer.emulator;
  }

  private cutAtEnd(): Cut {
    return { state: snapshot(this.shadow), interrupted: this.unfinished.bytes, unsent: Buffer.alloc(0) };
  }

  private get alternateScreen(): AlternateScreen {
    if (this.facts.alternateScreen) return 'present';
    return this.abilities.lacksAlternateScreen || this.facts.alternateScreen === false
      ? 'missing'
      : 'unknown';
  }

  /**
   * Sends the size report in the terminal's place: mode 2048 is off there while a window shows, and a program
   * that has set it ignores SIGWINCH.
   */
  private reportSize(): void {
    if (!this.held || !this.shadow.modes.sizeReports) return;
    const { width, height } = this.size;
    const { cell } = this.facts;
    this.reportedCell = cell;
    this.answer(`\x1b[48;${height};${width};${height * cell.height};${width * cell.width}t`);
  }

  private answer(bytes: string): void {
    if (this.pty.unread < MAX_UNREAD_REPLIES) this.pty.write(bytes);
  }

  private newShadow(): Resizer {
    const shadow = new Emulator(boundScreen(this.size), SHADOW_SCROLLBACK, {
      nestedWindow: (keys) => (this.nestedKeys = keys),
      reply: (reply) => {
        // While no window shows, the real terminal answers.
        if (!this.held) this.lastAsked = Date.now();
        else this.answer(typeof reply === 'string' ? reply : reply.answer(this.facts));
      },
      privateMode: (mode) => {
        if (mode === SWITCHES.sizeReports) this.reportSize();
      },
    });
    return new Resizer(shadow, (change) => {
      change([]);
      this.held?.reflowed();
    });
  }
}
