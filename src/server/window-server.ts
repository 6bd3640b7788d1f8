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
import { FloatingWindow } from './floating-window';
import { Lock } from './lock';
import { serveRequests } from './requests';
import { Router } from './router';
import { type WindowKind } from './window/kind';

/** Serves a window of either kind, and keeps the files by which it is found: lock, socket and FIFOs for hotkeys. */
export class WindowServer {
  readonly window: FloatingWindow;
  readonly router: Router;
  private readonly lock: Lock;
  private readonly fifos: FifoListener;
  private listener: Server | undefined;
  /** Chains the calls of `publish`, so that two never race for the socket. */
  private publishing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runtime: Runtime,
    private readonly kind: WindowKind,
  ) {
    this.window = new FloatingWindow(runtime, kind);
    this.router = new Router(runtime, kind.name, this.window);
    this.lock = new Lock(runtime, kind.name);
    this.fifos = new FifoListener(runtime, kind.name, (client) => this.accept(client));
    // Without a listener, SIGUSR1 would open Node's debugger to every local user.
    process.on('SIGUSR1', () => undefined);
    process.on('uncaughtException', (error) => kind.failed(error));
  }

  /** Makes whichever files are missing. The FIFOs wait for a `running` window, because their script cannot start one. */
  publish(running: boolean): Promise<void> {
    const make = (): Promise<void> => this.make(running);
    const published = this.publishing.then(make, make);
    this.publishing = published;
    return published;
  }

  removeFiles(): void {
    const { name, links } = this.kind;
    this.runtime.tidy((folder) => {
      if (!this.lock.isHeld(folder)) return;
      this.fifos.remove(folder);
      links.remove(folder);
      folder.remove(serverSocket(name));
      folder.remove(lockfile(name));
      this.lock.release(folder);
    });
  }

  private accept(client: Client): void {
    serveRequests(client, this.window, this.router, () => this.kind.afterOpen?.());
  }

  private async make(running: boolean): Promise<void> {
    const { runtime, lock, kind } = this;
    const { name, links } = kind;
    if (!lock.take()) throw new UserError('another server has the lock');
    lock.writeLockfile();
    if (!this.listener || !runtime.within((folder) => folder.has(serverSocket(name)))) {
      this.listener?.close();
      this.listener = await listen(runtime, serverSocket(name), (socket) =>
        this.accept(new Channel<ToServer, ToClient>(socket, toServer, (theirs) => kind.otherVersion(theirs))),
      );
      log(`server ${name} listens`);
    }
    links.mend();
    // A failure is only logged, because without the FIFOs a hotkey falls back to the command.
    if (running) attempt('make the files for hotkeys', () => this.fifos.mend());
  }
}
