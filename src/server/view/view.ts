import { boundScreen } from '../../core/geometry';
import { focusOf, isDragged } from '../../core/state';
import { type Emulator } from '../../emulator/emulator';
import { type Facts, isThemeReport } from '../../emulator/facts';
import { describe } from '../../errors';
import { type Habit } from '../../input/awaited';
import { type Token } from '../../input/decoder';
import { type Keystroke } from '../../input/keys';
import { TokenReader, type TokenSink } from '../../input/reader';
import { kindOf } from '../../protocol/addresses';
import { type Done, type ToServer } from '../../protocol/messages';
import { changeModes, KITTY_REPORTS_RELEASES } from '../../screen/modes';
import { Debounce } from '../../system/debounce';
import { logFailure } from '../../system/log';
import { Pacer } from '../../system/pacer';
import { processInfo } from '../../system/proc';
import { type TtyEvents } from '../../system/tty';
import { type Host, type HostEvents } from '../hosts/host';
import { type LentTerminal } from '../hosts/lent-terminal';
import { type Viewer } from '../window/program';
import { type Session } from '../window/session';
import { Controls } from './controls';
import { Display } from './display';
import { type FrameBuilder } from './frame-builder';
import { LateInputDrain } from './late-input-drain';
import { Probe } from './probe';
import { ViewImages } from './view-images';

export interface Ending extends Pick<Done, 'next' | 'rest' | 'loss'> {
  readonly error?: string;
  /** The key that hid the window. */
  readonly key?: Keystroke;
  /** Set if the lender will not restore the terminal: it is gone or stopped, or has done so already. */
  readonly lender?: 'absent' | 'reclaimed';
}

type Phase =
  | { readonly kind: 'shown' }
  /** The screen is restored, but the terminal is still read for late answers, reports and key releases. */
  | { readonly kind: 'draining'; readonly drain: LateInputDrain }
  | { readonly kind: 'over' };

/** How long after some activity the job's name and the lender's health are looked at. */
const CHECK_MS = 150;

/** One showing of the window on one terminal. An error here ends the view, never the program. */
export class View implements TtyEvents, TokenSink, Viewer, HostEvents {
  private phase: Phase = { kind: 'shown' };
  private readonly terminal: LentTerminal;
  private readonly pacer: Pacer = new Pacer(
    () => this.endOnError(() => this.draw()),
    () => this.images.isMidFrame,
  );
  private readonly probe: Probe;
  private readonly display: Display;
  private readonly images: ViewImages;
  private readonly controls: Controls;
  private readonly reader: TokenReader;
  private readonly checking = new Debounce(() => this.checkLenderAndJob(), CHECK_MS);
  private themeReport: string | undefined;
  /** A frame was dropped because the terminal was not ready for it. */
  private behind = false;

  constructor(
    readonly host: Host,
    private readonly session: Session,
    private readonly frames: FrameBuilder,
    private readonly backdrop: Emulator,
    private readonly warnings: string[],
    /** Called when the window is hidden. `returned` resolves when the lender has its terminal back. */
    private readonly hidden: (returned: Promise<void>) => void,
  ) {
    this.terminal = host.lending.terminal;
    host.attach(backdrop);
    this.controls = new Controls(session, host, backdrop, this.pacer, (ending) => this.end(ending));
    // The frame has no room for the file's folder.
    this.controls.notice = warnings[0]?.replace(/^\/.*?\/ftoggle\/(?=config\.toml)/, '');
    this.probe = new Probe(host, session.settings, () => this.probed());
    this.display = new Display(host, session.settings, this.probe.opening, this.controls.bindings.toggle);
    this.images = new ViewImages(this.probe, this.display, host.traits, this.pacer);
    this.reader = new TokenReader(this, host.traits.dialect);
  }

  /** Takes the terminal and draws the first frame. */
  open(): void {
    this.terminal.start(this);
    this.session.program.setViewer(this);
    this.session.program.setFocus(focusOf(this.session.state) === 'window');
    this.pacer.now();
    // A new program's first words are waited for, as an echo is.
    this.pacer.expectEcho();
    if (this.phase.kind === 'shown') this.endOnError(() => this.host.begin?.(this));
    this.input(this.host.traits.typed);
  }

  // From the terminal to the program.

  input(bytes: string): void {
    this.reader.feed(bytes);
    if (this.phase.kind === 'shown') this.checking.touch();
  }

  token(token: Token): void {
    if (this.probe.claim(token) || this.phase.kind === 'over') return;
    if (this.phase.kind === 'draining') return this.phase.drain.handle(token);
    if (token.kind === 'reply') return this.unaskedReply(token.bytes);
    this.host.noteActivity?.();
    this.endOnError(() => this.controls.handle(token));
  }

  expectsReply(): boolean {
    return this.phase.kind === 'draining' ? this.probe.awaited.pending : this.probe.isWaiting;
  }

  isPaused(): boolean {
    return this.terminal.isPaused;
  }

  private unaskedReply(bytes: string): void {
    if (!isThemeReport(bytes)) return this.host.passReply?.(bytes);
    // Hold the theme report until the new colours are known, since a program asks for them next.
    this.themeReport = bytes;
    this.probe.refreshColors();
  }

  // From the program to the terminal.

  /** Prints an echoed letter directly: parsing it and drawing a frame would double the echo's delay. */
  echo(letter: number): void {
    const isCurrent = this.pacer.isReadyForEcho && !this.behind;
    if (isCurrent && this.frames.showsProgramCursor) this.display.putLetter(letter);
  }

  output(bytes: number): void {
    if (this.phase.kind !== 'shown') return;
    this.pacer.afterOutput(bytes);
    this.checking.touch();
  }

  imagePlaced(): void {
    this.pacer.afterImage();
  }

  drained(): void {
    if (this.behind) this.pacer.afterGesture();
  }

  private draw(): void {
    const { display, host, session, frames, backdrop } = this;
    this.behind = this.terminal.backlog > 0 || this.terminal.isPaused;
    if (this.behind) return;
    const { bindings, notice, helpOpen } = this.controls;
    const { abilities, originalModes } = display;
    // Reuse a probed cursor shape: it may be the terminal's default, which no sequence is sure to bring back.
    const ownCursor = host.traits.guessesModes ? originalModes.cursorShape : 0;
    const frame = frames.frame(session, backdrop.frame(), {
      bindings,
      notice,
      helpOpen,
      utf8: abilities.utf8,
    });
    const modes = frames.modes(
      session,
      backdrop.modes,
      originalModes,
      ownCursor,
      host.hasExtendedKeys ?? false,
    );
    this.images.prepare(frame, session.settings.terminal.images);
    display.draw(frame, modes, isDragged(session.state));
  }

  // What is known of the terminal.

  factsFor(ask: string | undefined): Facts | undefined {
    return this.probe.factsFor(ask);
  }

  learned(facts: Facts): void {
    this.probe.addHostFacts(facts);
  }

  private probed(): void {
    const { display, themeReport } = this;
    const { findings } = this.probe;
    if (this.phase.kind === 'draining') {
      // The terminal was restored to guessed modes and has since told the true ones, so correct them.
      this.terminal.write(changeModes(display.originalModes, findings.modes));
      return this.phase.drain.finishIfNothingIsDue();
    }
    this.themeReport = undefined;
    this.session.program.learn(findings.facts, themeReport !== undefined);
    this.host.learn?.(findings.facts, findings.cursor, themeReport);
    display.learn(findings.facts);
    if (this.host.traits.guessesModes) display.correctModes(findings.modes);
    this.images.probed();
    if (findings.trueColor) display.useTrueColor();
    this.pacer.afterGesture();
  }

  // The lender.

  receive(message: ToServer): void {
    this.terminal.receive(message);
    if (message.type === 'reclaimed') return this.end({ lender: 'reclaimed' });
    if (this.phase.kind !== 'shown') return;
    if (message.type === 'backdrop') {
      this.backdrop.write(message.bytes);
      this.output(message.bytes.length);
    } else if (message.type === 'resize') {
      const size = boundScreen(this.terminal.size);
      this.session.dispatch({ kind: 'screen', size });
      this.backdrop.resize(size);
      this.host.resize?.(size);
      this.display.resized();
      this.images.resized();
      this.pacer.afterGesture();
    }
  }

  private checkLenderAndJob(): void {
    if (this.phase.kind !== 'shown') return;
    // If the lender was suspended, its shell reads the terminal again, so stop drawing.
    if (processInfo(this.host.lending.caller.pid)?.state === 'T') return this.end({ lender: 'absent' });
    if (this.session.program.findJob()) this.pacer.afterGesture();
  }

  // The end.

  hungUp(): void {
    this.end({});
  }

  end(ending: Ending): void {
    if (this.phase.kind === 'draining') return this.phase.drain.finish();
    if (this.phase.kind === 'over') return;
    this.phase = { kind: 'over' };
    this.pacer.close();
    this.checking.cancel();
    this.session.wasPutAside = kindOf(ending.next) === 'run';
    this.session.program.setViewer(undefined);
    this.session.program.setFocus(false);
    this.session.viewport.endReading();
    this.hidden(this.mustDrain(ending) ? this.drainAndGiveBack(ending) : this.giveBackAtOnce(ending));
  }

  /** Whether the terminal reports all mouse motion or key releases, so that reports may be on their way. */
  private get isReporting(): boolean {
    const { mouse, kittyFlags } = this.display.currentModes;
    return mouse === 1003 || (kittyFlags & KITTY_REPORTS_RELEASES) !== 0;
  }

  /** A terminal that has yet to answer at all gets the long wait only if a person at it has pressed a key. */
  private habitAt({ key }: Ending): Habit {
    if (this.probe.hasAnswered) return 'answers';
    return this.session.habits.get(this.host.traits.place) ?? (key ? 'unknown' : 'silent');
  }

  private mustDrain(ending: Ending): boolean {
    const { key, lender, error } = ending;
    const { probe } = this;
    const owesAnswers = probe.isWaiting || (probe.awaited.pending && this.habitAt(ending) !== 'silent');
    const isOwed = this.isReporting || owesAnswers || key?.mayRelease === true;
    return this.host.traits.lateInput === 'typed into the shell' && isOwed && !lender && !error;
  }

  private restoreInLendersPlace(): void {
    this.terminal.write(this.display.restore);
    this.host.lending.client.send({ type: 'restore', bytes: '' });
  }

  private drainAndGiveBack(ending: Ending): Promise<void> {
    this.restoreInLendersPlace();
    return new Promise((done) => {
      const giveBack = (): void => done(this.giveBack(ending));
      const drain = new LateInputDrain(this.probe.awaited, this.habitAt(ending), ending.key, giveBack);
      this.phase = { kind: 'draining', drain };
      if (this.isReporting) this.probe.sendSentinel();
    });
  }

  private giveBackAtOnce(ending: Ending): Promise<void> {
    if (ending.lender === 'absent') this.restoreInLendersPlace();
    // The lender drops reports until the sentinel is answered.
    if (this.host.traits.lateInput === 'dropped by the lender' && this.isReporting && !ending.lender)
      this.probe.sendSentinel();
    return this.giveBack(ending);
  }

  private async giveBack({ error, next, rest = '', loss }: Ending): Promise<void> {
    const { host, session, probe, warnings } = this;
    const { client } = host.lending;
    this.phase = { kind: 'over' };
    probe.stop();
    session.habits.set(host.traits.place, probe.hasAnswered ? 'answers' : 'silent');
    const unused = rest + this.reader.takeUnread();
    await this.terminal.close();
    const leftovers = host.end?.(unused, this.controls.bindings.toggle) ?? { rest: unused };
    const awaited = probe.awaited.handOver();
    if (error) client.send({ type: 'error', text: error });
    else
      client.send({
        type: 'done',
        status: session.status,
        warnings,
        next,
        loss,
        rest: leftovers.rest,
        awaited,
      });
    await leftovers.finished;
  }

  private endOnError(act: () => void): void {
    try {
      act();
    } catch (error) {
      logFailure('draw the window', error);
      this.end({ error: `drawing failed, but the shell is still running: ${describe(error)}` });
    }
  }
}
