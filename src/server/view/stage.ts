/** What differs between the three kinds of place a window is shown in. */

import { type Size } from '../../core/rect';
import { type Emulator } from '../../emulator/emulator';
import { type Facts, NO_FACTS } from '../../emulator/facts';
import { type Signal, signalBytes } from '../../emulator/signals';
import { Variable } from '../../protocol/addresses';
import { type Caller, type Cover } from '../../protocol/messages';
import { attempt, logged } from '../../system/attempt';
import { Debounce } from '../../system/debounce';
import { log } from '../../system/log';
import { NO_EVENTS, Tty } from '../../system/tty';
import { type ClientFacts, clientFacts } from '../../tmux/client-facts';
import { Mirror } from '../../tmux/mirror';
import { Tmux } from '../../tmux/tmux';
import { type Port } from './port';

export interface Stage {
  readonly kind: 'plain' | 'wrapper' | 'tmux';
  /** The terminal that a command typed there runs on, or for tmux the client's. */
  readonly place: string;
  /** Whether keys come as tmux's extended keys, whatever the program asked for. */
  readonly hasExtendedKeys: boolean;
  /** Someone has typed or pointed. */
  noteActivity(): void;
  /** Called once the first frame is out, for work too slow to come before it. */
  begin(): void;
  resize(size: Size): void;
  signal(signal: Signal): void;
  /** Gives what it could not deliver of the input left over, and any work that the server must stay for. */
  end(rest: string): { rest: string; finished?: Promise<void> };
}

export interface StageContext {
  readonly caller: Caller;
  readonly port: Port;
  /** Blank, and as large as the screen. */
  readonly backdrop: Emulator;
  changed(bytes: number): void;
  /** What the terminal cannot be asked. */
  learned(facts: Facts): void;
  /** Shows the window anew on this tmux client. */
  reopen(tmux: Tmux, client: string): void;
}

const BLANK_HINT = "For the live screen behind this window, run 'ftoggle setup'";
/** A terminal this far behind gets no more bells or notifications. */
const MAX_BACKLOG = 4 * 1024 * 1024;
const GROWTH_CHECK_MS = 200;

function sendTo(terminal: Pick<Port, 'backlog' | 'write'>, signal: Signal): void {
  if (terminal.backlog < MAX_BACKLOG) terminal.write(signalBytes(signal));
}

function plainStage({ caller, port, backdrop }: StageContext): Stage {
  const resize = ({ width, height }: Size): void =>
    backdrop.write(`\x1b[2J\x1b[${height};2H\x1b[2m${BLANK_HINT.slice(0, Math.max(0, width - 2))}\x1b[m`);
  resize(backdrop.size);
  const place = caller.terminal?.path ?? '';
  return {
    kind: 'plain',
    place,
    hasExtendedKeys: false,
    noteActivity() {},
    begin() {},
    resize,
    signal: (signal) => sendTo(port, signal),
    end: (rest) => ({ rest }),
  };
}

function wrapperStage({ port, backdrop }: StageContext, cover: Cover): Stage {
  backdrop.write(cover.backdrop);
  const signal = (each: Signal): void => sendTo(port, each);
  return {
    kind: 'wrapper',
    place: cover.tty,
    hasExtendedKeys: false,
    noteActivity() {},
    begin() {},
    resize() {},
    signal,
    end: (rest) => ({ rest }),
  };
}

function tmuxStage(context: StageContext, tmux: Tmux, client: string): Stage {
  const { caller, port, backdrop } = context;
  let mirror: Mirror | undefined;
  /** The client's own terminal: a popup drops bells and notifications. It is never read. */
  let outer: Tty | undefined;
  let copying = Promise.resolve();
  let latestCopy: string | undefined;
  let known: ClientFacts | undefined;
  let isOver = false;
  let firstSize = port.size;
  // A popup shrinks with its client but never grows past its first size. As a pane it is shorter than the client.
  const growth = new Debounce(() => {
    const size = outer?.size;
    if (size && (size.width > firstSize.width || size.height > firstSize.height))
      context.reopen(tmux, client);
  }, GROWTH_CHECK_MS);
  /** Popups drop OSC 52 too, but tmux sends one itself for a buffer loaded with -w. */
  const copyLatest = async (): Promise<void> => {
    const text = Buffer.from(latestCopy ?? '', 'base64');
    latestCopy = undefined;
    await tmux.run(['load-buffer', '-w', '-t', client, '-'], text).catch(logged('copy through tmux'));
  };
  return {
    kind: 'tmux',
    place: client,
    get hasExtendedKeys() {
      return known?.hasExtendedKeys ?? false;
    },
    noteActivity: () => mirror?.noteActivity(),
    begin() {
      mirror = new Mirror(tmux, client, backdrop.size, caller.terminal?.path ?? '', (data) => {
        backdrop.write(data);
        context.changed(data.length);
        growth.touch();
      });
      outer = attempt("open the tmux client's terminal", () => new Tty(client, NO_EVENTS));
      firstSize = outer?.size ?? firstSize;
      const learn = (found: ClientFacts | undefined): void => {
        known = found;
        if (!isOver) context.learned(found?.facts ?? NO_FACTS);
      };
      void clientFacts(tmux, client).catch(logged("ask about tmux's client")).then(learn);
    },
    resize: (size) => mirror?.resize(size),
    signal(signal) {
      if (signal.kind !== 'copy') return sendTo(outer ?? port, signal);
      // tmux has no PRIMARY of its own.
      if (signal.target === 'p') return outer && known?.setsClipboard ? sendTo(outer, signal) : undefined;
      if (latestCopy === undefined) copying = copying.then(copyLatest);
      latestCopy = signal.base64;
    },
    end(rest) {
      isOver = true;
      growth.cancel();
      outer?.close();
      const keys = Buffer.from(rest, 'latin1').toString('hex').match(/../g);
      const finished = mirror?.stop().then(async (session) => {
        // tmux's complaint could quote the keys.
        if (keys)
          await tmux
            .run(['send-keys', '-t', session, '-H', ...keys])
            .catch(() => log('cannot pass keys on to the tmux pane'));
      });
      return { rest: '', finished };
    },
  };
}

export function stageFor(context: StageContext, cover: Cover | undefined): Stage {
  if (cover) return wrapperStage(context, cover);
  const client = context.caller.env[Variable.TmuxClient];
  const tmux = client ? Tmux.of(context.caller.env) : undefined;
  return client && tmux ? tmuxStage(context, tmux, client) : plainStage(context);
}
