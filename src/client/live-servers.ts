/** Finds a server whose files were deleted, by facts in /proc that no other account can forge or block. */

import { connect } from 'node:net';
import { serverSocket, windowOfTitle } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { environmentOf, isOwnProcess, processIds, titleOf } from '../system/proc';
import { MAX_SOCKET_PATH, type Runtime } from '../system/runtime';

/** Asks a server to put its files back. A process that does not listen for it ignores it. */
export const MEND_SIGNAL = 'SIGURG';

/** The other processes that serve a lasting window from this runtime folder. */
export function liveServers(runtime: Runtime): { name: string; pid: number }[] {
  return processIds().flatMap((pid) => {
    const name = pid === process.pid ? undefined : windowOfTitle(titleOf(pid) ?? '');
    const isOurs = name && isOwnProcess(pid) && environmentOf(pid)?.FTOGGLE_RUNTIME_DIR === runtime.path;
    return isOurs ? { name, pid } : [];
  });
}

export const findLiveServer = (runtime: Runtime, name: string): number | undefined =>
  liveServers(runtime).find((server) => server.name === name)?.pid;

/** Servers of the first release mend when this abstract address is dialled. Nothing is sent or read. */
function wakeLegacyServer(runtime: Runtime, name: string): void {
  const path = `${runtime.path}/${serverSocket(name)}`;
  const padding = ' '.repeat(Math.max(0, MAX_SOCKET_PATH - Buffer.byteLength(path)));
  const socket = connect(`\0${path}${padding}`);
  const hangUp = (): unknown => socket.destroy();
  socket.on('connect', hangUp).on('error', hangUp);
}

export function askToMend(runtime: Runtime, name: string, pid: number): void {
  ifPresent(() => process.kill(pid, MEND_SIGNAL));
  wakeLegacyServer(runtime, name);
}
