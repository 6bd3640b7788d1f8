/** The server's end of shell/lend.sh: FIFOs that let plain `sh` speak as a client. */

import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import lendSource from '../../shell/lend.sh';
import { callerOf, offerOf } from '../client/caller';
import { lossMessage } from '../client/loss-note';
import { HEARTBEAT_MS } from '../constants';
import { type Client, type Listener } from '../protocol/channel';
import { LineSplitter } from '../protocol/framing';
import { type ToClient, type ToServer } from '../protocol/messages';
import { NO_OPTIONS } from '../protocol/no-options';
import { lineAbove } from '../screen/line-above';
import { attempt, logged } from '../system/attempt';
import { writeAtomically } from '../system/files';
import { makeFifo } from '../system/libc';
import { environmentOf } from '../system/proc';
import { shellQuote } from '../system/quote';
import { type Folder, type Runtime } from '../system/runtime';
import { selfCommand } from '../system/self';

/** Slots for the terminal with the window, the next, and a spare. With none free, the command is run. */
const SLOTS = [0, 1, 2];

function parseLine(line: string, runtime: Runtime): ToServer | undefined {
  const [verb, pid, key, hints = ''] = line.split(' ');
  if (verb === 'resize' || verb === 'release' || verb === 'ping' || verb === 'reclaimed')
    return { type: verb };
  const env = verb === 'open' && /^[1-9]\d*$/.test(pid ?? '') ? environmentOf(Number(pid)) : undefined;
  // `sh` cannot check the folder's mode, so refuse here. It then runs the command, which reports the fault.
  if (!env || runtime.fault() !== undefined) return undefined;
  const caller = callerOf(Number(pid), env);
  const offer = offerOf(caller, key === '-' ? undefined : key, hints);
  return { type: 'open', action: 'toggle', caller, options: NO_OPTIONS, hotkey: true, offer };
}

/** One use of a slot, from when its FIFOs are opened until the hotkey that took it closes them. */
class FifoClient implements Client {
  readonly backlog = 0;
  private readonly down: number;
  private readonly up: Socket;
  private listener: Listener<ToServer> | undefined;
  private drawn = false;

  /** `slot` is the prefix of the slot's file names. */
  constructor(runtime: Runtime, folder: Folder, slot: string, freed: () => void) {
    const { O_RDONLY, O_RDWR, O_NONBLOCK } = constants;
    this.down = openSync(folder.file(`${slot}.down`), O_RDWR | O_NONBLOCK);
    this.up = new Socket({
      fd: openSync(folder.file(`${slot}.up`), O_RDONLY | O_NONBLOCK),
      readable: true,
      writable: false,
    });
    const splitter = new LineSplitter();
    this.up.on('data', (chunk: Buffer) => {
      for (const line of splitter.push(chunk)) {
        const message = typeof line === 'string' ? parseLine(line, runtime) : undefined;
        if (message) this.listener?.message(message);
        else this.write('retry');
      }
    });
    this.up.on('error', logged('read from a hotkey'));
    this.up.on('close', () => {
      closeSync(this.down);
      this.listener?.closed();
      freed();
    });
    folder.remove(`${slot}.taken`);
  }

  get isOpen(): boolean {
    return !this.up.destroyed;
  }

  listen(listener: Listener<ToServer>): void {
    this.listener = listener;
  }

  /** `sh` can neither relay nor word an error, so for those it is told to `retry` with the command. */
  send(message: ToClient): void {
    if (message.type === 'restore') {
      this.drawn = true;
      this.write(`restore ${message.bytes}`);
    } else if (message.type === 'pong') this.write('pong');
    else if (message.type === 'done' && message.loss) this.write(`lost ${message.loss}`);
    else if (message.type === 'done') this.write(`done ${message.next ?? ''}`);
    else if (message.type === 'error' || message.type === 'relay') this.write(this.drawn ? 'done' : 'retry');
  }

  closeIfUnused(): void {
    if (this.up.bytesRead === 0) this.up.destroy();
  }

  private write(line: string): void {
    if (this.isOpen) attempt('write to a hotkey', () => writeSync(this.down, `${line}\n`));
  }
}

export class FifoListener {
  private readonly script: string;
  private readonly slots: string[];
  private readonly fifos: string[];
  /** The client of each slot. A client whose FIFOs were replaced is dropped, so it is not reopened. */
  private readonly clients = new Map<string, FifoClient>();

  constructor(
    private readonly runtime: Runtime,
    name: string,
    private readonly serve: (client: Client) => void,
  ) {
    this.script = `${name}.lend`;
    this.slots = SLOTS.map((slot) => `${name}.${slot}`);
    this.fifos = this.slots.flatMap((slot) => [`${slot}.up`, `${slot}.down`]);
  }

  /** Makes the FIFOs and the script, if any are missing. */
  mend(): void {
    this.runtime.within((folder) => {
      const isWhole = this.clients.size === this.slots.length && this.fifos.every((fifo) => folder.has(fifo));
      if (!isWhole) this.makeSlots(folder);
      if (!folder.has(this.script)) writeAtomically(folder.file(this.script), this.scriptText());
    });
  }

  remove(folder: Folder): void {
    const claims = this.slots.map((slot) => `${slot}.taken`);
    for (const file of [this.script, ...this.fifos, ...claims]) folder.remove(file);
  }

  private makeSlots(folder: Folder): void {
    for (const client of this.clients.values()) client.closeIfUnused();
    this.clients.clear();
    this.remove(folder);
    for (const fifo of this.fifos) makeFifo(folder.file(fifo));
    for (const slot of this.slots) this.offer(folder, slot);
  }

  private offer(folder: Folder, slot: string): void {
    const client: FifoClient = new FifoClient(this.runtime, folder, slot, () => {
      if (this.clients.get(slot) !== client) return;
      this.clients.delete(slot);
      attempt("reopen a hotkey's FIFOs", () => this.runtime.within((now) => this.offer(now, slot)));
    });
    this.clients.set(slot, client);
    this.serve(client);
  }

  private scriptText(): string {
    const prelude = [
      `ftoggle_folder=${shellQuote(this.runtime.path)} ftoggle_slots=${shellQuote(this.slots.join(' '))}`,
      `ftoggle_server=${process.pid} ftoggle_heartbeat=${HEARTBEAT_MS / 1000}`,
      `ftoggle_death=${shellQuote(lossMessage())} ftoggle_line_above=${shellQuote(lineAbove('%s'))}`,
      `ftoggle_exec() { exec ${selfCommand().map(shellQuote).join(' ')} "$@"; }`,
    ];
    return `${prelude.join('\n')}\n${lendSource}`;
  }
}
