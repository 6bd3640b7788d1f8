/** All that the wrapper does besides passing bytes on: the key, the shadow screen, and lending the terminal. */

import { MAX_UNREAD_REPLIES } from '../constants';
import { type Size } from '../core/rect';
import { dialectOf } from '../input/dialects';
import { type Caller, type ToClient, type ToWrapper } from '../protocol/messages';
import { abilitiesOf } from '../screen/abilities';
import { attempt, ifPresent } from '../system/attempt';
import { Debounce } from '../system/debounce';
import { directoryOf, foregroundOf } from '../system/proc';
import { uninheritable } from '../system/spawn';
import { memoryTidier, tuneEngine } from '../system/tuning';
import { Doorbell } from './doorbell';
import { Hotkeys } from './hotkeys';
import { Relay } from './relay';
import { ShellEnvironment } from './shell-environment';
import { Switchboard } from './switchboard';
import type { Wrapper } from './wrapper';

/** How soon after activity the wrapper follows its shell's directory. */
const FOLLOW_MS = 100;
/** How long a server has to give the terminal back once the shell has ended. */
const RELEASE_MS = 1000;
const SPARE_MEGABYTES = 5;

export class Interceptor {
  private readonly hotkeys: Hotkeys;
  private readonly environment: ShellEnvironment;
  private readonly relay: Relay;
  private readonly switchboard: Switchboard;
  private readonly doorbell: Doorbell;
  private readonly following = new Debounce(() => this.follow(), FOLLOW_MS);
  private readonly tidier = memoryTidier(SPARE_MEGABYTES);
  private directory = directoryOf(process.pid) ?? '/';
  /** Set once the shell has ended. */
  private ending: (() => void) | undefined;

  /** `printed` is the output that the terminal has had already. */
  constructor(
    private readonly wrapper: Wrapper,
    printed: Buffer,
  ) {
    const { pty, terminal, files, options } = wrapper;
    const { runtime, binding } = options;
    // Each part of the build has its own copy of this set.
    uninheritable.add(pty.master);
    this.hotkeys = new Hotkeys(files.keys, binding);
    this.environment = new ShellEnvironment(pty, options.launch.env, files.environment);
    this.relay = new Relay(terminal.size, abilitiesOf(options.launch.env), printed, {
      toTerminal: (data) => terminal.write(data),
      toProgram: (bytes) => pty.unread < MAX_UNREAD_REPLIES && pty.write(bytes),
      changed: (bytes) => this.switchboard.pacer.afterOutput(bytes),
    });
    this.switchboard = new Switchboard({
      runtime,
      hotkeys: this.hotkeys,
      relay: this.relay,
      terminal,
      dialect: dialectOf(options.launch.env.TERM),
      paths: { outer: options.terminal, inner: pty.path },
      caller: () => this.caller(),
      refreshCaller: () => this.environment.refresh(),
      toProgram: (bytes) => pty.write(bytes),
      switched: () => this.switched(),
    });
    this.doorbell = new Doorbell(runtime, pty.path, (message) => this.answer(message));
    tuneEngine('baseline');
    this.following.touch();
    if (options.show) attempt('show the window', () => this.switchboard.show(binding, false));
  }

  get isLent(): boolean {
    return this.switchboard.isLent;
  }

  input(bytes: string): void {
    this.switchboard.input(bytes);
    this.following.touch();
  }

  output(data: Buffer): void {
    this.relay.output(data);
    this.following.touch();
  }

  resize(size: Size): void {
    this.relay.resize(size);
    this.switchboard.resized();
  }

  /** Asks for the terminal back. */
  release(): void {
    this.switchboard.release();
  }

  /** After an internal error. */
  recover(): void {
    attempt('take the terminal back', () => this.switchboard.reclaim());
    attempt('uncover the program', () => this.relay.uncover(undefined));
    attempt('replace the shadow', () => this.relay.replaceShadow());
  }

  /** Resolves when no window has the terminal. */
  end(): Promise<void> {
    return new Promise((done) => {
      this.ending = done;
      this.following.cancel();
      this.doorbell.close();
      if (!this.isLent) return done();
      this.switchboard.release();
      setTimeout(() => this.switchboard.reclaim(), RELEASE_MS);
    });
  }

  private caller(): Caller {
    this.following.flush();
    const { variables, shell } = this.environment;
    return { pid: process.pid, env: variables, cwd: this.directory, shell };
  }

  private switched(): void {
    if (this.ending) return this.ending();
    this.wrapper.throttle();
    this.tidier.touch();
  }

  /** Terminals open a new tab in the directory of the process they started, or of the one in the foreground. */
  private follow(): void {
    if (this.ending) return;
    const { pty, options } = this.wrapper;
    const directory = directoryOf(foregroundOf(pty.pid)) ?? directoryOf(pty.pid) ?? this.directory;
    if (directory !== this.directory) {
      this.directory = directory;
      ifPresent(() => process.chdir(directory));
      options.moved();
    }
    this.environment.noteJob();
    this.doorbell.mend();
    this.tidier.touch();
  }

  private answer(message: ToWrapper): ToClient {
    if (message.type === 'last-used') return { type: 'last-used', time: this.switchboard.lastUsed };
    if (message.type === 'signal') this.relay.interject(message.bytes);
    else if (!this.ending) this.switchboard.show(this.hotkeys.bindingOf(message.name));
    return { type: 'done' };
  }
}
