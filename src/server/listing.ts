import { type Server } from 'node:net';
import { UserError } from '../errors';
import { lockfile, serverSocket } from '../protocol/addresses';
import { Channel } from '../protocol/channel';
import { type ToClient, toServer, type ToServer } from '../protocol/messages';
import { listen } from '../protocol/sockets';
import { logged } from '../system/attempt';
import { log } from '../system/log';
import { type Runtime } from '../system/runtime';
import { Hotline } from './hotline';
import { type Lock } from './lock';
import { type Client } from './view/port';
import { type SocketLinks } from './window/socket-links';

export interface ListingParts {
  readonly lock: Lock;
  readonly links: SocketLinks;
  accept(client: Client): void;
  /** The refusal for a client that speaks another version of the protocol. */
  otherVersion(theirs: number): string;
}

/** The files by which a server is found: its lockfile, its socket and its hotline. */
export class Listing {
  private readonly hotline: Hotline;
  private listener: Server | undefined;
  /** One after another, so that two never race for the socket. */
  private publishing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
    private readonly parts: ListingParts,
  ) {
    this.hotline = new Hotline(runtime, name, parts.accept);
  }

  /** Makes whichever files are missing. The hotline waits for a `running` window: it cannot start one. */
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
      this.hotline.remove(folder);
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
    // Without the hotline, hotkeys run the command.
    if (running) await this.hotline.mend().catch(logged('make the files for hotkeys'));
  }
}
