/**
 * `ftoggle run`. The caller's own process is the window's server: that saves starting Node twice, lets the
 * command inherit the caller's streams, and ends the window with the caller.
 */

import { constants } from 'node:os';
import { lend } from '../../client/lend';
import { type Outcome } from '../../client/loan';
import { FALLBACK_SCREEN } from '../../constants';
import { describe, UserError } from '../../errors';
import { runName } from '../../protocol/addresses';
import { type Open } from '../../protocol/messages';
import { logFailure } from '../../system/log';
import { Runtime } from '../../system/runtime';
import { FloatingWindow } from '../floating-window';
import { Lock } from '../lock';
import { serveRequests } from '../requests';
import { Router } from '../router';
import { ServerFiles } from '../server-files';
import { NO_LINKS } from '../window/socket-links';
import { Guard } from './guard';
import { earlierRuns, shownWindows, untilEnded, untilFree } from './turns';

export interface RunOutcome {
  readonly status: number;
  /** What ftoggle has to say. */
  readonly complaints: readonly string[];
  /** The text that a failed command left in the window. */
  readonly lastScreen?: string;
}

const ENDING_SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM'] as const;

class Run {
  private readonly name = runName(process.pid);
  private readonly window: FloatingWindow;
  private readonly files: ServerFiles;
  private readonly guard: Guard;
  private readonly complaints = new Set<string>();
  /** Set if the run ends for another reason than its command's exit. */
  private ownStatus: number | undefined;
  /** By place, the windows that showed before this one. */
  private shownBefore = new Map<string, string>();
  private lending: Promise<unknown> = Promise.resolve();
  private place = '';
  private wake = (): void => undefined;
  private readonly ended: Promise<void>;

  constructor(
    private readonly runtime: Runtime,
    private readonly request: Open,
    passedStreams: readonly number[],
  ) {
    const { name } = this;
    let end: () => void;
    this.ended = new Promise((done) => (end = done));
    this.guard = new Guard(runtime, name, request.caller.terminal?.path ?? '');
    this.window = new FloatingWindow(runtime, name, NO_LINKS, () => end(), {
      passedStreams,
      started: (pid) => this.guard.tell('program', pid),
      nextAt: (place) => this.shownBefore.get(place),
      hidden: (place) => {
        this.place = place;
        this.wake();
      },
    });
    const router = new Router(runtime, name, this.window);
    this.files = new ServerFiles(runtime, name, {
      lock: new Lock(runtime, name),
      links: NO_LINKS,
      accept: (client) => serveRequests(client, this.window, router),
      otherVersion: () => 'ftoggle has been upgraded since this terminal was opened: use a new terminal',
    });
  }

  async toEnd(): Promise<RunOutcome> {
    const { window } = this;
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.stop(128 + constants.signals[signal]));
    // Without a listener, SIGUSR1 would open Node's debugger to every local user.
    process.on('SIGUSR1', () => undefined);
    process.on('uncaughtException', (error) => this.fail(error));
    this.showUntilEnd().catch((error: unknown) => this.fail(error));
    await this.ended;
    // If this process lent the terminal, it has yet to read the answer and restore that.
    await this.lending;
    this.files.remove();
    this.guard.dismiss();
    const status = this.ownStatus ?? window.exit?.status ?? 1;
    const hasFailed = status !== 0 && this.ownStatus === undefined && window.isStarted;
    return {
      status,
      complaints: [...this.complaints],
      lastScreen: hasFailed ? window.capture(false) : undefined,
    };
  }

  /** Nothing dismisses a run, so if another window takes the terminal, this one is back when that hides. */
  private async showUntilEnd(): Promise<void> {
    const { runtime, name, request, window } = this;
    // Only tmux's popup lends by the FIFOs.
    await this.files.publish(request.caller.env.TMUX !== undefined);
    const earlier = earlierRuns();
    // It starts unseen, since an earlier command may not end until this one reads.
    if (earlier.length > 0) window.startHidden(request, FALLBACK_SCREEN);
    await untilEnded(earlier);
    while (!window.isEnding) {
      const hidden = new Promise<void>((done) => (this.wake = done));
      if (!window.view) await this.show();
      await hidden;
      if (!window.isEnding) await untilFree(runtime, name, this.place);
    }
  }

  private async show(): Promise<void> {
    this.shownBefore = await shownWindows(this.runtime, this.name);
    if (this.window.isEnding) return;
    const lending: Promise<Outcome> = lend(this.runtime, this.name, this.request, (bytes) => {
      this.lending = lending;
      this.guard.tell('restore', bytes);
    });
    const { error, warnings = [] } = await lending;
    this.guard.tell('restore');
    if (error !== undefined && !this.window.isEnding) throw new UserError(error);
    for (const warning of warnings) this.complaints.add(warning);
  }

  private fail(error: unknown): void {
    logFailure('run a command', error);
    this.complaints.add(describe(error));
    this.stop(1);
  }

  private stop(status: number): void {
    this.ownStatus ??= status;
    this.window.close();
  }
}

/** `passedStreams` are those of 0, 1 and 2 that the command gets as they are. The rest become the window. */
export async function runInWindow(request: Open, passedStreams: readonly number[]): Promise<RunOutcome> {
  try {
    return await new Run(new Runtime(), request, passedStreams).toEnd();
  } catch (error) {
    return { status: 1, complaints: [describe(error)] };
  }
}
