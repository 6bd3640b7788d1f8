import { boundScreen } from '../../core/geometry';
import { type Emulator } from '../../emulator/emulator';
import { isThemeReport } from '../../emulator/facts';
import { describe } from '../../errors';
import { resemblesAnswer } from '../../input/awaited';
import { type Token } from '../../input/decoder';
import { dialectOf } from '../../input/dialects';
import { type Bindings } from '../../input/keyboard';
import { type Dialect, type Keystroke } from '../../input/keys';
import { TokenReader } from '../../input/reader';
import { type Caller, type Done, type Offer, type ToServer } from '../../protocol/messages';
import { changeModes, KITTY_REPORTS_RELEASES } from '../../screen/modes';
import { windowNotice } from '../../screen/window-notice';
import { copyLocally } from '../../system/clipboard';
import { Debounce } from '../../system/debounce';
import { logFailure } from '../../system/log';
import { Pacer } from '../../system/pacer';
import { processInfo } from '../../system/proc';
import { type Session } from '../window/session';
import { Controls } from './controls';
import { Display } from './display';
import { Farewell } from './farewell';
import { abilitiesFor, bindingsFor, questionsFor } from './fitting';
import { type Client, type Port } from './port';
import { Probe } from './probe';
import { type Scene } from './scene';
import { type Stage, type StageContext, stageFor } from './stage';

export interface Showing {
  readonly name: string;
  readonly session: Session;
  readonly scene: Scene;
  readonly backdrop: Emulator;
  readonly client: Client;
  readonly caller: Caller;
  readonly offer: Offer;
  readonly port: Port;
  readonly warnings: string[];
  readonly reopen: StageContext['reopen'];
  /** The window is no longer shown. `returned` resolves when the lender has its terminal back. */
  hidden(returned: Promise<void>): void;
}

export interface Ending extends Pick<Done, 'next' | 'rest'> {
  readonly error?: string;
  /** The key that hid the window. */
  readonly key?: Keystroke;
  /** Set if the lender will not restore the terminal: it is gone or stopped, or has done so already. */
  readonly lender?: 'absent' | 'reclaimed';
}

/** How long after some activity the job's name and the lender's health are looked at. */
const CHECK_MS = 150;

/** One showing of the window on one terminal. An error here ends the view, never the program. */
export class View {
  readonly stage: Stage;
  readonly pacer = new Pacer(() => this.guard(() => this.draw()));
  private readonly bindings: Bindings;
  private readonly dialect: Dialect;
  private readonly probe: Probe;
  private readonly display: Display;
  private readonly controls: Controls;
  private readonly reader: TokenReader;
  private readonly checking = new Debounce(() => this.check(), CHECK_MS);
  private phase: 'shown' | Farewell | 'over' = 'shown';
  private notice: string | undefined;
  private themeReport: string | undefined;
  /** A frame was dropped because the terminal had not taken the last one. */
  private behind = false;

  constructor(readonly showing: Showing) {
    const { name, session, client, caller, offer, port, backdrop } = showing;
    const { cover } = offer;
    const { settings } = session;
    this.stage = stageFor(
      { ...showing, changed: (bytes) => this.output(bytes), learned: (facts) => this.probe.adopt(facts) },
      cover,
    );
    const { kind } = this.stage;
    this.dialect = kind === 'tmux' ? 'vt220' : dialectOf(caller.env.TERM);
    this.bindings = bindingsFor(name, offer, settings);
    // The frame has no room for the file's folder.
    this.notice = showing.warnings[0]?.replace(/^\/.*?\/ftoggle\/(?=config\.toml)/, '');

    const abilities = abilitiesFor(kind, caller.env, settings);
    const questions = questionsFor(kind, offer, abilities, settings);
    const write = (bytes: string): void => port.write(bytes);
    this.probe = new Probe(questions, offer.modes, { write, settled: () => this.probed() });
    this.probe.awaited.expect(cover?.awaited ?? []);
    const notice = (keys: readonly string[]): string =>
      abilities.modern && kind !== 'tmux'
        ? windowNotice(keys, abilities.mayBeGnuScreen && Boolean(caller.env.STY))
        : '';
    this.display = new Display(
      { write, restoreWith: (bytes) => client.send({ type: 'restore', bytes }) },
      {
        abilities,
        height: port.size.height,
        modes: offer.modes,
        isRepaintedByLender: cover !== undefined,
        switchScreens: kind !== 'tmux' && !cover?.alternate,
        before: this.probe.opening.before,
        after: (cover?.prepare ?? '') + notice(this.bindings.toggle) + this.probe.opening.after,
        last: notice([]),
      },
    );
    this.controls = new Controls(session, {
      bindings: this.bindings,
      otherKeys: cover?.otherKeys ?? [],
      canPin: cover !== undefined,
      dialect: this.dialect,
      hasExtendedKeys: () => this.stage.hasExtendedKeys,
      backdrop,
      toBackdrop: (bytes) => {
        if (cover) client.send({ type: 'input', bytes });
        this.pacer.expectEcho();
      },
      typed: () => this.pacer.expectEcho(),
      changed: () => this.phase === 'shown' && this.pacer.afterGesture(),
      notify: (notice) => (this.notice = notice),
      copy: (text) => this.copy(text),
      hide: (key, rest) => this.end({ key, rest }),
    });
    this.reader = new TokenReader(
      {
        token: (token) => this.guard(() => this.token(token)),
        expectsReply: () => this.probe.isWaiting,
      },
      this.dialect,
    );
  }

  /** Takes the terminal and draws the first frame. */
  open(): void {
    const { session, port, offer } = this.showing;
    port.start({
      input: (bytes) => (this.reader.feed(bytes), this.checking.touch()),
      drained: () => this.drained(),
      hungUp: () => this.end({}),
    });
    session.program.setInformant(this.probe);
    session.program.setFocus(true);
    this.pacer.now();
    this.guard(() => this.phase === 'shown' && this.stage.begin());
    this.checking.touch();
    this.reader.feed(offer.cover?.typed ?? '');
  }

  /** The program is about to print this letter at its cursor. Parsing and drawing would double an echo's time. */
  echo(letter: number): void {
    const isCurrent = this.phase === 'shown' && this.pacer.isReadyForEcho && !this.behind;
    if (isCurrent && this.showing.scene.showsProgramCursor) this.display.putLetter(letter);
  }

  /** The program or the backdrop printed something. */
  output(bytes: number): void {
    if (this.phase !== 'shown') return;
    this.pacer.afterOutput(bytes);
    this.checking.touch();
  }

  drained(): void {
    if (this.behind && this.phase === 'shown') this.pacer.afterGesture();
  }

  /** From the lender. */
  receive(message: ToServer): void {
    const { port, backdrop, session } = this.showing;
    port.receive(message);
    if (this.phase !== 'shown') return;
    if (message.type === 'backdrop') {
      backdrop.write(message.bytes);
      this.output(message.bytes.length);
    } else if (message.type === 'resize') {
      const size = boundScreen(port.size);
      session.dispatch({ kind: 'screen', size });
      backdrop.resize(size);
      this.stage.resize(size);
      this.display.resized();
      this.pacer.afterGesture();
    }
  }

  end(ending: Ending): void {
    if (this.phase instanceof Farewell) return this.phase.finish();
    if (this.phase === 'over') return;
    const { session, client, port } = this.showing;
    this.phase = 'over';
    this.pacer.stop();
    session.program.setInformant(undefined);
    session.program.setFocus(false);
    session.viewport.endSearch();
    const { mouse, kittyFlags } = this.display.currentModes;
    // Under these modes the terminal reports unprompted, so reports may be on their way.
    const isChatty = mouse === 1003 || (kittyFlags & KITTY_REPORTS_RELEASES) !== 0;
    const isOwed = isChatty || this.probe.isWaiting || ending.key?.mayRelease;
    const lingers = this.stage.kind === 'plain' && isOwed && !ending.lender && !ending.error;
    if (lingers || ending.lender === 'absent') {
      port.write(this.display.restore);
      client.send({ type: 'restore', bytes: '' });
    }
    // A wrapper drops such reports until this mark comes back.
    if (this.stage.kind === 'wrapper' && isChatty && !ending.lender) this.probe.mark();
    const returned = new Promise<void>((done) => {
      const giveBack = (): void => void this.giveBack(ending).finally(done);
      if (!lingers) return giveBack();
      this.phase = new Farewell(this.probe, ending.key, giveBack);
      if (isChatty) this.probe.mark();
    });
    this.showing.hidden(returned);
  }

  private async giveBack({ error, next, rest = '', lender }: Ending): Promise<void> {
    const { session, client, port, warnings } = this.showing;
    this.phase = 'over';
    this.probe.stop();
    const unused = rest + this.reader.drain();
    await port.close(lender === 'reclaimed');
    this.checking.cancel();
    const ended = this.stage.end(unused);
    const leftovers = { rest: ended.rest, awaited: this.probe.awaited.handOver() };
    if (error) client.send({ type: 'error', text: error });
    else client.send({ type: 'done', status: session.status, warnings, next, ...leftovers });
    await ended.finished;
  }

  private guard(act: () => unknown): void {
    try {
      act();
    } catch (error) {
      logFailure('draw the window', error);
      this.end({ error: `drawing failed, but the shell is still running: ${describe(error)}` });
    }
  }

  private token(token: Token): void {
    if (this.probe.claim(token) || this.phase === 'over') return;
    if (this.phase !== 'shown') return this.phase.handle(token);
    if (token.kind === 'reply') return this.unaskedReply(token.bytes);
    this.stage.noteActivity();
    this.controls.handle(token);
  }

  private unaskedReply(bytes: string): void {
    const { offer, client } = this.showing;
    if (isThemeReport(bytes)) {
      // It is passed on once the new colours are known, since a program asks for them next.
      this.themeReport = bytes;
      return this.probe.refreshColors();
    }
    // The covered program may have asked something just before the window came.
    if (offer.cover && (offer.cover.hasAsked || !resemblesAnswer(bytes)))
      client.send({ type: 'input', bytes });
  }

  private draw(): void {
    const { scene, backdrop, port } = this.showing;
    const { display, bindings, notice } = this;
    this.behind = port.backlog > 0;
    if (this.behind) return;
    const extras = {
      bindings,
      notice,
      helpOpen: this.controls.helpOpen,
      utf8: display.abilities.utf8,
    };
    // A shell's cursor shape may be the terminal's default, which no sequence is sure to bring back.
    const ownCursor = this.stage.kind === 'plain' ? display.originalModes.cursorShape : 0;
    display.draw(
      scene.frame(backdrop.frame(), extras),
      scene.modes(backdrop.modes, display.originalModes, ownCursor, this.stage.hasExtendedKeys),
    );
  }

  private probed(): void {
    const { facts, modes, cursor, trueColor } = this.probe.findings;
    const { session, client, port } = this.showing;
    const { display } = this;
    if (this.phase instanceof Farewell) {
      // The terminal was restored by what was assumed of it.
      port.write(changeModes(display.originalModes, modes));
      return this.phase.check();
    }
    const { themeReport } = this;
    this.themeReport = undefined;
    session.program.learn(facts, themeReport !== undefined);
    if (this.stage.kind === 'wrapper') {
      client.send({ type: 'facts', facts, cursor });
      if (themeReport && this.showing.backdrop.modes.themeReports)
        client.send({ type: 'input', bytes: themeReport });
    }
    display.learn(facts);
    if (this.stage.kind === 'plain') display.correct(modes);
    if (trueColor && display.abilities.colors !== 'truecolor') {
      display.abilities = { ...display.abilities, colors: 'truecolor' };
      display.forget();
    }
    this.pacer.afterGesture();
  }

  private check(): void {
    if (this.phase !== 'shown') return;
    // A stopped lender's shell has taken the terminal back.
    if (processInfo(this.showing.caller.pid)?.state === 'T') return this.end({ lender: 'absent' });
    if (this.showing.session.program.findJob()) this.pacer.afterGesture();
  }

  private copy(text: string): void {
    const { caller, session } = this.showing;
    if (text === '' || copyLocally(text, session.settings.clipboard.copy, caller.env) === 'enough') return;
    const base64 = Buffer.from(text).toString('base64');
    // One at a time, because some terminals heed only the first target. `p` is PRIMARY.
    for (const target of ['p', 'c']) this.stage.signal({ kind: 'copy', target, base64 });
  }
}
