/** Reaches a window's server, and starts it if need be. */

import { existsSync, readFileSync } from 'node:fs';
import { PEER_MS, SERVER_ARGUMENT } from '../constants';
import { describe, UserError } from '../errors';
import { guardAddress, serverTitle } from '../protocol/addresses';
import { type Answer, ask, type Channel, dial } from '../protocol/channel';
import { type ToClient, type ToServer } from '../protocol/messages';
import { attempt, environmentOf, titleOf } from '../system/proc';
import { type Runtime } from '../system/runtime';
import { selfCommand } from '../system/self';
import { start } from '../system/spawn';

export type ServerChannel = Channel<ToClient, ToServer>;

const RETRY_MS = 20;

/** A live server whose files were deleted puts them back when its guard is knocked at. */
async function findServer(runtime: Runtime, name: string): Promise<ServerChannel | undefined> {
  const path = runtime.serverSocket(name);
  const channel = await dial<ToServer>(path);
  if (channel) return channel;
  const guard = await dial(guardAddress(path));
  if (!guard) return undefined;
  // Anyone can listen at such an address, so nothing but the knock is sent and nothing is believed.
  await ask(guard, {}).catch(() => undefined);
  return dial(path);
}

/** Nothing if the window is not running. */
export async function askServer(
  runtime: Runtime,
  name: string,
  message: ToServer,
): Promise<Answer | undefined> {
  const channel = await findServer(runtime, name);
  return channel && ask(channel, message);
}

/** A server that does not answer is killed outright, but only if the lockfile's PID is still that server. */
export async function killServer(runtime: Runtime, name: string): Promise<void> {
  try {
    await askServer(runtime, name, { type: 'kill' });
  } catch (error) {
    const pid = Number(attempt(() => readFileSync(runtime.lockfile(name), 'utf8')));
    const isOurs =
      environmentOf(pid)?.FTOGGLE_RUNTIME_DIR === runtime.path && titleOf(pid) === serverTitle(name);
    if (!isOurs) throw error;
    process.kill(pid, 'SIGKILL');
  }
}

/** Resolves once the new process listens or has given way to another. It prints only why it cannot. */
function launch(runtime: Runtime, name: string): Promise<void> {
  // Programs get their caller's environment; Node's variables are meant for them, and would slow or break this.
  const inherited = Object.entries(process.env).filter(([variable]) => !variable.startsWith('NODE_'));
  const env = { ...Object.fromEntries(inherited), FTOGGLE_RUNTIME_DIR: runtime.path };
  const child = start([...selfCommand(), SERVER_ARGUMENT, name], ['ignore', 'pipe', 'ignore'], {
    env,
    detached: true,
  });
  child.unref();
  return new Promise((done, fail) => {
    const refuse = (reason: string): void => fail(new UserError(`cannot start the server: ${reason}`));
    const timer = setTimeout(() => finish('it does not answer'), PEER_MS * 2);
    const finish = (complaint: string): void => {
      clearTimeout(timer);
      child.stdout?.destroy();
      if (complaint) refuse(complaint);
      else done();
    };
    child.on('error', (error) => finish(describe(error)));
    child.on('close', (status, signal) =>
      finish(status === 0 ? '' : `it ended with ${signal ?? `status ${status}`}`),
    );
    child.stdout?.once('data', (line: Buffer) => finish(line.toString().trim()));
  });
}

export async function reachServer(runtime: Runtime, name: string): Promise<ServerChannel> {
  const deadline = Date.now() + PEER_MS;
  // With no socket, the search need not hold up the start: a server too many gives way by itself.
  if (!existsSync(runtime.serverSocket(name)))
    await Promise.all([launch(runtime, name), findServer(runtime, name).then((channel) => channel?.close())]);
  for (let tries = 0; ; tries++) {
    const channel = await findServer(runtime, name);
    if (channel) return channel;
    if (tries > 1 && Date.now() > deadline) {
      throw new UserError(`another process holds the lock ${runtime.lockfile(name)} but does not answer`);
    }
    if (tries > 0) await new Promise((done) => setTimeout(done, RETRY_MS));
    await launch(runtime, name);
  }
}
