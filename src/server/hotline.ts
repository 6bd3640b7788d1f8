/** The server's end of shell/lend.sh: FIFOs that let plain `sh` speak as a client. */

import { closeSync, constants, openSync, rmSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import lendSource from '../../shell/lend.sh';
import { callerOf, offerOf } from '../client/caller';
import { type Listener } from '../protocol/channel';
import { LineSplitter } from '../protocol/framing';
import { NO_OPTIONS, type ToClient, type ToServer } from '../protocol/messages';
import { attempt, environmentOf } from '../system/proc';
import { shellQuote } from '../system/quote';
import { type Runtime, writeAtomically } from '../system/runtime';
import { selfCommand } from '../system/self';
import { output } from '../system/spawn';
import { type Client } from './view/port';

/** One for the terminal that has the window, one for the next, one to spare. Then the command is run. */
const SLOTS = [0, 1, 2];

function parseLine(line: string): ToServer | undefined {
  const [verb, pid, key, hints = ''] = line.split(' ');
  if (verb === 'resize' || verb === 'release') return { type: verb };
  const env = verb === 'open' && /^[1-9]\d*$/.test(pid ?? '') ? environmentOf(Number(pid)) : undefined;
  if (!env) return undefined;
  const caller = callerOf(Number(pid), env);
  const offer = offerOf(caller, key === '-' ? undefined : key, hints);
  return { type: 'open', action: 'toggle', caller, options: NO_OPTIONS, hotkey: true, offer };
}

/** One use of a slot, from when it is opened until its taker lets go. */
class Line implements Client {
  readonly backlog = 0;
  private readonly down: number;
  private readonly up: Socket;
  private listener: Listener<ToServer> | undefined;
  private drawn = false;

  constructor(slot: string, freed: () => void) {
    const { O_RDONLY, O_RDWR, O_NONBLOCK } = constants;
    this.down = openSync(`${slot}.down`, O_RDWR | O_NONBLOCK);
    this.up = new Socket({
      fd: openSync(`${slot}.up`, O_RDONLY | O_NONBLOCK),
      readable: true,
      writable: false,
    });
    const splitter = new LineSplitter();
    this.up.on('data', (chunk: Buffer) => {
      for (const line of splitter.push(chunk)) {
        const message = typeof line === 'string' ? parseLine(line) : undefined;
        if (message) this.listener?.message(message);
        else this.write('retry');
      }
    });
    this.up.on('error', () => undefined);
    this.up.on('close', () => {
      closeSync(this.down);
      this.listener?.closed();
      freed();
    });
    rmSync(`${slot}.taken`, { force: true });
  }

  listen(listener: Listener<ToServer>): void {
    this.listener = listener;
  }

  /** What `sh` cannot do, be it relaying or wording an error, is left to the command. */
  send(message: ToClient): void {
    if (message.type === 'restore') {
      this.drawn = true;
      this.write(`restore ${message.bytes}`);
    } else if (message.type === 'done') this.write(`done ${message.next ?? ''}`);
    else if (message.type === 'error' || message.type === 'relay') this.write(this.drawn ? 'done' : 'retry');
  }

  private write(line: string): void {
    if (!this.up.destroyed) attempt(() => writeSync(this.down, `${line}\n`));
  }
}

export class Hotline {
  private readonly base: string;
  /** Slots whose FIFOs have been replaced are not reopened. */
  private generation = 0;

  constructor(
    runtime: Runtime,
    name: string,
    private readonly serve: (client: Client) => void,
  ) {
    this.base = runtime.file(name);
  }

  /** If this fails, hotkeys run the command instead. */
  async open(): Promise<void> {
    this.remove();
    const generation = ++this.generation;
    const fifos = SLOTS.flatMap((slot) => [`${this.base}.${slot}.up`, `${this.base}.${slot}.down`]);
    await output(['mkfifo', '-m', '600', ...fifos]);
    const offer = (slot: number): void => {
      if (generation === this.generation)
        attempt(() => this.serve(new Line(`${this.base}.${slot}`, () => offer(slot))));
    };
    SLOTS.forEach(offer);
    const prelude = [
      `ftoggle_base=${shellQuote(this.base)} ftoggle_slots='${SLOTS.join(' ')}'`,
      `ftoggle_exec() { exec ${selfCommand().map(shellQuote).join(' ')} "$@"; }`,
    ];
    writeAtomically(`${this.base}.lend`, `${prelude.join('\n')}\n${lendSource}`);
  }

  remove(): void {
    const files = SLOTS.flatMap((slot) => ['up', 'down', 'taken'].map((end) => `${slot}.${end}`));
    for (const file of ['lend', ...files]) rmSync(`${this.base}.${file}`, { force: true });
  }
}
