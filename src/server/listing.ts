import { existsSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { Channel } from '../protocol/channel';
import { type ToClient, toServer, type ToServer } from '../protocol/messages';
import { attempt } from '../system/proc';
import { type Runtime } from '../system/runtime';
import { Hotline } from './hotline';
import { listen, type Lock } from './lock';
import { type Client } from './view/port';
import { agentLink } from './window/launch';

/** The files by which a server is found: its lockfile, its socket and its hotline. */
export class Listing {
  private readonly socket: string;
  private readonly hotline: Hotline;
  private listener: Server | undefined;
  private hotlineOpen = false;
  /** One after another, so that two never race for the socket. */
  private publishing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
    private readonly lock: Lock,
    private readonly accept: (client: Client) => void,
  ) {
    this.socket = runtime.serverSocket(name);
    this.hotline = new Hotline(runtime, name, accept);
  }

  /** Makes whichever files are missing. The hotline waits for a `running` window: it cannot start one. */
  publish(running: boolean): Promise<void> {
    const published = this.publishing.then(() => this.make(running));
    this.publishing = published.catch(() => undefined);
    return published;
  }

  remove(): void {
    attempt(() => {
      this.hotline.remove();
      for (const file of [this.socket, agentLink(this.runtime, this.name)]) rmSync(file, { force: true });
      this.lock.release();
    });
  }

  private async make(running: boolean): Promise<void> {
    this.runtime.ensure();
    if (!this.lock.isWritten) this.lock.write();
    if (!this.listener || !existsSync(this.socket)) {
      this.listener?.close();
      rmSync(this.socket, { recursive: true, force: true });
      this.listener = createServer((socket) =>
        this.accept(new Channel<ToServer, ToClient>(socket, toServer)),
      );
      this.hotline.remove();
      this.hotlineOpen = false;
      await listen(this.listener, this.socket);
    }
    if (!running || this.hotlineOpen) return;
    this.hotlineOpen = true;
    await this.hotline.open().catch(() => undefined);
  }
}
