import { loadConfig } from '../config/file';
import { LossNote } from '../client/loss-note';
import { type Config } from '../config/parse';
import { undismissable } from '../config/settings';
import { MAX_SCREEN, PROBE_MS } from '../constants';
import { boundScreen } from '../core/geometry';
import { sameSize, type Size } from '../core/rect';
import { windowRect } from '../core/state';
import { Emulator } from '../emulator/emulator';
import { type Signal } from '../emulator/signals';
import { UserError } from '../errors';
import { textOf } from '../history/lines';
import { Variable } from '../protocol/addresses';
import { type Client } from '../protocol/channel';
import { type Open, type Status } from '../protocol/messages';
import { type Exit } from '../system/exit';
import { log } from '../system/log';
import { type Runtime } from '../system/runtime';
import { memoryTidier } from '../system/memory';
import { type Host } from './hosts/host';
import { SignalForwarder } from './signal-forwarder';
import { FrameBuilder } from './view/frame-builder';
import { type Ending, View } from './view/view';
import { type WindowKind } from './window/kind';
import { type Plan, planLaunch } from './window/launch';
import { Session } from './window/session';

/** How long the program has to exit after the hang-up, before it is killed. */
const HANG_UP_MS = 1000;
/** Bells closer together than this sound as one. */
const BELL_MS = 50;
const SPARE_MEGABYTES = 5;

/** The one window of this server: not yet started, hidden, or shown on one terminal. */
export class FloatingWindow {
  view: View | undefined;
  private session: Session | undefined;
  private readonly frames = new FrameBuilder();
  /** Reused for every show, because making an emulator takes longer than a whole toggle. */
  private backdrop: Emulator | undefined;
  /** Resolves once no terminal is lent any more. */
  private returned: Promise<unknown> = Promise.resolve();
  /** The views that have ended, and have yet to give their terminals back. */
  private readonly leaving = new Set<View>();
  private readonly forwarder: SignalForwarder;
  private readonly tidier = memoryTidier(SPARE_MEGABYTES);
  private lastBell = 0;
  private closing = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly kind: WindowKind,
  ) {
    this.forwarder = new SignalForwarder(runtime);
  }

  get isStarted(): boolean {
    return this.session !== undefined;
  }

  get isEnding(): boolean {
    return this.closing;
  }

  /** The path of the pty that the window's program runs on, while it runs. */
  get tty(): string | undefined {
    const program = this.session?.program;
    return program?.exit ? undefined : program?.pty.path;
  }

  get status(): Status {
    const rect = this.session && windowRect(this.session.state);
    const window = rect ? { x: rect.x, y: rect.y, width: rect.width, height: rect.height } : null;
    const { place, tty } = this;
    const { job, cwd } = this.session?.program.foreground ?? {};
    return { type: 'status', pid: process.pid, visible: place !== undefined, window, tty, place, job, cwd };
  }

  /** Where it shows: see `Traits.place`. */
  get place(): string | undefined {
    return this.view?.host.traits.place;
  }

  get exit(): Exit | undefined {
    return this.session?.program.exit;
  }

  /** The views that hold a terminal of `lender`, with those that have yet to give it back. */
  viewsOn(lender: Client): View[] {
    const views = this.view ? [this.view, ...this.leaving] : [...this.leaving];
    return views.filter((view) => view.host.lending.client === lender);
  }

  startHidden(request: Open, screen: Size): void {
    this.session ??= this.start(request, screen);
  }

  /** Throws the UserError that `show` would if the window's program cannot be started for `request`. */
  requireStartable(request: Open): void {
    if (!this.session) this.plan(request, this.configFor(request));
  }

  /** Applies the settings and `request`'s flags to a running window, and returns the warnings. */
  applyRequest(request: Open): string[] {
    const config = this.configFor(request);
    const warning = this.session?.applyRequest(request, config);
    this.view?.output(0);
    return [...config.problems, ...(warning ? [warning] : [])];
  }

  /** Shows the window and returns the warnings. `request` may come from a caller other than the lender. */
  show(host: Host, request: Open): string[] {
    const { size } = host.lending.terminal;
    if (!sameSize(size, boundScreen(size))) {
      const limit = `${MAX_SCREEN.width} x ${MAX_SCREEN.height}`;
      throw new UserError(
        `this terminal is too large: it is ${size.width} x ${size.height}, and the limit is ${limit}`,
      );
    }
    this.kind.links.follow(request.caller.env);
    const warnings = this.applyRequest(request);
    // Only warn of an unusable runtime folder: a wrapper's open connection may be the last way to this shell.
    const fault = this.runtime.fault();
    if (fault) warnings.push(fault);
    const isFirst = !this.session;
    const loss = isFirst ? new LossNote(this.runtime, this.kind.name).report() : undefined;
    if (loss) warnings.unshift(loss);
    const session = (this.session ??= this.start(request, size));
    if (isFirst && session.plan.warning) warnings.push(session.plan.warning);
    this.leaveTerminal();
    session.dispatch({ kind: 'shown', size, canPin: host.traits.canPin, keepsFocus: session.wasPutAside });
    const backdrop = this.backdropOf(size);
    const view: View = new View(host, session, this.frames, backdrop, warnings, (returned) =>
      this.hidden(view, returned),
    );
    this.view = view;
    view.open();
    log(`window ${this.kind.name} shows on ${host.traits.place}, under ${host.traits.label}`);
    return warnings;
  }

  /** Resolves when the terminal has been given back. Someone waits for that, so late answers get less time. */
  async hide(ending: Ending = {}): Promise<void> {
    this.view?.end(ending);
    const hurry = setTimeout(() => this.leaving.forEach((view) => view.end({})), PROBE_MS);
    await this.returned;
    clearTimeout(hurry);
  }

  type(bytes: string): void {
    const session = this.requireSession();
    if (session.program.exit)
      throw new UserError(`the window's program has exited with status ${session.status}`);
    session.type(bytes);
  }

  capture(scrollback: boolean): string {
    const { lines } = this.requireSession().program.emulator;
    const from = scrollback ? 0 : lines.screenTop * lines.size.width;
    return `${textOf(lines, { from, to: Infinity }).trimEnd()}\n`;
  }

  /** Ends the program, then the server. `loss` is for a lender to print, if the user did not ask for this. */
  close(loss?: string): void {
    const program = this.session?.program;
    if (this.closing) return;
    this.closing = true;
    const ending = { next: this.kind.nextAt?.(this.place ?? ''), loss };
    if (!program || program.exit) {
      this.view?.end(ending);
      return this.finish();
    }
    void this.hide(ending);
    program.pty.hangUp();
    setTimeout(() => {
      program.kill();
      this.finish();
    }, HANG_UP_MS);
  }

  private requireSession(): Session {
    if (!this.session) throw new UserError('the window is not running');
    return this.session;
  }

  private configFor({ caller }: Open): Config {
    const config = loadConfig(caller.env);
    return this.kind.isDismissable ? config : { ...config, settings: undismissable(config.settings) };
  }

  private plan(request: Open, { settings }: Config): Plan {
    const ownVariables = {
      FTOGGLE_RUNTIME_DIR: this.runtime.path,
      [Variable.Host]: `${process.pid}`,
      [Variable.Window]: this.kind.name,
    };
    const plan = planLaunch(request, settings, {
      ...this.kind.links.relink(request.caller.env),
      ...ownVariables,
    });
    return { ...plan, launch: { ...plan.launch, passedStreams: this.kind.passedStreams } };
  }

  private start(request: Open, size: Size): Session {
    const config = this.configFor(request);
    const plan = this.plan(request, config);
    const session: Session = new Session(this.kind, plan, request, config, size, {
      worked: () => this.tidier.touch(),
      signal: (signal) => this.signal(signal),
      exited: ({ status }) => {
        log(`the program of window ${this.kind.name} exits with status ${status}`);
        if (this.closing) this.finish();
        else if (session.status === 0 || !this.kind.isDismissable) this.close();
        else this.view?.output(0);
      },
    });
    this.kind.started?.(session.program.pty.pid);
    return session;
  }

  private backdropOf(size: Size): Emulator {
    this.backdrop ??= new Emulator(size, 0);
    if (!sameSize(size, this.backdrop.size)) this.backdrop.resize(size);
    return this.backdrop;
  }

  /**
   * Ends the view so that the window can move to another terminal. `view` is cleared first, so that `hidden`
   * does not close a failed command's window.
   */
  private leaveTerminal(): void {
    const { view } = this;
    this.view = undefined;
    view?.end({});
  }

  private hidden(view: View, returned: Promise<void>): void {
    const { place } = view.host.traits;
    log(`window ${this.kind.name} leaves ${place}`);
    this.leaving.add(view);
    this.returned = Promise.all([this.returned, returned]).then(() => this.leaving.delete(view));
    // RIS, after CAN and ST in case the stream stopped inside a sequence.
    this.backdrop?.write('\x18\x1b\\\x1bc');
    // Cache the backdrop's blank rows here, so that the next show does not wait for them.
    this.backdrop?.frame();
    if (this.view !== view) return;
    this.view = undefined;
    this.session?.flushPending();
    this.tidier.touch();
    this.kind.hidden?.(place);
    // A failed command's window stays only until its last screen has been seen, so close it.
    if (this.exit) this.close();
  }

  private signal(signal: Signal): void {
    if (signal.kind === 'bell') {
      if (Date.now() - this.lastBell < BELL_MS) return;
      this.lastBell = Date.now();
    }
    if (this.view) this.view.host.signal(signal);
    else this.forwarder.forward(signal);
  }

  private finish(): void {
    this.session?.flushPending();
    void this.returned.then(() => this.kind.ended());
  }
}
