/** The `ftoggle` command's side of a toggle: it lends its terminal, if the server wants it, and waits. */

import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { HEARTBEAT_MS } from '../constants';
import { type Open } from '../protocol/messages';
import { NO_OPTIONS } from '../protocol/no-options';
import { attempt } from '../system/attempt';
import { type Runtime } from '../system/runtime';
import { openOwnTerminal, ownTty, type Tty } from '../system/tty';
import { type Lender, Loan, type Outcome } from './loan';
import { reachServer } from './servers';

export const ENDING_SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 } as const;

function writeToTerminal(path: string, text: string): void {
  const fd = openOwnTerminal(path, (each) => openSync(each, constants.O_WRONLY | constants.O_NOCTTY));
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length;) at += writeSync(fd, bytes, at);
  closeSync(fd);
}

type RestoreWatcher = Lender['restoreChanged'];

function lendOnce(runtime: Runtime, name: string, request: Open, watch?: RestoreWatcher): Promise<Outcome> {
  const path = request.caller.terminal?.path ?? '/dev/tty';
  let relayed: Tty | undefined;
  let signalled: number | undefined;
  const listeners = new Map<string, () => void>();
  return new Promise((done) => {
    const loan: Loan = new Loan(name, request, {
      connect: () => reachServer(runtime, name),
      startRelaying() {
        relayed = ownTty(path);
        relayed.makeRaw();
        relayed.start({
          input: (bytes) => loan.send({ type: 'input', bytes }),
          hungUp: () => loan.reclaim(),
          drained() {},
        });
        return relayed.size;
      },
      message(message) {
        // Blocking, so that a slow terminal holds up the socket and the server drops frames.
        if (message.type === 'output')
          attempt('draw on the terminal', () => writeToTerminal(path, message.bytes));
      },
      restoreChanged: watch,
      ended(outcome) {
        const { restore } = outcome;
        if (restore) attempt('restore the terminal', () => writeToTerminal(path, restore));
        relayed?.restore();
        relayed?.close();
        for (const [signal, listener] of listeners) process.off(signal, listener);
        done(signalled ? { restore, status: 128 + signalled } : outcome);
      },
    });
    // Without a listener, SIGUSR1 would open Node's debugger to every local user.
    process.removeAllListeners('SIGUSR1').on('SIGUSR1', () => undefined);
    listeners.set('SIGWINCH', () => loan.send({ type: 'resize', size: relayed?.size }));
    for (const [signal, number] of Object.entries(ENDING_SIGNALS)) {
      listeners.set(signal, () => {
        signalled = number;
        loan.send({ type: 'release' });
        setTimeout(() => loan.reclaim(), HEARTBEAT_MS);
      });
    }
    for (const [signal, listener] of listeners) process.on(signal, listener);
  });
}

/** One window may hand the terminal on to another; the outcome is the last one's. */
export async function lend(
  runtime: Runtime,
  name: string,
  request: Open,
  watch?: RestoreWatcher,
): Promise<Outcome> {
  const outcome = await lendOnce(runtime, name, request, watch);
  if (outcome.next === undefined) return outcome;
  const offer = request.offer && { ...request.offer, keys: [] };
  const next: Open = { ...request, action: 'show', options: NO_OPTIONS, hotkey: true, offer };
  return lend(runtime, outcome.next, next, watch);
}
