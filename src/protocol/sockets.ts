/** Dials and listens in the runtime folder. */

import { chmodSync, renameSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { errorCode } from '../errors';
import { logged } from '../system/attempt';
import { logFailure } from '../system/log';
import { MAX_SOCKET_PATH, type Runtime } from '../system/runtime';
import { type Answer, ask, Channel } from './channel';
import { toClient, type ToClient, type ToServer, type ToWrapper } from './messages';

/** With the sticky bit, by which tmp cleaners know to spare a file. */
const SOCKET_MODE = 0o1600;

/** Refuses a path too long for a socket, because released versions dial by the whole path. */
function checkLength(runtime: Runtime, name: string): void {
  if (Buffer.byteLength(`${runtime.path}/${name}`) > MAX_SOCKET_PATH)
    throw runtime.unusable('its path is too long for a socket');
}

function connectTo(path: string): Promise<Socket | undefined> {
  return new Promise((done) => {
    const failed = (error: Error): void => {
      if (errorCode(error) !== 'ECONNREFUSED') logFailure('dial a socket', error);
      done(undefined);
    };
    const socket = connect(path).once('error', failed);
    socket.once('connect', () => done(socket.off('error', failed)));
  });
}

/** Returns undefined if nobody listens at the socket `name`. */
export async function dial<Out extends object>(
  runtime: Runtime,
  name: string,
): Promise<Channel<ToClient, Out> | undefined> {
  checkLength(runtime, name);
  const folder = runtime.enter();
  try {
    const socket = folder.has(name) ? await connectTo(folder.file(name)) : undefined;
    return socket && new Channel(socket, toClient);
  } finally {
    folder.close();
  }
}

/** Returns undefined if nobody listens at the socket `name`, or if they hang up without an answer. */
export async function askSocket(
  runtime: Runtime,
  name: string,
  question: ToServer | ToWrapper,
  patience?: number,
): Promise<Answer | undefined> {
  const channel = await dial(runtime, name);
  return channel && ask(channel, question, patience);
}

/** Listens at the socket `name`, in place of whatever is there. Closing the result leaves the file. */
export async function listen(
  runtime: Runtime,
  name: string,
  accept: (socket: Socket) => void,
): Promise<Server> {
  checkLength(runtime, name);
  const folder = runtime.enter();
  const server = createServer(accept);
  // Bind a temporary name: on closing, libuv unlinks the bound path, which by then may lead into any folder.
  const draft = `${name}.${process.pid}.tmp`;
  try {
    folder.remove(draft);
    await new Promise<void>((done, fail) => server.once('error', fail).listen(folder.file(draft), done));
    chmodSync(folder.file(draft), SOCKET_MODE);
    folder.remove(name);
    renameSync(folder.file(draft), folder.file(name));
    return server.on('error', logged('accept a connection'));
  } catch (error) {
    server.close();
    throw error;
  } finally {
    folder.close();
  }
}
