import { type Signal, signalBytes } from '../emulator/signals';
import { askSocket } from '../protocol/sockets';
import { logged } from '../system/attempt';
import { pause } from '../system/pause';
import { type Runtime } from '../system/runtime';
import { lastUsedWrapper } from './wrapper-lookup';

/** With more signals than this waiting, the oldest are dropped. */
const MAX_WAITING = 8;
const PAUSE_MS = 100;

/** Takes a hidden window's bells, notifications and copies to the wrapped terminal used last. */
export class SignalForwarder {
  private waiting: Signal[] = [];
  private busy = false;

  constructor(private readonly runtime: Runtime) {}

  forward(signal: Signal): void {
    // Only the last bell and the last copy matter.
    const others = this.waiting.filter(({ kind }) => kind === 'notify' || kind !== signal.kind);
    this.waiting = [...others, signal].slice(-MAX_WAITING);
    if (!this.busy) void this.deliver();
  }

  private async deliver(): Promise<void> {
    this.busy = true;
    while (this.waiting.length > 0) {
      const socket = await lastUsedWrapper(this.runtime).catch(logged('find a wrapper'));
      const bytes = this.waiting.splice(0).map(signalBytes).join('');
      if (socket)
        await askSocket(this.runtime, socket, { type: 'signal', bytes }).catch(logged('pass a signal on'));
      await pause(PAUSE_MS);
    }
    this.busy = false;
  }
}
