import { type Socket } from 'node:net';
import { wrapperSocket } from '../protocol/addresses';
import { Channel } from '../protocol/channel';
import { type ToClient, toWrapper, type ToWrapper } from '../protocol/messages';
import { listen } from '../protocol/sockets';
import { logged } from '../system/attempt';
import { type Runtime } from '../system/runtime';

/** The socket where servers reach a wrapper. It is named after the terminal that its shell runs on. */
export class WrapperSocket {
  private readonly name: string;
  private listener: { close(): unknown } | undefined;
  private mending: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    tty: string,
    private readonly answer: (message: ToWrapper) => ToClient,
  ) {
    this.name = wrapperSocket(tty);
    this.mend();
  }

  /** Makes the socket again if the runtime folder was cleaned out. */
  mend(): void {
    this.mending = this.mending.then(() => this.listenIfMissing()).catch(logged('listen for servers'));
  }

  close(): void {
    this.listener?.close();
    this.runtime.tidy((folder) => folder.remove(this.name));
  }

  /** The first call replaces any socket of this name: it is a dead wrapper's, as live ttys share no name. */
  private async listenIfMissing(): Promise<void> {
    if (this.listener && this.runtime.within((folder) => folder.has(this.name))) return;
    this.listener?.close();
    this.listener = await listen(this.runtime, this.name, (socket) => this.accept(socket));
  }

  private accept(socket: Socket): void {
    const channel = new Channel<ToWrapper, ToClient>(socket, toWrapper);
    channel.listen({ message: (message) => channel.send(this.answer(message)), closed: () => undefined });
  }
}
