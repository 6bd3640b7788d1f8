/** The wrapped terminals of this user. */

import { readdirSync } from 'node:fs';
import { ask, dial } from '../protocol/channel';
import { type ToClient, type ToWrapper } from '../protocol/messages';
import { attempt } from '../system/proc';
import { type Runtime } from '../system/runtime';

/** A stopped wrapper must not hold up the others. */
const POLL_MS = 1000;

/** Nothing if no wrapper listens there. */
export async function askWrapper(
  socket: string,
  question: ToWrapper,
  patience?: number,
): Promise<ToClient | undefined> {
  const channel = await dial<ToWrapper>(socket);
  return channel && ask(channel, question, patience);
}

/** Nothing unless it is alive. */
export async function lastUse(socket: string): Promise<number | undefined> {
  const answer = await askWrapper(socket, { type: 'last-used' }, POLL_MS).catch(() => undefined);
  return answer?.type === 'last-used' ? answer.time : undefined;
}

/** The socket of the one typed in last. */
export async function lastUsedWrapper(runtime: Runtime): Promise<string | undefined> {
  const files = attempt(() => readdirSync(runtime.path)) ?? [];
  const sockets = files.filter((file) => runtime.isWrapperSocket(file)).map((file) => runtime.file(file));
  const times = await Promise.all(sockets.map(async (socket) => (await lastUse(socket)) ?? -Infinity));
  const latest = Math.max(...times);
  return latest === -Infinity ? undefined : sockets[times.indexOf(latest)];
}
