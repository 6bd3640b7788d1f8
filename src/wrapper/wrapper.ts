/**
 * The wrapper process. It owns the user's shell, so nothing that fails here may end it. This file starts the
 * shell and passes bytes on. All else is in interceptor.ts, which is loaded once the prompt is up.
 */

import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type Size } from '../core/rect';
import { Variable, wrapperTitle } from '../protocol/addresses';
import type { Binding } from '../protocol/messages';
import { ptyAddon } from '../system/addon';
import { attempt, ifPresent } from '../system/attempt';
import { Debounce } from '../system/debounce';
import { type Exit, FORWARDED_SIGNALS } from '../system/exit';
import { type Launch } from '../system/launch';
import { log, logFailure } from '../system/log';
import { Pty } from '../system/pty';
import { type Runtime } from '../system/runtime';
import { SharedFile } from '../system/shared-file';
import { requireStty, TerminalSettings } from '../system/stty';
import { openOwnTerminal, Tty } from '../system/tty';
import { requireHeadroom } from './headroom';
import type { Interceptor } from './interceptor';

export interface WrapperOptions {
  readonly runtime: Runtime;
  readonly launch: Launch;
  readonly terminal: string;
  /** The terminal's settings, as `stty -g` prints them, from a parent that restores them itself. */
  readonly settingsKeptByParent?: string;
  readonly likelySize?: Size;
  readonly binding: Binding;
  readonly show: boolean;
  /** Called when this process has followed the shell to another directory. */
  moved(): void;
}

/** The interceptor is loaded at the first input, or after this much time or output. */
const LOAD_AFTER = { ms: 150, bytes: 64 * 1024 };
const COMPLETE_MS = 60;
/** Terminals where an rc file may draw a picture at once, so the pty needs its pixel size from the start. */
const NEEDS_PIXELS = /kitty|ghostty/;
/** How long the shell has to exit after a hang-up, before the wrapper ends anyway. */
const HANG_UP_MS = 1000;
/** The program is paused while the terminal is this far behind. */
const MAX_BACKLOG = 64 * 1024;

const KEY_FILE = `${process.pid}.keys`;

export class Wrapper {
  readonly terminal: Tty;
  readonly pty: Pty;
  /** Where the shell's `init` code registers its keys, and where it answers with its variables. */
  readonly files: { readonly keys: SharedFile; readonly environment: SharedFile | undefined };
  private readonly settings: TerminalSettings;
  /** Delays `claimTerminal` until the prompt is out: `stty` and Perl take longer than a small rc file. */
  private readonly completing = new Debounce(() => this.claimTerminal(), COMPLETE_MS);
  private interceptor: Interceptor | undefined;
  /** The output seen and the input held back until the interceptor is loaded. */
  private early: { output: Buffer[]; bytes: number; input: string; isLoading: boolean } | undefined;
  private hasExited = false;
  private paused = false;

  /** All that can throw comes before the shell starts, and leaves the terminal as it was. */
  constructor(
    readonly options: WrapperOptions,
    private readonly finished: (exit: Exit) => void,
  ) {
    const { runtime, launch, likelySize, settingsKeptByParent, terminal: outer } = options;
    this.settings = new TerminalSettings(outer, settingsKeptByParent);
    this.files = { keys: SharedFile.inRuntime(runtime, KEY_FILE), environment: SharedFile.inMemory() };
    this.early = { output: [], bytes: 0, input: '', isLoading: false };
    let pty: Pty | undefined;
    try {
      // Node takes as long to load its terminal code as the shell does to start, so the shell goes first.
      pty = likelySize && this.startShell(likelySize);
      this.terminal = openOwnTerminal(outer, (path) => new Tty(path));
      this.pty = pty ?? this.startShell(this.terminal.size);
    } catch (error) {
      pty?.hangUp();
      this.removeFiles();
      throw error;
    }
    this.handleSignals();
    this.pty.resize(this.terminal.size);
    this.terminal.setRaw(true);
    this.completing.touch();
    if (!settingsKeptByParent || NEEDS_PIXELS.test(launch.env.TERM ?? '')) this.completing.flush();
    this.terminal.start({
      input: (bytes) => this.input(bytes),
      drained: () => this.drained(),
      hungUp: () => this.hungUp(),
    });
    setTimeout(() => this.loadInterceptor(), options.show ? 0 : LOAD_AFTER.ms);
    log(`wrapper starts on ${outer}, for ${this.pty.path}`);
  }

  /** Pauses the program while the terminal lags, as without a wrapper. A covered program is never paused. */
  throttle(): void {
    const lags = this.terminal.backlog > MAX_BACKLOG || this.interceptor?.relay.isCatchingUp === true;
    const paused = lags && !this.interceptor?.lender.isLent;
    if (paused !== this.paused) this.pty.setReading(!paused);
    this.paused = paused;
  }

  private startShell(size: Size): Pty {
    const { launch } = this.options;
    const env = {
      ...launch.env,
      [Variable.Host]: `${process.pid}`,
      [Variable.Keys]: this.files.keys.path,
      [Variable.Environment]: this.files.environment?.path ?? '',
    };
    return new Pty({ ...launch, env, terminalSettings: this.settings.original }, size, {
      output: (data) => this.output(data),
      exit: (exit) => void this.finish(exit),
    });
  }

  private handleSignals(): void {
    process.on('SIGWINCH', () => this.resize());
    // Whoever had the terminal while the wrapper was stopped has changed its settings, so set them again.
    process.on('SIGCONT', () => this.claimTerminal());
    for (const signal of FORWARDED_SIGNALS) {
      process.on(signal, () => {
        if (!signal.startsWith('SIGUSR')) this.interceptor?.lender.release();
        if (!this.hasExited) ifPresent(() => process.kill(this.pty.pid, signal));
      });
    }
    process.on('uncaughtException', (error) => {
      logFailure('go on after an internal error', error);
      this.interceptor?.recover();
    });
  }

  private drained(): void {
    this.interceptor?.relay.drained();
    this.throttle();
  }

  private input(bytes: string): void {
    if (this.interceptor) return this.interceptor.input(bytes);
    if (!this.early) return this.pty.write(bytes);
    this.early.input += bytes;
    this.loadInterceptor();
  }

  private output(data: Buffer): void {
    if (this.interceptor) this.interceptor.output(data);
    else this.terminal.write(data);
    this.throttle();
    if (!this.early) return;
    this.early.output.push(Buffer.from(data));
    this.early.bytes += data.length;
    if (this.early.bytes > LOAD_AFTER.bytes) this.loadInterceptor();
  }

  /** If the interceptor cannot be loaded, the shell goes on without the hotkey. */
  private loadInterceptor(): void {
    const { early } = this;
    if (!early || early.isLoading || this.hasExited) return;
    early.isLoading = true;
    this.completing.flush();
    void import('./interceptor')
      .then(({ Interceptor }) => {
        this.interceptor = new Interceptor(this, Buffer.concat(early.output));
      })
      .catch((error: unknown) => logFailure('load the rest of the wrapper', error))
      .finally(() => {
        this.early = undefined;
        if (early.input) this.input(early.input);
      });
  }

  private claimTerminal(): void {
    this.settings.makeRaw();
    this.resize();
  }

  private resize(): void {
    const { size } = this.terminal;
    this.pty.resize(size, this.settings.pixels());
    this.interceptor?.resize(size);
  }

  private hungUp(): void {
    this.pty.hangUp();
    setTimeout(() => void this.finish({ status: 129, signal: 1 }), HANG_UP_MS);
  }

  private async finish(exit: Exit): Promise<void> {
    this.hasExited = true;
    await this.interceptor?.end();
    this.interceptor?.relay.flush();
    this.terminal.setReading(false);
    await this.terminal.flush();
    this.completing.cancel();
    if (!this.options.settingsKeptByParent) this.settings.restore();
    this.removeFiles();
    log(`wrapper ends with status ${exit.status}`);
    this.finished(exit);
  }

  private removeFiles(): void {
    this.options.runtime.tidy((folder) => folder.remove(KEY_FILE));
  }
}

/** Throws if this installation, under these limits, could not wrap anything. */
export function checkWrapper(): void {
  requireHeadroom();
  ptyAddon();
  requireStty();
}

/** Throws if the program was not started. Resolves when it has ended and its last output is on the terminal. */
export function startWrapper(options: WrapperOptions): Promise<Exit> {
  const name = basename(options.launch.command[0]);
  // Tabs are named after their process. The shell's name also keeps `pkill node` from closing the terminal.
  process.title = wrapperTitle(name);
  attempt('name the process', () => writeFileSync('/proc/self/comm', name));
  let finished: (exit: Exit) => void;
  const ended = new Promise<Exit>((done) => (finished = done));
  new Wrapper(options, (exit) => finished(exit));
  return ended;
}
