/** The server process: its start, its signals, and its end. */

import { writeSync } from 'node:fs';
import { DEFAULT_NAME, PEER_MS } from '../constants';
import { describe } from '../errors';
import { serverTitle } from '../protocol/addresses';
import { ptyAddon } from '../system/addon';
import { attempt } from '../system/proc';
import { parseName, Runtime } from '../system/runtime';
import { tuneEngine } from '../system/tuning';
import { converse } from './conversation';
import { FloatingWindow } from './floating';
import { Listing } from './listing';
import { Lock } from './lock';
import { Router } from './router';

/** A server that has started nothing waits this long for a second offer, such as a relayed one. */
const UNUSED_MS = 200;

async function serve(name: string): Promise<void> {
  const runtime = Runtime.open();
  ptyAddon();
  const lock = await Lock.take(runtime, name);
  if (!lock) process.exit(0);

  const window = new FloatingWindow(runtime, name, () => {
    listing.remove();
    process.exit(0);
  });
  const router = new Router(runtime, name, window);
  const mend = (): Promise<void> => listing.publish(window.isStarted).catch(() => undefined);
  const endIfUnused = (): void => void (window.isStarted || router.isExpectingLender || window.close());
  const answered = (): void => {
    if (!window.isStarted) return void setTimeout(endIfUnused, UNUSED_MS);
    tuneEngine('optimised');
    void mend();
  };
  const listing = new Listing(runtime, name, lock, (client) => converse(client, window, router, answered));
  lock.onKnock(mend);
  await listing.publish(false);
  setTimeout(endIfUnused, 2 * PEER_MS);
  process.on('SIGTERM', () => window.close()).on('SIGINT', () => window.close());
  process.on('SIGHUP', () => void window.hide());
  // Node would open its debugger to every local user.
  process.on('SIGUSR1', () => undefined);
  process.on('uncaughtException', (error) => {
    void window.hide({ error: `internal error, but the shell is still running: ${describe(error)}` });
  });
}

/** Prints one line for whoever started it: empty once it listens, else why it cannot. */
export async function runServer(name = DEFAULT_NAME): Promise<void> {
  process.title = serverTitle(name);
  try {
    await serve(parseName(name));
    attempt(() => writeSync(1, '\n'));
  } catch (error) {
    attempt(() => writeSync(1, `${describe(error)}\n`));
    process.exit(1);
  }
}
