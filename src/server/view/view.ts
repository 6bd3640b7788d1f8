import { boundScreen } from '../../core/geometry';
import { focusOf, isDragged } from '../../core/state';
import { type Emulator } from '../../emulator/emulator';
import { type Facts, isThemeReport } from '../../emulator/facts';
import { describe } from '../../errors';
import { type Token } from '../../input/decoder';
import { TokenReader, type TokenSink } from '../../input/reader';
import { isRunName } from '../../protocol/addresses';
import { type ToServer } from '../../protocol/messages';
import { changeModes } from '../../screen/modes';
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
import { type Ending, Handback, type Phase } from './handback';
import { Probe } from './probe';
import { ViewImages } from './view-images';
import { bindingsFor, entryFor, questionsFor } from './view-settings';

export interface Showing {
  readonly name: string;
  readonly host: Host;
  readonly session: Session;
  readonly frames: FrameBuilder;
  readonly backdrop: Emulator;
  readonly warnings: string[];
  /** Called when the window is hidden. `returned` resolves when the lender has its terminal back. */
  hidden(returned: Promise<void>): void;
}

/** How long after some activity the job's name and the lender's health are looked at. */
const CHECK_MS = 150;

/** One showing of the window on one terminal. An error here ends the view, never the program. */
export class View implements TtyEvents, TokenSink, Viewer, HostEvents {
  private readonly host: Host;
  private readonly terminal: LentTerminal;
  private readonly session: Session;
  private readonly pacer: Pacer = new Pacer(
    () => this.guard(() => this.draw()),
    () => this.images.isMidFrame,
  );
  private readonly probe: Probe;
  private readonly display: Display;
  private readonly images: ViewImages;
  private readonly controls: Controls;
  private readonly reader: TokenReader;
  private readonly checking = new Debounce(() => this.check(), CHECK_MS);
  private readonly handback: Handback;
  private themeReport: string | undefined;
  /** A frame was dropped because the terminal was not ready for it. */
  private behind = false;

  constructor(readonly showing: Showing) {
    const { name, host, session, backdrop, warnings } = showing;
    const { settings } = session;
    const { terminal, client, offer } = host.lending;
    this.host = host;
    this.terminal = terminal;
    this.session = session;
    host.attach(backdrop);
    const bindings = bindingsFor(name, host, settings);
    this.probe = new Probe(questionsFor(host, settings), offer.modes, terminal, () => this.probed());
    this.probe.awaited.expect(host.traits.awaited);
    this.display = new Display(terminal, client, entryFor(host, settings, bindings, this.probe));
    this.images = new ViewImages(this.probe, this.display, host.traits, this.pacer);
    const otherKeys = isRunName(name) ? [] : host.traits.otherKeys;
    this.controls = new Controls({
      session,
      host,
      backdrop,
      bindings,
      otherKeys,
      pacer: this.pacer,
      view: this,
    });
    // The frame has no room for the file's folder.
    this.controls.notice = warnings[0]?.replace(/^\/.*?\/ftoggle\/(?=config\.toml)/, '');
    this.reader = new TokenReader(this, host.traits.dialect);
    const { display, probe, reader } = this;
    this.handback = new Handback({
      host,
      session,
      display,
      probe,
      reader,
      warnings,
      toggleKeys: bindings.toggle,
    });
  }

  private get phase(): Phase {
    return this.handback.phase;
  }

  /** Takes the terminal and draws the first frame. */
  open(): void {
    this.terminal.start(this);
    this.session.program.setViewer(this);
    this.session.program.setFocus(focusOf(this.session.state) === 'window');
    this.pacer.now();
    // A new program's first words are waited for, as an echo is.
    this.pacer.expectEcho();
    if (this.phase.kind === 'shown') this.guard(() => this.host.begin?.(this));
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
    this.guard(() => this.controls.handle(token));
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
    if (isCurrent && this.showing.frames.showsProgramCursor) this.display.putLetter(letter);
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
    const { frames, backdrop } = this.showing;
    const { display, controls, host } = this;
    this.behind = this.terminal.backlog > 0 || this.terminal.isPaused;
    if (this.behind) return;
    const { bindings, notice, helpOpen } = controls;
    // Reuse a probed cursor shape: it may be the terminal's default, which no sequence is sure to bring back.
    const ownCursor = host.traits.guessesModes ? display.originalModes.cursorShape : 0;
    const frame = frames.frame(backdrop.frame(), {
      bindings,
      notice,
      helpOpen,
      utf8: display.abilities.utf8,
    });
    const modes = frames.modes(
      backdrop.modes,
      display.originalModes,
      ownCursor,
      host.hasExtendedKeys ?? false,
    );
    this.images.prepare(frame, this.session.settings.terminal.images);
    display.draw(frame, modes, isDragged(this.session.state));
  }

  // What is known of the terminal.

  factsFor(ask: string | undefined): Facts | undefined {
    return this.probe.factsFor(ask);
  }

  learned(facts: Facts): void {
    this.probe.adopt(facts);
  }

  private probed(): void {
    const { display, themeReport } = this;
    const { findings } = this.probe;
    if (this.phase.kind === 'draining') {
      // The terminal was restored to guessed modes and has since told the true ones, so correct them.
      this.terminal.write(changeModes(display.originalModes, findings.modes));
      return this.phase.drain.check();
    }
    this.themeReport = undefined;
    this.session.program.learn(findings.facts, themeReport !== undefined);
    this.host.learn?.(findings, themeReport);
    display.learn(findings.facts);
    if (this.host.traits.guessesModes) display.correct(findings.modes);
    this.images.probed();
    if (findings.trueColor) display.useTrueColor();
    this.pacer.afterGesture();
  }

  // The lender.

  receive(message: ToServer): void {
    const { backdrop } = this.showing;
    this.terminal.receive(message);
    if (message.type === 'reclaimed') return this.end({ lender: 'reclaimed' });
    if (this.phase.kind !== 'shown') return;
    if (message.type === 'backdrop') {
      backdrop.write(message.bytes);
      this.output(message.bytes.length);
    } else if (message.type === 'resize') {
      const size = boundScreen(this.terminal.size);
      this.session.dispatch({ kind: 'screen', size });
      backdrop.resize(size);
      this.host.resize?.(size);
      this.display.resized();
      this.images.resized();
      this.pacer.afterGesture();
    }
  }

  private check(): void {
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
    this.session.wasPutAside = isRunName(ending.next);
    this.stopShowing();
    this.showing.hidden(this.handback.begin(ending));
  }

  private stopShowing(): void {
    this.pacer.close();
    this.checking.cancel();
    this.session.program.setViewer(undefined);
    this.session.program.setFocus(false);
    this.session.viewport.endReading();
  }

  private guard(act: () => void): void {
    try {
      act();
    } catch (error) {
      logFailure('draw the window', error);
      this.end({ error: `drawing failed, but the shell is still running: ${describe(error)}` });
    }
  }
}
