import { Terminal } from '@xterm/headless';
import { MAX_LINK_LENGTH, MAX_TITLE_LENGTH } from '../constants';
import { type Point, type Size } from '../core/rect';
import { type Lines } from '../history/lines';
import { type Frame } from '../screen/frame';
import { type Modes } from '../screen/modes';
import { type Link, type Row } from '../screen/row';
import { advance, clusterWidth } from '../screen/unicode';
import { WINDOW_NOTICE } from '../screen/window-notice';
import { heapBytes } from '../system/tuning';
import { type Reply } from './facts';
import { Internals, type Layout } from './internals/internals';
import { ModeTracker } from './mode-tracker';
import { answerQueries } from './queries';
import { type Signal, watchSignals } from './signals';

export interface EmulatorEvents {
  reply?(reply: Reply): void;
  signal?(signal: Signal): void;
  /** Called when the program shows a nested ftoggle window that `keys` hide. No keys means that it hid it. */
  nestedWindow?(keys: string[]): void;
  /** Called as the sequence is parsed, so the screen is as it was at that byte. */
  privateMode?(mode: number, on: boolean): void;
}

const DECCOLM = 3;
const WEIGH_EVERY_BYTES = 512 * 1024;
/** The heap allowed before scrollback is cut: several times what ordinary text needs besides its cells. */
const HEAP_BYTES = { base: 48 * 1024 ** 2, perLine: 1024 };
const WINDOW_OPERATIONS = {
  getWinSizePixels: true,
  getCellSizePixels: true,
  getWinSizeChars: true,
  getScreenSizeChars: true,
  pushTitle: true,
  popTitle: true,
};

/** Links without an id are numbered, so that one wrapped over several rows stays one link. */
let linkCount = 0;

function parseLink(data: string): Link | undefined {
  const split = data.indexOf(';');
  const uri = data.slice(split + 1);
  if (split < 0 || uri === '' || data.length > MAX_LINK_LENGTH) return undefined;
  return { id: /(?:^|:)id=([^:]+)/.exec(data.slice(0, split))?.[1] ?? `ftoggle-${++linkCount}`, uri };
}

/** A terminal in memory. Bytes written to it take effect at once. */
export class Emulator implements Lines {
  title = '';
  epoch = 0;
  private readonly terminal: Terminal;
  private readonly internals: Internals;
  private readonly tracker: ModeTracker;
  private lastFrame: Frame | undefined;
  private unweighed = 0;
  /** False while the screen alone takes too much memory. */
  private keepsLinks = true;

  constructor({ width, height }: Size, scrollback: number, events: EmulatorEvents = {}) {
    const terminal = new Terminal({
      cols: width,
      rows: height,
      scrollback,
      allowProposedApi: true,
      logLevel: 'off',
      windowOptions: WINDOW_OPERATIONS,
    });
    this.terminal = terminal;
    terminal.unicode.register({
      version: 'current',
      wcwidth: (code) => clusterWidth(advance(code, 0)),
      charProperties: advance,
    });
    terminal.unicode.activeVersion = 'current';
    terminal.onTitleChange((title) => (this.title = title.slice(0, MAX_TITLE_LENGTH)));
    terminal.buffer.onBufferChange(() => this.epoch++);
    this.internals = new Internals(terminal);
    this.tracker = new ModeTracker(terminal, (mode, on) => {
      // DECCOLM cannot change the width here, but programs count on the clear that comes with it.
      if (mode === DECCOLM) this.internals.clearPage();
      events.privateMode?.(mode, on);
    });
    answerQueries(terminal, this.internals, this.tracker, (reply) => events.reply?.(reply));
    watchSignals(terminal, (signal) => events.signal?.(signal));
    terminal.parser.registerOscHandler(WINDOW_NOTICE, (data) => {
      events.nestedWindow?.(data.split(' ').filter(Boolean));
      return true;
    });
    terminal.parser.registerOscHandler(8, (data) => {
      this.internals.setLink(this.keepsLinks ? parseLink(data) : undefined);
      return true;
    });
  }

  write(data: Uint8Array | string): void {
    this.internals.parse(data);
    this.lastFrame = undefined;
    this.unweighed += data.length;
    if (this.unweighed >= WEIGH_EVERY_BYTES) this.boundMemory();
  }

  /** Whether this byte, written next, would be an unstyled ASCII letter at the cursor. */
  printsPlainly(byte: number): boolean {
    return byte >= 0x20 && byte < 0x7f && this.internals.isPlain && !this.modes.reverseVideo;
  }

  get size(): Size {
    return { width: this.terminal.cols, height: this.terminal.rows };
  }

  /**
   * The cursor's line is not reflowed: readline expects it where it was, and would erase the output above.
   * Nothing a program prints tells readline from a job that has left a line unfinished.
   */
  resize({ width, height }: Size): void {
    this.lastFrame = undefined;
    this.terminal.resize(width, height);
    this.epoch++;
  }

  get cursorLine(): number {
    return this.screenTop + this.cursor.y;
  }

  /** Sets how many lines of scrollback are kept. Lowering it drops the oldest lines. */
  keepLines(scrollback: number): void {
    this.terminal.options.scrollback = scrollback;
  }

  get modes(): Modes {
    return this.tracker.modes;
  }

  get layout(): Layout {
    return this.internals.layout;
  }

  get alternate(): boolean {
    return this.terminal.buffer.active.type === 'alternate';
  }

  get wheelSendsArrows(): boolean {
    return this.alternate && this.tracker.alternateScroll;
  }

  /** The cursor's place. It is one column past the last while a wrap is pending. */
  get cursor(): Point {
    const { cursorX, cursorY } = this.terminal.buffer.active;
    return { x: cursorX, y: cursorY };
  }

  get first(): number {
    return this.alternate ? 0 : this.internals.dropped;
  }

  get screenTop(): number {
    return this.first + this.terminal.buffer.active.baseY;
  }

  row(line: number): Row {
    return this.internals.row(line - this.first);
  }

  isWrapped(line: number): boolean {
    const { active } = this.terminal.buffer;
    return line - this.first < active.length && active.getLine(line - this.first)?.isWrapped === true;
  }

  /** The main screen and its scrollback, also while the alternate screen is in use. */
  get main(): Lines & { readonly cursor: Point } {
    const { normal } = this.terminal.buffer;
    const first = this.internals.dropped;
    return {
      first,
      screenTop: first + normal.baseY,
      cursorLine: first + normal.baseY + normal.cursorY,
      size: this.size,
      epoch: this.epoch,
      cursor: { x: normal.cursorX, y: normal.cursorY },
      row: (line) => this.internals.row(line - first, 'normal'),
      isWrapped: (line) => line - first < normal.length && normal.getLine(line - first)?.isWrapped === true,
    };
  }

  /** The live screen, cached until the next write or resize. */
  frame(): Frame {
    return (this.lastFrame ??= this.frameFrom(this.screenTop));
  }

  /** A screenful from line `top`. */
  frameFrom(top: number): Frame {
    const { size, cursor } = this;
    const y = cursor.y + this.screenTop - top;
    const visible = this.modes.cursorVisible && y < size.height;
    return {
      size,
      rows: this.internals.rows(top - this.first),
      cursor: visible ? { x: Math.min(cursor.x, size.width - 1), y } : undefined,
    };
  }

  /** Links, clusters and underline colours cost more than their cells. Too many shorten the scrollback. */
  private boundMemory(): void {
    this.unweighed = 0;
    const kept = this.terminal.buffer.normal.baseY;
    const isTooLarge = heapBytes() > HEAP_BYTES.base + kept * HEAP_BYTES.perLine;
    this.keepsLinks = !isTooLarge || kept > this.size.height;
    if (!isTooLarge) return;
    const { scrollback = 0 } = this.terminal.options;
    this.keepLines(kept - Math.ceil(kept / 8));
    this.keepLines(scrollback);
  }
}
