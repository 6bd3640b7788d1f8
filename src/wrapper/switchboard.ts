import { deviceAccess } from '../client/caller';
import { Loan, type Outcome } from '../client/loan';
import { reachServer, type ServerChannel } from '../client/servers';
import { PEER_MS, PROBE_MS } from '../constants';
import { printable } from '../errors';
import { Awaited, resemblesAnswer } from '../input/awaited';
import { type Token } from '../input/decoder';
import { type Dialect, type Keystroke, parseKey } from '../input/keys';
import { TokenReader } from '../input/reader';
import { pieces } from '../protocol/channel';
import { type Binding, type Caller, type ToClient } from '../protocol/messages';
import { KITTY_REPORTS_RELEASES } from '../screen/modes';
import { Pacer } from '../system/pacer';
import { type Runtime } from '../system/runtime';
import { type Tty } from '../system/tty';
import { type Curtain } from './curtain';
import { type Hotkeys } from './hotkeys';
import { type Relay } from './relay';
import { neutral } from './replay';

export interface Wiring {
  readonly runtime: Runtime;
  readonly hotkeys: Hotkeys;
  readonly relay: Relay;
  readonly terminal: Tty;
  readonly dialect: Dialect;
  /** Of the real terminal, and of the one the shell runs on. */
  readonly paths: { readonly outer: string; readonly inner: string };
  caller(): Caller;
  /** Brings its variables up to date, which takes some milliseconds. */
  refreshCaller(): Promise<void>;
  toProgram(bytes: string): void;
  /** A window came or went. */
  switched(): void;
}

/** Gives the terminal's input to the wrapped program, or the whole terminal to a window. */
export class Switchboard {
  /** When someone last typed here, or else the wrapper started, in milliseconds since 1970. */
  lastUsed = Date.now() - process.uptime() * 1000;
  readonly pacer = new Pacer(() => this.sendBackdrop());
  private lent: { name: string; loan: Loan; curtain: Curtain } | undefined;
  private readonly reader: TokenReader;
  private readonly awaited = new Awaited();
  private forgetting: NodeJS.Timeout | undefined;
  /** The key whose press was ours, so that its release is too. */
  private held: string | undefined;
  /** An update was dropped because the server had not taken the last one. */
  private behind = false;
  /** Kept open, which spares each show a connection. */
  private readonly servers = new Map<string, ServerChannel>();

  constructor(private readonly wiring: Wiring) {
    this.reader = new TokenReader(
      {
        token: (token) => this.token(token),
        expectsReply: () => this.awaited.pending,
      },
      wiring.dialect,
    );
  }

  get isLent(): boolean {
    return this.lent !== undefined;
  }

  input(bytes: string): void {
    if (this.lent) this.lent.loan.send({ type: 'input', bytes });
    else this.reader.feed(bytes);
  }

  show(binding: Binding, hotkey = true): void {
    const { name, options } = binding;
    const { relay, terminal, hotkeys, paths } = this.wiring;
    if (this.lent)
      return this.lent.name === name ? undefined : this.lent.loan.send({ type: 'release', next: name });
    const curtain = relay.cover();
    const { alternate, layout, modes } = curtain.start;
    const keys = [...hotkeys.current()];
    const keysWhere = (isOwn: boolean): string[] =>
      keys.filter(([, each]) => (each.name === name) === isOwn).map(([key]) => key);
    const cover = {
      tty: paths.inner,
      alternate,
      prepare: neutral(layout),
      backdrop: '',
      typed: this.reader.drain(),
      awaited: this.awaited.handOver(),
      hasAsked: relay.hasAsked,
      otherKeys: keysWhere(false),
    };
    const backdrop = curtain.backdrop();
    // A screen that fits goes with the request, so that the first frame has it.
    const fits = pieces(backdrop).length <= 1;
    if (fits) cover.backdrop = backdrop;
    const offer = { access: deviceAccess(paths.outer), modes, keys: keysWhere(true), cover };
    const loan = new Loan(
      { type: 'open', action: 'show', caller: this.wiring.caller(), options, hotkey, offer },
      {
        // The server must not write before the last of the program's output has gone out.
        connect: () => terminal.flush().then(() => this.server(name)),
        caller: () => this.wiring.caller(),
        relay: () => {
          terminal.setReading(true);
          return terminal.size;
        },
        message: (message) => this.fromServer(message),
        drained: () => this.behind && this.pacer.afterGesture(),
        ended: (outcome) => this.returned(outcome),
      },
    );
    this.lent = { name, loan, curtain };
    if (!fits) loan.send({ type: 'backdrop', bytes: backdrop });
    terminal.setReading(false);
    this.wiring.switched();
  }

  resized(): void {
    this.lent?.loan.send({ type: 'resize', size: this.wiring.terminal.size });
    if (this.lent) this.pacer.now();
  }

  /** Asks for the terminal back. */
  release(): void {
    this.lent?.loan.send({ type: 'release' });
  }

  /** Takes it back. */
  reclaim(): void {
    this.lent?.loan.reclaim();
  }

  private async server(name: string): Promise<ServerChannel> {
    const known = this.servers.get(name);
    if (known?.isOpen) return known;
    // Only a new connection can be to a window that has yet to start.
    const [channel] = await Promise.all([
      reachServer(this.wiring.runtime, name),
      this.wiring.refreshCaller(),
    ]);
    this.servers.set(name, channel);
    return channel;
  }

  private token(token: Token): void {
    const { kind, bytes } = token;
    if (this.awaited.claim(token)) return;
    if (kind !== 'reply' && bytes !== '\x1b[O') this.lastUsed = Date.now();
    const key = kind === 'key' ? parseKey(bytes, this.wiring.dialect) : undefined;
    const binding = key && !this.hidesNestedWindow(key) ? this.wiring.hotkeys.bindingFor(key) : undefined;
    const isHeld = key?.phase === 'release' && key.base === this.held;
    if (isHeld) this.held = undefined;
    if (!binding && !isHeld && !this.isLeftOver(token, key)) this.wiring.toProgram(bytes);
    if (!binding || key?.phase !== 'press') return;
    this.held = key.base;
    this.show(binding);
  }

  /** It does so once, in case that window has gone without a word, as when a connection drops. */
  private hidesNestedWindow({ names, phase }: Keystroke): boolean {
    const { relay } = this.wiring;
    if (phase !== 'press' || !names.some((name) => relay.nestedKeys.includes(name))) return false;
    relay.nestedKeys = [];
    return true;
  }

  /** Whether it is a report that only the window asked for, and was on its way at the hide. */
  private isLeftOver({ kind, bytes }: Token, key: Keystroke | undefined): boolean {
    if (!this.awaited.pending) return false;
    const { mouse, kittyFlags, win32Input } = this.wiring.relay.modes;
    if (kind === 'mouse') return mouse === 0;
    if (kind === 'reply') return resemblesAnswer(bytes) && !this.wiring.relay.hasAsked;
    return key?.phase === 'release' && !win32Input && !(kittyFlags & KITTY_REPORTS_RELEASES);
  }

  private fromServer(message: ToClient): void {
    const { terminal, relay } = this.wiring;
    if (message.type === 'output') terminal.write(message.bytes);
    if (message.type === 'facts') relay.learn(message.facts, message.cursor);
    if (message.type !== 'input') return;
    if (!this.lent) return this.reader.feed(message.bytes);
    this.wiring.toProgram(message.bytes);
    this.pacer.expectEcho();
  }

  private sendBackdrop(): void {
    if (!this.lent) return;
    const { loan, curtain } = this.lent;
    this.behind = loan.backlog > 0;
    if (!this.behind) loan.send({ type: 'backdrop', bytes: curtain.backdrop() });
  }

  private returned({ restore, error, next, rest = '', awaited = [] }: Outcome): void {
    const { relay, terminal, hotkeys } = this.wiring;
    this.lent = undefined;
    this.lastUsed = Date.now();
    this.pacer.stop();
    terminal.setReading(true);
    relay.uncover(restore);
    this.awaited.expect(awaited);
    clearTimeout(this.forgetting);
    this.forgetting = setTimeout(() => this.awaited.handOver(), this.awaited.pending ? PEER_MS : PROBE_MS);
    // A window that has gone says so itself, and the covered screen must come back as it was.
    if (error && restore === undefined) relay.output(Buffer.from(`\r\nftoggle: ${printable(error)}\r\n`));
    this.wiring.switched();
    this.reader.feed(rest);
    if (next !== undefined) this.show(hotkeys.bindingOf(next));
  }
}
