/** The wrapper process. It owns the user's shell, so nothing that fails here may end it. */

import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { MAX_UNREAD_REPLIES } from '../constants';
import { sameSize } from '../core/rect';
import { Variable } from '../protocol/addresses';
import { type Binding, type ToClient, type ToWrapper } from '../protocol/messages';
import { ptyAddon } from '../system/addon';
import { attempt, ifPresent } from '../system/attempt';
import { Debounce } from '../system/debounce';
import { type Exit, FORWARDED_SIGNALS } from '../system/exit';
import { log, logFailure } from '../system/log';
import { directoryOf, foregroundOf } from '../system/proc';
import { type Launch, Pty } from '../system/pty';
import { type Runtime } from '../system/runtime';
import { SharedFile } from '../system/shared-file';
import { openOwnTerminal, Tty } from '../system/tty';
import { memoryTidier, tuneEngine } from '../system/tuning';
import { Doorbell } from './doorbell';
import { requireHeadroom } from './headroom';
import { Hotkeys } from './hotkeys';
import { Line, requireStty } from './line';
import { Relay } from './relay';
import { Switchboard } from './switchboard';

export interface WrapperOptions {
  readonly runtime: Runtime;
  readonly launch: Launch;
  readonly terminal: string;
  readonly binding: Binding;
  readonly show: boolean;
  /** The process whose limits the shell gets. */
  readonly starter: number;
  movedDirectory(): void;
}

/** How soon after activity the wrapper follows its shell's directory. */
const FOLLOW_MS = 100;
/** How long a server has to give the terminal back, and a shell to heed a hang-up. */
const GRACE_MS = 1000;
/** The program is paused while the terminal is this far behind. */
const MAX_BACKLOG = 64 * 1024;
const SPARE_MEGABYTES = 5;

class Wrapper {
  private readonly line: Line;
  private readonly terminal: Tty;
  private readonly keyFile: SharedFile;
  private readonly movedDirectory: () => void;
  private readonly hotkeys: Hotkeys;
  private readonly relay: Relay;
  private readonly pty: Pty;
  private readonly switchboard: Switchboard;
  private readonly doorbell: Doorbell;
  private readonly following = new Debounce(() => this.follow(), FOLLOW_MS);
  private directory = directoryOf(process.pid) ?? '/';
  private readonly tidier = memoryTidier(SPARE_MEGABYTES);
  private exit: Exit | undefined;
  private paused = false;

  /** All that can fail comes before the shell starts, and leaves the terminal as it was. */
  constructor(
    { runtime, launch, terminal: outer, binding, show, starter, movedDirectory }: WrapperOptions,
    private readonly finished: (exit: Exit) => void,
  ) {
    const events = {
      input: (bytes: string) => (this.switchboard.input(bytes), this.following.touch()),
      drained: () => this.throttle(),
      hungUp: () => this.hungUp(),
    };
    this.movedDirectory = movedDirectory;
    this.line = new Line(outer);
    this.terminal = openOwnTerminal(outer, (path) => new Tty(path, events));
    this.keyFile = new SharedFile(runtime, `${process.pid}.keys`);
    this.hotkeys = new Hotkeys(this.keyFile, binding);
    const { size } = this.terminal;
    const pixels = this.line.pixels();
    this.relay = new Relay(size, {
      toTerminal: (data) => this.terminal.write(data),
      toProgram: (bytes) => this.pty.unread < MAX_UNREAD_REPLIES && this.pty.write(bytes),
      changed: (bytes) => this.switchboard.pacer.afterOutput(bytes),
    });
    const env = { ...launch.env, [Variable.Host]: `${process.pid}`, [Variable.Keys]: this.keyFile.path };
    this.line.makeRaw();
    try {
      this.pty = new Pty(this.line.inheriting({ ...launch, env }, starter), size, {
        output: (data) => this.output(data),
        exit: (exit) => this.exited(exit),
      });
    } catch (error) {
      this.line.restore();
      this.keyFile.remove();
      throw error;
    }
    if (pixels) this.pty.resize(size, pixels);
    this.switchboard = new Switchboard({
      runtime,
      hotkeys: this.hotkeys,
      relay: this.relay,
      terminal: this.terminal,
      paths: { outer, inner: this.pty.path },
      caller: () => (this.following.flush(), { pid: process.pid, env: launch.env, cwd: this.directory }),
      toProgram: (bytes) => this.pty.write(bytes),
      switched: () => this.switched(),
    });
    this.doorbell = new Doorbell(runtime, this.pty.path, (message) => this.answer(message));
    this.handleSignals();
    tuneEngine('baseline');
    this.terminal.setReading(true);
    // The terminal may have been resized before the signal was listened for.
    if (!sameSize(size, this.terminal.size)) this.resize();
    log(`wrapper starts on ${outer}, for ${this.pty.path}`);
    if (show) attempt('show the window', () => this.switchboard.show(binding, false));
  }

  private handleSignals(): void {
    process.on('SIGWINCH', () => this.resize());
    // Whoever had the terminal while this was stopped has changed its settings.
    process.on('SIGCONT', () => (this.line.makeRaw(), this.resize()));
    for (const signal of FORWARDED_SIGNALS) {
      process.on(signal, () => {
        if (!signal.startsWith('SIGUSR')) this.switchboard.release();
        if (!this.exit) ifPresent(() => process.kill(this.pty.pid, signal));
      });
    }
    process.on('uncaughtException', (error) => {
      logFailure('go on after an internal error', error);
      attempt('take the terminal back', () => this.switchboard.reclaim());
      attempt('uncover the program', () => this.relay.uncover(undefined));
      attempt('replace the shadow', () => this.relay.replaceShadow());
    });
  }

  private switched(): void {
    if (this.exit) return void this.finish(this.exit);
    this.throttle();
    this.tidier.touch();
  }

  private output(data: Buffer): void {
    this.relay.output(data);
    this.throttle();
    this.following.touch();
  }

  /** A slow terminal slows the program, as it would without the wrapper. A covered one runs free. */
  private throttle(): void {
    const paused = !this.switchboard.isLent && this.terminal.backlog > MAX_BACKLOG;
    if (paused !== this.paused) this.pty.setReading(!paused);
    this.paused = paused;
  }

  private resize(): void {
    const { size } = this.terminal;
    this.pty.resize(size, this.line.pixels());
    this.relay.resize(size);
    this.switchboard.resized();
  }

  /** Terminals open a new tab in the directory of the process they started, which is this one. */
  private follow(): void {
    this.directory = directoryOf(foregroundOf(this.pty.pid)) ?? directoryOf(this.pty.pid) ?? this.directory;
    ifPresent(() => process.chdir(this.directory));
    this.movedDirectory();
    this.doorbell.mend();
    this.tidier.touch();
  }

  private answer(message: ToWrapper): ToClient {
    if (message.type === 'last-used') return { type: 'last-used', time: this.switchboard.lastUsed };
    if (message.type === 'signal') this.relay.interject(message.bytes);
    else if (!this.exit) this.switchboard.show(this.hotkeys.bindingOf(message.name));
    return { type: 'done' };
  }

  private hungUp(): void {
    this.pty.hangUp();
    setTimeout(() => void this.finish({ status: 129, signal: 1 }), GRACE_MS);
  }

  private exited(exit: Exit): void {
    this.exit = exit;
    if (!this.switchboard.isLent) return void this.finish(exit);
    this.switchboard.release();
    setTimeout(() => this.switchboard.reclaim(), GRACE_MS);
  }

  private async finish(exit: Exit): Promise<void> {
    this.terminal.setReading(false);
    await this.terminal.flush();
    this.line.restore();
    this.doorbell.close();
    this.keyFile.remove();
    log(`wrapper ends with status ${exit.status}`);
    this.finished(exit);
  }
}

/** Throws if this installation could not wrap anything. */
export function checkWrapper(): void {
  requireHeadroom();
  ptyAddon();
  requireStty();
}

/** Resolves when the program has ended and its last output is on the terminal. */
export function runWrapper(options: WrapperOptions): Promise<Exit> {
  const name = basename(options.launch.command[0]);
  // Tabs are named after their process. The shell's name also keeps `pkill node` from closing the terminal.
  process.title = `${name} (ftoggle wrap)`;
  attempt('name the process', () => writeFileSync('/proc/self/comm', name));
  return new Promise((done) => void new Wrapper(options, done));
}
