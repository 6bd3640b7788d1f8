/** All that the wrapper does besides passing bytes on: the key, the shadow screen, and lending the terminal. */

import { HEARTBEAT_MS } from '../constants';
import { type Size } from '../core/rect';
import { type ToClient, type ToWrapper } from '../protocol/messages';
import { abilitiesOf } from '../screen/abilities';
import { attempt } from '../system/attempt';
import { Debounce } from '../system/debounce';
import { uninheritable } from '../system/spawn';
import { memoryTidier } from '../system/memory';
import { OutputRelay } from './output-relay';
import { ShellTracker } from './shell-tracker';
import { TerminalLender } from './terminal-lender';
import type { Wrapper } from './wrapper';
import { WrapperSocket } from './wrapper-socket';

/** How soon after activity the shell's directory and the socket are looked at. */
const UPKEEP_MS = 100;
const SPARE_MEGABYTES = 5;

export class Interceptor {
  readonly lender: TerminalLender;
  readonly relay: OutputRelay;
  private readonly shell: ShellTracker;
  private readonly socket: WrapperSocket;
  private readonly upkeep = new Debounce(() => this.keepUp(), UPKEEP_MS);
  private readonly tidier = memoryTidier(SPARE_MEGABYTES);
  /** Set once the shell has ended, and called when no window has the terminal. */
  private ended: (() => void) | undefined;

  /** `printed` is the output that the terminal has had already. */
  constructor(
    private readonly wrapper: Wrapper,
    printed: Buffer,
  ) {
    const { pty, terminal, options } = wrapper;
    // Each part of the build has its own copy of `uninheritable`, so the master is added to this copy too.
    uninheritable.add(pty.master);
    this.relay = new OutputRelay(terminal, pty, abilitiesOf(options.launch.env), printed);
    this.shell = new ShellTracker(wrapper);
    this.lender = new TerminalLender(wrapper, this.relay, this.shell, () => this.switched());
    this.socket = new WrapperSocket(options.runtime, pty.path, (message) => this.answer(message));
    this.upkeep.touch();
    if (options.show) attempt('show the window', () => this.lender.show(options.binding, false));
  }

  input(bytes: string): void {
    this.lender.input(bytes);
    this.upkeep.touch();
  }

  output(data: Buffer): void {
    this.relay.output(data);
    this.upkeep.touch();
  }

  resize(size: Size): void {
    this.relay.resize(size);
    this.lender.resized(size);
  }

  /** Takes the terminal back, passes on held output and replaces the shadow, after an internal error. */
  recover(): void {
    attempt('take the terminal back', () => this.lender.reclaim());
    attempt('pass on the held output', () => this.relay.stopHolding(undefined));
    attempt('send the held output', () => this.relay.flush());
    attempt('replace the shadow', () => this.relay.replaceShadow());
  }

  /** Resolves when no window has the terminal. */
  end(): Promise<void> {
    return new Promise((done) => {
      this.ended = done;
      this.socket.close();
      if (!this.lender.isLent) return done();
      this.lender.release();
      setTimeout(() => this.lender.reclaim(), HEARTBEAT_MS);
    });
  }

  private switched(): void {
    if (this.ended) return this.ended();
    this.wrapper.throttle();
    this.tidier.touch();
  }

  private keepUp(): void {
    if (this.ended) return;
    this.shell.update();
    this.socket.mend();
    this.tidier.touch();
  }

  private answer(message: ToWrapper): ToClient {
    const { lender } = this;
    if (message.type === 'last-used') return { type: 'last-used', time: lender.router.lastUsed };
    if (message.type === 'signal') this.relay.interject(message.bytes);
    else if (!this.ended) lender.show(lender.hotkeys.bindingOf(message.name));
    return { type: 'done' };
  }
}
