/** All of this user's windows. */

import { serverSocket, windowOfSocket } from '../protocol/addresses';
import { type Answer } from '../protocol/channel';
import { type Status } from '../protocol/messages';
import { askSocket } from '../protocol/sockets';
import { logFailure } from '../system/log';
import { type Runtime } from '../system/runtime';
import { liveServers } from './live-servers';
import { askServer } from './servers';

export interface RunningWindow {
  readonly name: string;
  /** Undefined if its server does not answer. */
  readonly status: Status | undefined;
}

const STATUS = { type: 'status' } as const;

/** Leaves out a name with no server, and a server that has no window. */
async function lookUp(
  names: readonly string[],
  question: (name: string) => Promise<Answer | undefined>,
): Promise<RunningWindow[]> {
  const lookUpOne = async (name: string): Promise<RunningWindow[]> => {
    try {
      const answer = await question(name);
      return answer?.type === 'status' && answer.window ? [{ name, status: answer }] : [];
    } catch (error) {
      logFailure('ask a window for its status', error);
      return [{ name, status: undefined }];
    }
  };
  return (await Promise.all(names.toSorted().map(lookUpOne))).flat();
}

const namesOfSockets = (runtime: Runtime): string[] =>
  runtime.within((folder) => folder.list()).flatMap((file) => windowOfSocket(file) ?? []);

/** Those that have a socket, quickly. */
export function runningWindows(
  runtime: Runtime,
  { besides, patience }: { besides: string; patience: number },
): Promise<RunningWindow[]> {
  const names = namesOfSockets(runtime).filter((name) => name !== besides);
  return lookUp(names, (name) => askSocket(runtime, serverSocket(name), STATUS, patience));
}

/** Also those whose files a cleaner has deleted. */
export const allWindowNames = (runtime: Runtime): string[] => [
  ...new Set([...namesOfSockets(runtime), ...liveServers(runtime).map(({ name }) => name)]),
];

export const allWindows = (runtime: Runtime): Promise<RunningWindow[]> =>
  lookUp(allWindowNames(runtime), (name) => askServer(runtime, name, STATUS));
