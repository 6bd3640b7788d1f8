/** The wrapped terminals of this user. */

import { isWrapperSocket } from '../protocol/addresses';
import { askSocket } from '../protocol/sockets';
import { logged } from '../system/attempt';
import { type Runtime } from '../system/runtime';

/** The wait for each wrapper's answer, short so that a stopped wrapper does not hold up the others. */
const POLL_MS = 1000;

/** When the wrapper was last typed in, in milliseconds since 1970. Undefined if it does not answer. */
export async function lastUse(runtime: Runtime, socket: string): Promise<number | undefined> {
  const answer = await askSocket(runtime, socket, { type: 'last-used' }, POLL_MS).catch(
    logged('ask a wrapper'),
  );
  return answer?.type === 'last-used' ? answer.time : undefined;
}

/** The socket of the wrapper that was typed in last. */
export async function lastUsedWrapper(runtime: Runtime): Promise<string | undefined> {
  const sockets = runtime.within((folder) => folder.list()).filter(isWrapperSocket);
  const times = await Promise.all(
    sockets.map(async (socket) => (await lastUse(runtime, socket)) ?? -Infinity),
  );
  const latest = Math.max(...times);
  return latest === -Infinity ? undefined : sockets[times.indexOf(latest)];
}
