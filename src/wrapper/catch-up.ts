import { boundScreen } from '../core/geometry';
import { Emulator } from '../emulator/emulator';
import { type Tty } from '../system/tty';
import { restate, type Snapshot, snapshot } from './replay';
import { UnfinishedSequence } from './unfinished-sequence';

/** A window waits for no more of the output than this, and what the link has taken already. */
const PIECE_BYTES = 4096;
const ESC = '\x1b';

/** Where in the program's output the real terminal is left when a window covers it. */
export interface Cut {
  readonly state: Snapshot;
  /** The start of a sequence that the terminal must abandon, as latin1. */
  readonly interrupted: string;
  /** Output that the shadow has read, and the terminal has not been sent. */
  readonly unsent: Buffer;
}

/** Gives a terminal held output only as fast as it takes it, so that a window can show again before it is through. */
export class CatchUp {
  private sent = 0;

  /** `from` is the terminal's state before `bytes`. */
  constructor(
    private readonly terminal: Pick<Tty, 'write' | 'backlog' | 'size'>,
    private readonly from: Snapshot,
    private readonly bytes: Buffer,
  ) {}

  get isDone(): boolean {
    return this.sent === this.bytes.length;
  }

  /** Sends what the terminal has room for. Call it again when that has drained. */
  advance(): void {
    while (!this.isDone && this.terminal.backlog === 0) this.send(PIECE_BYTES);
  }

  /** Queues all the rest at once. */
  finish(): void {
    this.send(this.bytes.length);
  }

  /** The shadow is far ahead, so the terminal's state is found by giving a new emulator what the terminal got. */
  cut(): Cut {
    const { from } = this;
    const sent = this.bytes.subarray(0, this.sent);
    const follower = new Emulator(from.frame.size, 0);
    follower.write(restate(from));
    // Lines are to be numbered as the shadow numbers them.
    const offset = from.mainTop - follower.main.screenTop;
    follower.resize(boundScreen(this.terminal.size));
    follower.write(sent);
    const now = snapshot(follower);
    const unfinished = new UnfinishedSequence();
    unfinished.push(sent);
    // Taken from the bytes themselves, since UnfinishedSequence keeps no long one.
    const isInSequence = unfinished.bytes.startsWith(ESC);
    return {
      state: { ...now, mainTop: now.mainTop + offset, mainCursor: now.mainCursor + offset },
      interrupted: isInSequence ? sent.toString('latin1', sent.lastIndexOf(ESC)) : unfinished.bytes,
      unsent: this.bytes.subarray(this.sent),
    };
  }

  private send(length: number): void {
    const piece = this.bytes.subarray(this.sent, this.sent + length);
    this.sent += piece.length;
    this.terminal.write(piece);
  }
}
