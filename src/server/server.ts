/** The server process: its files, its signals, and its end. */

import { existsSync, rmSync, writeSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { DEFAULT_NAME, PEER_MS } from '../constants';
import { describe } from '../errors';
import { serverTitle } from '../protocol/addresses';
import { Channel } from '../protocol/channel';
import { type ToClient, toServer, type ToServer } from '../protocol/messages';
import { ptyAddon } from '../system/addon';
import { attempt } from '../system/proc';
import { parseName, Runtime } from '../system/runtime';
import { tuneEngine } from '../system/tuning';
import { converse } from './conversation';
import { FloatingWindow } from './floating';
import { Hotline } from './hotline';
import { listen, Lock } from './lock';
import { Router } from './router';
import { type Client } from './view/port';

/** A server that has started nothing waits this long for a second offer, such as a relayed one. */
const UNUSED_MS = 200;

async function serve(name: string): Promise<void> {
  const runtime = Runtime.open();
  const socket = runtime.serverSocket(name);
  ptyAddon();
  let published: Promise<void> = Promise.resolve();
  let listener: Server | undefined;
  let hotlineOpen = false;
  const lock = await Lock.take(
    runtime,
    name,
    () => (published = published.then(publish).catch(() => undefined)),
  );
  if (!lock) process.exit(0);

  const window = new FloatingWindow(runtime, name, () => {
    attempt(() => {
      if (!lock.isWritten) return;
      hotline.remove();
      for (const file of [socket, runtime.file(`${name}.agent`)]) rmSync(file, { force: true });
      lock.release();
    });
    process.exit(0);
  });
  const router = new Router(runtime, name, window);
  const endIfUnused = (): void => void (window.isStarted || router.isExpectingLender || window.close());
  const accept = (client: Client): void =>
    converse(client, window, router, () => {
      if (!window.isStarted) setTimeout(endIfUnused, UNUSED_MS);
      // Only now: a hotkey's own command and options are known to the command alone.
      else if (!hotlineOpen) {
        hotlineOpen = true;
        tuneEngine('optimised');
        hotline.open().catch(() => undefined);
      }
    });
  const hotline = new Hotline(runtime, name, accept);

  /** Makes the server's files, again if they were deleted. */
  async function publish(): Promise<void> {
    runtime.ensure();
    if (!lock?.isWritten) lock?.write();
    if (listener && existsSync(socket)) return;
    listener?.close();
    rmSync(socket, { recursive: true, force: true });
    listener = createServer((each) => accept(new Channel<ToServer, ToClient>(each, toServer)));
    hotline.remove();
    hotlineOpen = false;
    await listen(listener, socket);
  }

  await (published = publish());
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
