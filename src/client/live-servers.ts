/** Finds a server whose files were deleted, by facts in /proc that no other account can forge or block. */

import { connect } from 'node:net';
import { serverSocket, serverTitle } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { environmentOf, isOwnProcess, processIds, titleOf } from '../system/proc';
import { MAX_SOCKET_PATH, type Runtime } from '../system/runtime';

/** Asks a server to put its files back. A process that does not listen for it ignores it. */
export const MEND_SIGNAL = 'SIGURG';

/** The PID of another process that is this window's server. */
export function findLiveServer(runtime: Runtime, name: string): number | undefined {
  return processIds().find(
    (pid) =>
      pid !== process.pid &&
      titleOf(pid) === serverTitle(name) &&
      isOwnProcess(pid) &&
      environmentOf(pid)?.FTOGGLE_RUNTIME_DIR === runtime.path,
  );
}

/** Servers of the first release mend when this abstract address is dialled. Nothing is sent or read. */
function knockAtFirstRelease(runtime: Runtime, name: string): void {
  const path = `${runtime.path}/${serverSocket(name)}`;
  const padding = ' '.repeat(Math.max(0, MAX_SOCKET_PATH - Buffer.byteLength(path)));
  const socket = connect(`\0${path}${padding}`);
  const hangUp = (): unknown => socket.destroy();
  socket.on('connect', hangUp).on('error', hangUp);
}

export function askToMend(runtime: Runtime, name: string, pid: number): void {
  ifPresent(() => process.kill(pid, MEND_SIGNAL));
  knockAtFirstRelease(runtime, name);
}
