import { existsSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { Channel } from '../protocol/channel';
import { type ToClient, toWrapper, type ToWrapper } from '../protocol/messages';
import { attempt } from '../system/proc';
import { type Runtime } from '../system/runtime';

/** The socket where servers reach a wrapper. It is named after the terminal that its shell runs on. */
export class Doorbell {
  private server: Server | undefined;
  private readonly path: string;

  constructor(
    private readonly runtime: Runtime,
    tty: string,
    private readonly answer: (message: ToWrapper) => ToClient,
  ) {
    this.path = runtime.wrapperSocket(tty);
    this.listen();
  }

  /** Puts it back if the runtime folder was cleaned out. */
  mend(): void {
    if (!existsSync(this.path)) attempt(() => this.listen());
  }

  close(): void {
    this.server?.close();
  }

  private listen(): void {
    this.close();
    this.runtime.ensure();
    // No two live terminals share a name, so a file there is a dead wrapper's.
    rmSync(this.path, { force: true });
    this.server = createServer((socket) => {
      const channel = new Channel<ToWrapper, ToClient>(socket, toWrapper);
      channel.listen({ message: (message) => channel.send(this.answer(message)), closed: () => undefined });
    });
    this.server.on('error', () => undefined).listen(this.path);
  }
}
