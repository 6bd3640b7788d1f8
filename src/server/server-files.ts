import { type Server } from 'node:net';
import { UserError } from '../errors';
import { lockfile, serverSocket } from '../protocol/addresses';
import { Channel, type Client } from '../protocol/channel';
import { type ToClient, toServer, type ToServer } from '../protocol/messages';
import { listen } from '../protocol/sockets';
import { attempt } from '../system/attempt';
import { log } from '../system/log';
import { type Runtime } from '../system/runtime';
import { FifoListener } from './fifo-listener';
import { type Lock } from './lock';
import { type Links } from './window/socket-links';

export interface ServerParts {
  readonly lock: Lock;
  readonly links: Links;
  accept(client: Client): void;
  /** Words the error for a client that speaks another version of the protocol. */
  otherVersion(theirs: number): string;
}

/** The files by which a server is found: its lockfile, its socket and the FIFOs for hotkeys. */
export class ServerFiles {
  private readonly fifos: FifoListener;
  private listener: Server | undefined;
  /** Chains the calls of `publish`, so that two never race for the socket. */
  private publishing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
    private readonly parts: ServerParts,
  ) {
    this.fifos = new FifoListener(runtime, name, parts.accept);
  }

  /** Makes whichever files are missing. The FIFOs wait for a `running` window, because their script cannot start one. */
  publish(running: boolean): Promise<void> {
    const make = (): Promise<void> => this.make(running);
    const published = this.publishing.then(make, make);
    this.publishing = published;
    return published;
  }

  remove(): void {
    const { lock, links } = this.parts;
    this.runtime.tidy((folder) => {
      if (!lock.isHeld(folder)) return;
      this.fifos.remove(folder);
      links.remove(folder);
      folder.remove(serverSocket(this.name));
      folder.remove(lockfile(this.name));
      lock.release(folder);
    });
  }

  private async make(running: boolean): Promise<void> {
    const { runtime, name } = this;
    const { lock, links, accept, otherVersion } = this.parts;
    if (!lock.take()) throw new UserError('another server has the lock');
    lock.writeLockfile();
    if (!this.listener || !runtime.within((folder) => folder.has(serverSocket(name)))) {
      this.listener?.close();
      this.listener = await listen(runtime, serverSocket(name), (socket) =>
        accept(new Channel<ToServer, ToClient>(socket, toServer, otherVersion)),
      );
      log(`server ${name} listens`);
    }
    links.mend();
    // A failure is only logged, because without the FIFOs a hotkey falls back to the command.
    if (running) attempt('make the files for hotkeys', () => this.fifos.mend());
  }
}
