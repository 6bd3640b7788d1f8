import { enclosuresOf } from '../client/enclosures';
import { askServer } from '../client/servers';
import { PEER_MS } from '../constants';
import { UserError } from '../errors';
import { Variable, wrapperSocket } from '../protocol/addresses';
import { type Client } from '../protocol/channel';
import { type Offer, type Open } from '../protocol/messages';
import { askSocket } from '../protocol/sockets';
import { logTo } from '../system/log';
import { isName, type Runtime } from '../system/runtime';
import { openPopup } from '../tmux/popup';
import { Tmux } from '../tmux/tmux';
import { type FloatingWindow } from './floating-window';
import { isFinalOffer, openHost } from './hosts/open-host';
import { lastUse, lastUsedWrapper } from './wrapper-lookup';

/** Someone other than the caller who can lend the terminal that the caller sits at. */
interface Route {
  /** The tty that this route leads to, comparable with `Traits.place`. */
  readonly place?: string;
  /** Asks the lender to offer its terminal. Rejects if it cannot. */
  summon(): Promise<unknown>;
}

interface Invitation {
  accepted(warnings: string[]): void;
  failed(error: unknown): void;
}

/** Decides, from who is asking and from where, whether and where the window shows. */
export class Router {
  /** The requests that wait for a summoned lender, oldest first. Callers may race, and one window serves them all. */
  private readonly invitations = new Map<Open, Invitation>();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
    private readonly window: FloatingWindow,
  ) {}

  get isExpectingLender(): boolean {
    return this.invitations.size > 0;
  }

  /** Answers the client, unless the window shows on its terminal: then the view answers when it ends. */
  async open(client: Client, request: Open): Promise<void> {
    const { window } = this;
    const { caller, offer } = request;
    logTo(caller.env.FTOGGLE_LOG, caller.cwd);
    if (offer && isFinalOffer(caller, offer)) return this.borrow(client, request, offer);
    const route = await this.routeFor(request);
    const isHere =
      route === undefined || (route === 'own' ? caller.terminal?.path : route.place) === window.place;
    if (window.view && isHere) {
      if (request.action === 'toggle') await window.hide();
      return client.send({
        type: 'done',
        warnings: request.action === 'show' ? window.applyRequest(request) : [],
      });
    }
    if (route === 'own' && offer) return this.borrow(client, request, offer);
    window.requireStartable(request);
    const warnings = await this.invite(request, typeof route === 'object' ? route : await this.lastWrapper());
    client.send({ type: 'done', warnings });
  }

  private borrow(client: Client, lender: Open, offer: Offer): void {
    // A lender may have hung up while the server was stopped. Only a write finds that out in time.
    client.send({ type: 'pong' });
    if (!client.isOpen) return;
    const host = openHost(client, lender.caller, offer, this.runtime, this.name);
    if (!host) return client.send({ type: 'relay' });
    // A summoned lender comes as a hotkey does, with no request of its own.
    const invited = lender.hotkey ? [...this.invitations.keys()].at(-1) : undefined;
    try {
      const warnings = this.window.show(host, invited ?? lender);
      for (const [request, { accepted }] of this.invitations) accepted(request === invited ? warnings : []);
    } catch (error) {
      void host.lending.terminal.close();
      if (!invited) throw error;
      for (const { failed } of this.invitations.values()) failed(error);
      client.send({ type: 'done' });
    }
  }

  private invite(request: Open, route: Route): Promise<string[]> {
    let timer: NodeJS.Timeout;
    return new Promise<string[]>((accepted, failed) => {
      this.invitations.set(request, { accepted, failed });
      timer = setTimeout(() => failed(new UserError('the terminal did not take the window')), PEER_MS);
      route.summon().catch(failed);
    }).finally(() => {
      clearTimeout(timer);
      this.invitations.delete(request);
    });
  }

  /** Returns `own` if the caller lends its terminal itself; undefined if it has none or is in this window. */
  private async routeFor({
    caller: { pid, terminal, env },
    offer,
  }: Open): Promise<Route | 'own' | undefined> {
    if (!terminal) return undefined;
    // Variables are inherited by other terminals, so each lead is checked against a tty. The outermost
    // terminal gets the key first, so only a window that shows there can be hidden by one press.
    const hosted = enclosuresOf(pid, env).filter(({ host }) => host);
    for (const tty of new Set([...hosted.map(({ tty }) => tty).reverse(), terminal.path])) {
      if (tty === this.window.tty) return undefined;
      const route = (await this.wrapperOf(tty)) ?? (await this.sibling(env[Variable.Window], tty));
      if (route) return route === 'hidden' ? undefined : route;
    }
    const tmux = Tmux.of(env);
    const place = await tmux?.clientAt(terminal.path);
    if (!tmux || place === undefined) return offer && 'own';
    if (place === this.window.tty) return undefined;
    const popup = { place, summon: () => openPopup(tmux, place, this.runtime, this.name) };
    return (await this.wrapperOf(place)) ?? popup;
  }

  /** If `tty` belongs to another window, returns a route that hides it: only one shows at a time. */
  private async sibling(name: string | undefined, tty: string): Promise<Route | 'hidden' | undefined> {
    if (name === undefined || name === this.name || !isName(name)) return undefined;
    const status = await askServer(this.runtime, name, { type: 'status' });
    if (status?.type !== 'status' || status.tty !== tty) return undefined;
    if (!status.visible) return 'hidden';
    return { summon: () => askServer(this.runtime, name, { type: 'hide', next: this.name }) };
  }

  private async wrapperOf(tty: string): Promise<Route | undefined> {
    const socket = wrapperSocket(tty);
    const isAlive = (await lastUse(this.runtime, socket)) !== undefined;
    return isAlive ? { ...this.wrapper(socket), place: tty } : undefined;
  }

  private wrapper(socket: string): Route {
    const summon = async (): Promise<void> => {
      const answer = await askSocket(this.runtime, socket, { type: 'summon', name: this.name });
      if (!answer) throw new UserError('the terminal has closed');
    };
    return { summon };
  }

  private async lastWrapper(): Promise<Route> {
    const socket = await lastUsedWrapper(this.runtime);
    if (socket) return this.wrapper(socket);
    throw new UserError(
      "a terminal is needed: run this in the foreground of one, or keep one open with 'ftoggle wrap'",
    );
  }
}
