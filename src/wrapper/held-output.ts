import { MAX_HELD_BYTES, MAX_HELD_LINES } from '../constants';
import { type Point } from '../core/rect';
import { type Emulator } from '../emulator/emulator';
import { type Resizer } from '../emulator/resizer';
import { EVERYTHING } from '../screen/abilities';
import { diff } from '../screen/diff';
import { blankFrame, type Frame } from '../screen/frame';
import { changeModes, DEFAULT_MODES, type Modes } from '../screen/modes';
import { attempt } from '../system/attempt';
import { GrowingBuffer } from '../system/growing-buffer';
import { type Pacer } from '../system/pacer';
import { type Cut } from './catch-up';
import { withoutQueries } from './query-filter';
import { compacted, repaint, returnToMain, type Snapshot, snapshot } from './replay';

/** The shadow waits no longer than this for the terminal to tell its cursor and colours: enough for a server to start. */
const LONGEST_WAIT = { ms: 500, bytes: 256 * 1024 };

/** A long link in every cell makes one screen tens of megabytes. An update past this goes without links. */
const MAX_UPDATE_LENGTH = 1024 * 1024;
const WITHOUT_LINKS = { ...EVERYTHING, modern: false };

/** Whether the real terminal has an alternate screen. */
export type AlternateScreen = 'present' | 'missing' | 'unknown';

/** The wrapped program's output for as long as a window covers it. */
export class HeldOutput {
  /** The state the real terminal was left in. */
  start: Snapshot;
  private readonly shadow: Emulator;
  /** Undefined once the output has passed MAX_HELD_BYTES. */
  private held: GrowingBuffer | undefined;
  /** How much of `held` the shadow has read. Set only while it waits for the terminal's answers. */
  private unread: { from: number; timer?: NodeJS.Timeout } | undefined;
  /** The terminal's cursor, if the shadow had it on the same row. */
  private confirmed: Point | undefined;
  private readonly interrupted: string;
  private resized = false;
  /** What the server's backdrop holds. */
  private sent: { frame: Frame | undefined; modes: Modes; wheelSendsArrows: boolean };

  constructor(
    private readonly resizer: Resizer,
    { state, interrupted, unsent }: Cut,
    private readonly pacer: Pacer,
  ) {
    const shadow = resizer.emulator;
    this.shadow = shadow;
    this.start = state;
    this.interrupted = interrupted;
    this.sent = { frame: blankFrame(shadow.size), modes: DEFAULT_MODES, wheelSendsArrows: false };
    this.held = new GrowingBuffer(Math.max(MAX_HELD_BYTES, interrupted.length + unsent.length));
    this.held.append(Buffer.from(interrupted, 'latin1'));
    this.held.append(unsent);
    // The cursor of a terminal that is behind says nothing about the shadow's, so it is not waited for.
    if (unsent.length === 0) this.unread = { from: this.held.length };
  }

  hold(data: Buffer): void {
    const end = (this.held?.length ?? 0) + data.length;
    if (this.unread && end - this.unread.from > LONGEST_WAIT.bytes) this.stopWaiting(undefined);
    if (end > MAX_HELD_BYTES) this.held = undefined;
    this.held?.append(data);
    if (this.unread) {
      this.unread.timer ??= setTimeout(() => this.stopWaiting(undefined), LONGEST_WAIT.ms);
      return;
    }
    this.resizer.write(data);
    this.pacer.afterOutput(data.length);
  }

  /**
   * Feeds the shadow the output that was waiting. The shadow never saw what was on the screen before the
   * wrapper, so it is first shifted to where the terminal says its `cursor` is.
   */
  stopWaiting(cursor: Point | undefined): void {
    const { shadow, unread, start } = this;
    if (!unread) return;
    clearTimeout(unread.timer);
    this.unread = undefined;
    const [top, bottom] = start.layout.margins;
    const canShift = this.interrupted === '' && bottom - top + 1 === start.frame.size.height;
    const down = cursor && canShift ? cursor.y - start.cursor.y : 0;
    if (down !== 0) {
      shadow.write(down > 0 ? `\x1b[${down}T\x1b[${down}B` : `\x1b[${-down}S\x1b[${-down}A`);
      this.start = snapshot(shadow);
    } else if (cursor?.y === start.cursor.y && this.interrupted === '') this.confirmed = cursor;
    shadow.keepLines(MAX_HELD_LINES);
    const waiting = this.held!.bytes.subarray(unread.from);
    shadow.write(waiting);
    this.pacer.afterOutput(waiting.length);
  }

  /** Call it before the shadow is resized. */
  resize(): void {
    this.stopWaiting(undefined);
    this.resized = true;
    this.confirmed = undefined;
    this.sent.frame = undefined;
  }

  reflowed(): void {
    this.pacer.afterOutput(0);
  }

  /** The bytes that bring the server's backdrop up to date. */
  backdrop(): string {
    const { wheelSendsArrows } = this.shadow;
    // The backdrop's wheel sends arrows only on its alternate screen, so switch screens to match the shadow.
    // Each screen has its own cells and kitty flags, so those are then sent afresh.
    const switches = wheelSendsArrows !== this.sent.wheelSendsArrows;
    const switching = switches ? `\x1b[?47${wheelSendsArrows ? 'h' : 'l'}` : '';
    const before = switches
      ? { frame: undefined, modes: { ...this.sent.modes, kittyFlags: NaN } }
      : this.sent;
    const frame = this.shadow.frame();
    // The diff needs autowrap off, and shows the cursor itself.
    const modes = { ...this.shadow.modes, autowrap: false, cursorVisible: true };
    this.sent = { frame, modes, wheelSendsArrows };
    const whole = diff(before.frame, frame, EVERYTHING);
    const cells = whole.length > MAX_UPDATE_LENGTH ? diff(before.frame, frame, WITHOUT_LINKS) : whole;
    return switching + changeModes(before.modes, modes) + cells;
  }

  /**
   * Returns the bytes that take the real terminal `back` to `start`, and the `output` that brings it up to date.
   * `restore` is the server's part, undefined if it never drew; `unfinished` is the sequence that the output ends in.
   */
  release(
    restore: string | undefined,
    unfinished: string,
    alternateScreen: AlternateScreen,
  ): { back: string; output: Buffer } {
    // Whatever fails in the shadow, the terminal still gets its modes and the output back.
    attempt('bring the shadow up to date', () => {
      this.stopWaiting(undefined);
      this.resizer.finishReflow();
    });
    const { start, shadow, held } = this;
    const damage = { confirmed: this.confirmed, brokenCharacter: this.interrupted >= '\x80' };
    const back = attempt('repaint the covered screen', () => {
      if (restore === undefined) return '';
      if (start.alternate) return restore + repaint(start);
      // On an alternate screen the repaint is discarded unseen. Without one, only it removes the window.
      const paintOver = alternateScreen === 'present' || this.resized ? '' : repaint(start);
      return paintOver + returnToMain(start, restore, damage);
    });
    const kept = held && withoutQueries(held.bytes.toString('latin1'));
    const rest = attempt('replay the covered output', () => {
      if (!held) return compacted(start, shadow);
      // Output drawn for the old size is replayed at the new one, so repaint from the shadow afterwards.
      const isSpoiled = this.resized && (shadow.alternate || alternateScreen === 'missing');
      return isSpoiled && unfinished === '' ? repaint(snapshot(shadow)) : '';
    });
    const output = Buffer.concat([
      Buffer.from(kept ?? '', 'latin1'),
      Buffer.from(rest ?? ''),
      Buffer.from(held ? '' : unfinished, 'latin1'),
    ]);
    return { back: back ?? restore ?? '', output };
  }
}
