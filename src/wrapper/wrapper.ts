/**
 * The wrapper process. It owns the user's shell, so nothing that fails here may end it. This file starts the
 * shell and passes bytes on. All else is in interceptor.ts, which is loaded once the prompt is up.
 */

import { basename } from 'node:path';
import { Variable, wrapperTitle } from '../protocol/addresses';
import type { Binding } from '../protocol/messages';
import { ifPresent } from '../system/attempt';
import { type Exit } from '../system/exit';
import { type Launch } from '../system/launch';
import { readSettings } from '../system/libc';
import { log, logFailure } from '../system/log';
import { keepInheritedFromChildren, Pty, type PtyEvents, requirePtys } from '../system/pty';
import { type Runtime } from '../system/runtime';
import { SharedFile } from '../system/shared-file';
import { withoutProcessing } from '../system/termios';
import { measureTerminal, openOwnDevice, Tty } from '../system/tty';
import { requireHeadroom } from './headroom';
import type { Interceptor, WrappedShell } from './interceptor';
import { JobSign, nameProcess } from './job-sign';

export interface WrapperOptions {
  readonly runtime: Runtime;
  readonly launch: Launch;
  readonly terminal: string;
  readonly binding: Binding;
  readonly show?: boolean;
  /** The process group of the shell that waits for this wrapper, if one does. */
  readonly shellGroup?: number;
  /** Called when this process has followed the shell to another directory. */
  moved?(): void;
}

/** The interceptor is loaded at the first input, or after this much time or output. */
const LOAD_AFTER = { ms: 150, bytes: 64 * 1024 };
/** How long the shell has to exit after a hang-up, before the wrapper ends anyway. */
const HANG_UP_MS = 1000;
/** The program is paused while the terminal is this far behind. */
const MAX_BACKLOG = 64 * 1024;
const FORWARDED_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'] as const;

const KEY_FILE = `${process.pid}.keys`;

const nameOf = ({ launch }: WrapperOptions): string => basename(launch.command[0]);

/** Starts the shell on a pty that has the real terminal's settings and size. Throws if that terminal has hung up. */
function startShell({ runtime, launch }: WrapperOptions, device: number, events: PtyEvents): WrappedShell {
  const settings = readSettings(device);
  const { size, pixels } = measureTerminal(device);
  const keyFile = SharedFile.inRuntime(runtime, KEY_FILE);
  const variableFiles = { prompt: SharedFile.inMemory(), answer: SharedFile.inMemory() };
  const env = {
    ...launch.env,
    [Variable.Host]: `${process.pid}`,
    [Variable.Keys]: keyFile.path,
    [Variable.Variables]: variableFiles.prompt?.path ?? '',
    [Variable.Environment]: variableFiles.answer?.path ?? '',
  };
  try {
    const wrapped = { ...launch, env, terminalSettings: settings, terminalVariable: Variable.Pty };
    return { pty: new Pty(wrapped, size, events, pixels), env: launch.env, keyFile, variableFiles };
  } catch (error) {
    removeFiles(runtime);
    throw error;
  }
}

function removeFiles(runtime: Runtime): void {
  runtime.tidy((folder) => folder.remove(KEY_FILE));
}

class Wrapper {
  private readonly terminal: Tty;
  private readonly shell: WrappedShell;
  private readonly jobSign: JobSign | undefined;
  private interceptor: Interceptor | undefined;
  /** The output seen and the input held back until the interceptor is loaded. */
  private early: { output: Buffer[]; bytes: number; input: string; isLoading: boolean } | undefined;
  private hasExited = false;
  private paused = false;

  /** What may be refused comes before the shell starts, and a failure leaves the terminal as it was. */
  constructor(
    private readonly options: WrapperOptions,
    private readonly finished: (exit: Exit) => void,
  ) {
    this.early = { output: [], bytes: 0, input: '', isLoading: false };
    const device = openOwnDevice(options.terminal);
    this.shell = startShell(options, device, {
      output: (data) => this.output(data),
      exit: (exit) => void this.finish(exit),
    });
    // Node's streams take as long to load as the shell does to start, so they come second.
    this.terminal = new Tty(options.terminal, false, () => device);
    if (options.shellGroup !== undefined) this.jobSign = new JobSign(options.shellGroup, nameOf(options));
    // Some shells run their child in a group of its own.
    this.jobSign?.show(false);
    this.handleSignals();
    this.claimTerminal();
    this.terminal.start({
      input: (bytes) => this.input(bytes),
      drained: () => this.drained(),
      hungUp: () => this.hungUp(),
    });
    setTimeout(() => this.loadInterceptor(), options.show ? 0 : LOAD_AFTER.ms);
    log(`wrapper starts on ${options.terminal}, for ${this.shell.pty.path}`);
  }

  /** Pauses the program while the terminal lags, as without a wrapper. A covered program is never paused. */
  private throttle(): void {
    const lags = this.terminal.backlog > MAX_BACKLOG || this.interceptor?.isCatchingUp === true;
    const paused = lags && !this.interceptor?.isCovered;
    if (paused !== this.paused) this.shell.pty.setReading(!paused);
    this.paused = paused;
  }

  private handleSignals(): void {
    process.on('SIGWINCH', () => this.resize());
    // Whoever had the terminal while the wrapper was stopped has changed its settings, so set them again.
    process.on('SIGCONT', () => this.claimTerminal());
    for (const signal of FORWARDED_SIGNALS) {
      process.on(signal, () => {
        if (!signal.startsWith('SIGUSR')) this.interceptor?.uncover();
        if (!this.hasExited) ifPresent(() => process.kill(this.shell.pty.pid, signal));
      });
    }
    process.on('uncaughtException', (error) => {
      logFailure('go on after an internal error', error);
      this.interceptor?.recover();
    });
  }

  private drained(): void {
    this.interceptor?.drained();
    this.throttle();
  }

  private input(bytes: string): void {
    if (this.interceptor) return this.interceptor.input(bytes);
    if (!this.early) return this.shell.pty.write(bytes);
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
    void import('./interceptor')
      .then(({ Interceptor }) => {
        const { runtime, binding, show, moved } = this.options;
        const { pty } = this.shell;
        const events = {
          moved: () => moved?.(),
          wasActive: () => this.jobSign?.show(pty.foreground !== pty.pid),
          switched: () => this.throttle(),
        };
        const printed = Buffer.concat(early.output);
        this.interceptor = new Interceptor(runtime, this.terminal, this.shell, binding, printed, events);
        if (show) this.interceptor.showOwnWindow();
      })
      .catch((error: unknown) => logFailure('load the rest of the wrapper', error))
      .finally(() => {
        this.early = undefined;
        if (early.input) this.input(early.input);
      });
  }

  private claimTerminal(): void {
    this.terminal.makeRaw(withoutProcessing);
    this.resize();
  }

  private resize(): void {
    const { size, pixels } = this.terminal;
    this.shell.pty.resize(size, pixels);
    this.interceptor?.resize(size);
  }

  private hungUp(): void {
    this.shell.pty.hangUp();
    setTimeout(() => void this.finish({ status: 129, signal: 1 }), HANG_UP_MS);
  }

  private async finish(exit: Exit): Promise<void> {
    this.hasExited = true;
    await this.interceptor?.end();
    this.jobSign?.show(false);
    this.terminal.setReading(false);
    await this.terminal.flush();
    this.terminal.restore();
    removeFiles(this.options.runtime);
    log(`wrapper ends with status ${exit.status}`);
    this.finished(exit);
  }
}

/** Throws if this installation, under these limits, could not wrap anything. */
export function checkWrapper(): void {
  requireHeadroom();
  requirePtys();
}

/** Throws if the program was not started. Resolves when it has ended and its last output is on the terminal. */
export function startWrapper(options: WrapperOptions): Promise<Exit> {
  const name = nameOf(options);
  // Tabs are named after their process. The shell's name also keeps `pkill node` from closing the terminal.
  process.title = wrapperTitle(name);
  nameProcess(name);
  keepInheritedFromChildren();
  let finished: (exit: Exit) => void;
  const ended = new Promise<Exit>((done) => (finished = done));
  new Wrapper(options, (exit) => finished(exit));
  return ended;
}
