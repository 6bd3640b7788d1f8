/**
 * `ftoggle run`. The caller's own process is the window's server: that saves starting Node twice, lets the
 * command inherit the caller's streams, and ends the window with the caller.
 */

import { ENDING_SIGNALS, lend } from '../../client/lend';
import { type Outcome } from '../../client/loan';
import { FALLBACK_SCREEN } from '../../constants';
import { describe, UserError } from '../../errors';
import { runName } from '../../protocol/addresses';
import { type Open } from '../../protocol/messages';
import { logFailure } from '../../system/log';
import { Runtime } from '../../system/runtime';
import { WindowServer } from '../window-server';
import { type WindowKind } from '../window/kind';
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

class Run implements WindowKind {
  readonly name = runName(process.pid);
  readonly isDismissable = false;
  readonly links = NO_LINKS;
  private readonly server: WindowServer;
  private readonly guard: Guard;
  private readonly complaints = new Set<string>();
  /** Set if the run ends for another reason than its command's exit. */
  private ownStatus: number | undefined;
  /** By place, the windows that showed before this one. */
  private shownBefore = new Map<string, string>();
  private lending: Promise<unknown> = Promise.resolve();
  /** These two resolve the promises that `showUntilEnd` and `toEnd` wait for. */
  hidden?: (place: string) => void;
  ended = (): void => undefined;

  constructor(
    private readonly runtime: Runtime,
    private readonly request: Open,
    readonly passedStreams: readonly number[],
  ) {
    this.guard = new Guard(runtime, this.name, request.caller.terminal?.path ?? '');
    this.server = new WindowServer(runtime, this);
  }

  nextAt(place: string): string | undefined {
    return this.shownBefore.get(place);
  }

  otherVersion(): string {
    return 'ftoggle has been upgraded since this terminal was opened: use a new terminal';
  }

  started(pid: number): void {
    this.guard.tell('program', pid);
  }

  failed(error: unknown): void {
    logFailure('run a command', error);
    this.complaints.add(describe(error));
    this.stop(1);
  }

  async toEnd(): Promise<RunOutcome> {
    const { window } = this.server;
    const ended = new Promise<void>((done) => (this.ended = done));
    for (const [signal, number] of Object.entries(ENDING_SIGNALS))
      process.on(signal, () => this.stop(128 + number));
    this.showUntilEnd().catch((error: unknown) => this.failed(error));
    await ended;
    // If this process lent the terminal, it has yet to read the answer and restore that.
    await this.lending;
    this.server.removeFiles();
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
    const { runtime, name, request } = this;
    const { window } = this.server;
    // Only tmux's popup lends by the FIFOs.
    await this.server.publish(request.caller.env.TMUX !== undefined);
    const earlier = earlierRuns();
    // It starts unseen, since an earlier command may not end until this one reads.
    if (earlier.length > 0) window.startHidden(request, FALLBACK_SCREEN);
    await untilEnded(earlier);
    while (!window.isEnding) {
      const hidden = new Promise<string>((done) => (this.hidden = done));
      if (!window.view) await this.show();
      const place = await hidden;
      if (!window.isEnding) await untilFree(runtime, name, place);
    }
  }

  private async show(): Promise<void> {
    this.shownBefore = await shownWindows(this.runtime, this.name);
    if (this.server.window.isEnding) return;
    const lending: Promise<Outcome> = lend(this.runtime, this.name, this.request, (bytes) => {
      this.lending = lending;
      this.guard.tell('restore', bytes);
    });
    const { error, warnings = [] } = await lending;
    this.guard.tell('restore');
    if (error !== undefined && !this.server.window.isEnding) throw new UserError(error);
    for (const warning of warnings) this.complaints.add(warning);
  }

  private stop(status: number): void {
    this.ownStatus ??= status;
    this.server.window.close();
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
