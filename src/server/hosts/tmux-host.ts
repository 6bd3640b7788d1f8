import { type Size } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { NO_FACTS } from '../../emulator/facts';
import { type Signal } from '../../emulator/signals';
import { type Token, tokensOf } from '../../input/decoder';
import { parseKey } from '../../input/keys';
import { abilitiesOf } from '../../screen/abilities';
import { attempt, logged } from '../../system/attempt';
import { Debounce } from '../../system/debounce';
import { log } from '../../system/log';
import { type Runtime } from '../../system/runtime';
import { Tty } from '../../system/tty';
import { type ClientFacts, clientFacts } from '../../tmux/client-facts';
import { Mirror } from '../../tmux/mirror';
import { openPopup } from '../../tmux/popup';
import { type Tmux } from '../../tmux/tmux';
import { type Host, type HostEvents, type Leftovers, type Lending, type Traits, writeSignal } from './host';
import { type DeviceUse } from './lent-terminal';

const GROWTH_CHECK_MS = 200;

export interface Popup {
  readonly tmux: Tmux;
  /** The tty of the tmux client that shows the popup. */
  readonly client: string;
  /** `runtime` and the window's `name` are needed to reopen the popup. */
  readonly runtime: Runtime;
  readonly name: string;
}

/** A borderless popup over a tmux client. A second client supplies the backdrop. */
export class TmuxHost implements Host {
  static readonly deviceUse: DeviceUse = { isRawAlready: false, readsByByte: false };
  readonly traits: Traits;
  private backdrop: Emulator | undefined;
  private mirror: Mirror | undefined;
  /** The tmux client's terminal, never read. Bells and notifications go here, as a popup drops them. */
  private clientTerminal: Tty | undefined;
  private firstClientSize: Size;
  private readonly growthCheck = new Debounce(() => this.reopenIfGrown(), GROWTH_CHECK_MS);
  private known: ClientFacts | undefined;
  private copying = Promise.resolve();
  /** The next text to copy, in base64. Of the copies made while tmux is busy, only the last is kept. */
  private waitingCopy: string | undefined;
  private hasEnded = false;

  constructor(
    readonly lending: Lending,
    private readonly popup: Popup,
  ) {
    this.firstClientSize = lending.terminal.size;
    this.traits = {
      label: 'tmux',
      place: popup.client,
      // tmux takes every colour, and reduces it for its own terminal.
      abilities: { ...abilitiesOf(lending.caller.env), colors: 'truecolor', colorErase: true },
      dialect: 'vt220',
      canPin: false,
      otherKeys: [],
      typed: '',
      awaited: [],
      // The popup's screen and modes are thrown away with it.
      switchesScreens: false,
      repaints: false,
      prepare: '',
      passesNotices: false,
      takesImages: false,
      needsCursor: false,
      guessesModes: false,
      suppliesFacts: true,
      lateInput: 'discarded',
    };
  }

  get hasExtendedKeys(): boolean {
    return this.known?.hasExtendedKeys ?? false;
  }

  attach(backdrop: Emulator): void {
    this.backdrop = backdrop;
  }

  begin(events: HostEvents): void {
    const { tmux, client } = this.popup;
    const { caller, terminal } = this.lending;
    this.mirror = new Mirror(tmux, client, terminal.size, caller.terminal?.path ?? '', (data) => {
      this.backdrop?.write(data);
      events.output(data.length);
      this.growthCheck.touch();
    });
    this.clientTerminal = attempt("open the tmux client's terminal", () => new Tty(client));
    this.firstClientSize = this.clientTerminal?.size ?? this.firstClientSize;
    void this.askAboutClient(events);
  }

  resize(size: Size): void {
    this.mirror?.resize(size);
  }

  noteActivity(): void {
    this.mirror?.noteActivity();
  }

  signal(signal: Signal): void {
    const { clientTerminal } = this;
    if (signal.kind !== 'copy') return writeSignal(clientTerminal ?? this.lending.terminal, signal);
    if (signal.target !== 'p') return this.copy(signal.base64);
    // tmux's buffers do not reach PRIMARY, so that copy goes straight to the client's terminal.
    if (clientTerminal && this.known?.setsClipboard) writeSignal(clientTerminal, signal);
  }

  end(rest: string, toggleKeys: readonly string[]): Leftovers {
    this.hasEnded = true;
    this.growthCheck.cancel();
    this.clientTerminal?.close();
    return { rest: '', finished: this.passOn(rest, toggleKeys) };
  }

  /** Keys sent to a pane pass by tmux's bindings, so further presses of the toggle key are counted here. */
  private async passOn(rest: string, toggleKeys: readonly string[]): Promise<void> {
    const session = await this.mirror?.stop();
    if (session === undefined) return;
    const isToggle = ({ kind, bytes }: Token): boolean =>
      kind === 'key' && (parseKey(bytes)?.names ?? []).some((name) => toggleKeys.includes(name));
    const tokens = tokensOf(rest);
    const typed = tokens.filter((token) => !isToggle(token));
    await this.typeIntoPane(session, typed.map(({ bytes }) => bytes).join(''));
    if ((tokens.length - typed.length) % 2 === 1) this.reopen();
  }

  private async askAboutClient(events: HostEvents): Promise<void> {
    this.known = await clientFacts(this.popup.tmux, this.popup.client).catch(
      logged("ask about tmux's client"),
    );
    if (!this.hasEnded) events.learned(this.known?.facts ?? NO_FACTS);
  }

  /** A popup shrinks with its client but never grows past its first size, so a larger one replaces it. */
  private reopenIfGrown(): void {
    const { width, height } = this.clientTerminal?.size ?? this.firstClientSize;
    if (width > this.firstClientSize.width || height > this.firstClientSize.height) this.reopen();
  }

  private reopen(): void {
    const { tmux, client, runtime, name } = this.popup;
    openPopup(tmux, client, runtime, name, this.lending.offer.keys[0]).catch(logged("reopen tmux's popup"));
  }

  private copy(base64: string): void {
    if (this.waitingCopy === undefined) this.copying = this.copying.then(() => this.loadWaitingCopy());
    this.waitingCopy = base64;
  }

  /** A popup drops OSC 52, but tmux sends one itself for a buffer loaded with -w. */
  private async loadWaitingCopy(): Promise<void> {
    const { tmux, client } = this.popup;
    const text = Buffer.from(this.waitingCopy ?? '', 'base64');
    this.waitingCopy = undefined;
    await tmux.run(['load-buffer', '-w', '-t', client, '-'], text).catch(logged('copy through tmux'));
  }

  private async typeIntoPane(session: string, bytes: string): Promise<void> {
    const keys = Buffer.from(bytes, 'latin1').toString('hex').match(/../g);
    if (!keys) return;
    // tmux's complaint could quote the keys, so it stays out of the log.
    const failed = (): unknown => log('cannot pass keys on to the tmux pane');
    await this.popup.tmux.run(['send-keys', '-t', session, '-H', ...keys]).catch(failed);
  }
}
