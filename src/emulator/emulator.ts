import { Terminal } from '@xterm/headless';
import { MAX_LINK_LENGTH, MAX_TITLE_LENGTH } from '../constants';
import { type Point, type Size } from '../core/rect';
import { reflow } from '../history/reflow';
import { Scrollback } from '../history/scrollback';
import { type Frame } from '../screen/frame';
import { type Modes, SWITCHES } from '../screen/modes';
import { type Link, widthOf } from '../screen/row';
import { advance, clusterWidth } from '../screen/unicode';
import { WINDOW_NOTICE } from '../screen/window-notice';
import { heapBytes } from '../system/memory';
import { type Reply } from './facts';
import { Internals, type Layout } from './internals/internals';
import { type Surface } from './internals/surface';
import { ModeTracker } from './mode-tracker';
import { Palette } from './palette';
import { type Progress, progressAfter } from './progress';
import { answerQueries, colorReply } from './queries';
import { ScreenLines } from './screen-lines';
import { type Signal, watchSignals } from './signals';

export interface EmulatorEvents {
  reply?(reply: Reply): void;
  signal?(signal: Signal): void;
  /** Whether to tell the program that it may send images. */
  showsImages?(): boolean;
  /** Called when the program shows a nested ftoggle window that `keys` hide. No keys means that it hid it. */
  nestedWindow?(keys: string[]): void;
  /** Called as the sequence is parsed, so the screen is as it was at that byte. */
  privateMode?(mode: number, on: boolean): void;
}

const ERASE_SCREEN = 2;
const ERASE_SCROLLBACK = 3;
const DECCOLM = 3;
/** xterm ignores DECCOLM unless this is set. terminfo's init string counts on that. */
const ALLOW_DECCOLM = 40;
/** kitty's text sizing protocol. */
const SIZED_TEXT = 66;
/** xterm.js has no narrower screen, since a wide character must fit. */
const MIN_WIDTH = 2;
const WEIGH_EVERY_BYTES = 512 * 1024;
/** The heap allowed, besides what the scrollback's links may take, before new links are dropped. */
const HEAP_BYTES = 48 * 1024 ** 2;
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
export class Emulator {
  title = '';
  progress: Progress | undefined;
  readonly palette: Palette;
  /** The screen in use, and the main one, also while the alternate screen is in use. */
  readonly lines: ScreenLines;
  readonly main: ScreenLines;
  private readonly terminal: Terminal;
  private readonly internals: Internals;
  private readonly scrollback: Scrollback;
  private readonly tracker: ModeTracker;
  private lastFrame: Frame | undefined;
  private allowsColumnMode = false;
  private unweighed = 0;
  /** False while the links on the screen take too much memory. */
  private keepsLinks = true;

  /** `limit` is the scrollback's, in lines. */
  constructor({ width, height }: Size, limit: number, events: EmulatorEvents = {}) {
    const terminal = new Terminal({
      cols: width,
      rows: height,
      scrollback: 0,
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
    this.scrollback = new Scrollback(terminal.cols, limit);
    const internals = new Internals(terminal, this.scrollback);
    this.internals = internals;
    this.lines = new ScreenLines(terminal, internals, this.scrollback, 'active');
    this.main = new ScreenLines(terminal, internals, this.scrollback, 'normal');
    let wasAlternate = false;
    terminal.buffer.onBufferChange(() => {
      if (this.alternate !== wasAlternate) this.lines.epoch++;
      wasAlternate = this.alternate;
    });
    this.tracker = new ModeTracker(terminal, (mode, on) => {
      this.followMode(mode, on);
      events.privateMode?.(mode, on);
    });
    const reply = (answer: Reply): void => events.reply?.(answer);
    this.palette = new Palette(terminal, this.tracker, (entry) =>
      reply(colorReply(internals, entry, this.palette.spelling(entry))),
    );
    answerQueries(
      terminal,
      internals,
      this.tracker,
      this.palette,
      () => events.showsImages?.() ?? false,
      reply,
    );
    watchSignals(terminal, (signal) => events.signal?.(signal));
    this.handleStrings(events);
    // ED
    terminal.parser.registerCsiHandler({ final: 'J' }, ([what]) => {
      if (what === ERASE_SCREEN) internals.eraseScreen();
      if (what === ERASE_SCROLLBACK && !this.alternate) this.wipe();
      return what === ERASE_SCREEN;
    });
    // RIS
    terminal.parser.registerEscHandler({ final: 'c' }, () => {
      this.reset();
      return false;
    });
  }

  write(data: Uint8Array | string): void {
    this.internals.parse(data);
    this.lastFrame = undefined;
    this.unweighed += data.length;
    if (this.unweighed >= WEIGH_EVERY_BYTES) this.weighLinks();
  }

  /** Whether this byte, written next, would be an unstyled ASCII letter at the cursor. */
  printsPlainly(byte: number): boolean {
    return byte >= 0x20 && byte < 0x7f && this.internals.isPlain && !this.modes.reverseVideo;
  }

  get size(): Size {
    return this.lines.size;
  }

  /** Reflows the main screen. `marks` are numbers of rows, and the result says where their text has gone. */
  resize(size: Size, marks: number[] = []): number[] {
    return this.changeSize(size, false, marks);
  }

  /**
   * As `resize`, but the screen's rows stay where a line editor expects them. What is cut off a row comes back
   * with the next `resize`, unless the row has changed.
   */
  crop(size: Size, marks: number[] = []): number[] {
    return this.changeSize(size, true, marks);
  }

  /** Whether nothing has been written to the cursor's row since it was cropped. */
  get isCursorRowCropped(): boolean {
    return widthOf(this.main.row(this.main.cursorLine)) !== this.size.width;
  }

  /** Sets how many lines of scrollback are kept. Lowering it drops the oldest lines. */
  keepLines(limit: number): void {
    this.scrollback.setLimit(limit);
  }

  get modes(): Modes {
    return this.tracker.modes;
  }

  get surface(): Surface {
    return this.internals.surface;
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

  get cursor(): Point {
    return this.lines.cursor;
  }

  /** The live screen, cached until the next write or resize. */
  frame(): Frame {
    return (this.lastFrame ??= this.frameFrom(this.lines.screenTop));
  }

  /** A screenful from line `top`. */
  frameFrom(top: number): Frame {
    const { size, cursor, lines } = this;
    const above = lines.screenTop - top;
    const rows = [];
    for (let y = 0; y < size.height; y++)
      rows.push(y < above ? lines.row(top + y) : this.internals.row(y - above));
    const visible = this.modes.cursorVisible && cursor.y + above < size.height;
    return {
      size,
      rows,
      cursor: visible ? { x: Math.min(cursor.x, size.width - 1), y: cursor.y + above } : undefined,
    };
  }

  private handleStrings(events: EmulatorEvents): void {
    const osc = (code: number, act: (data: string) => void): void => {
      this.terminal.parser.registerOscHandler(code, (data) => {
        act(data);
        // OSC 9 is also a notification, which another handler sees to.
        return code !== 9;
      });
    };
    osc(WINDOW_NOTICE, (data) => events.nestedWindow?.(data.split(' ').filter(Boolean)));
    osc(8, (data) => this.internals.setLink(this.keepsLinks ? parseLink(data) : undefined));
    osc(9, (data) => (this.progress = progressAfter(this.progress, data)));
    osc(SIZED_TEXT, (data) => this.internals.print(data.replace(/^[^;]*;?|\p{Cc}/gu, '')));
  }

  private followMode(mode: number, on: boolean): void {
    if (mode === ALLOW_DECCOLM) this.allowsColumnMode = on;
    // DECCOLM cannot change the width here, but programs count on the clear that comes with it.
    if (mode === DECCOLM && this.allowsColumnMode) {
      this.internals.eraseScreen();
      this.internals.resetMargins();
    }
    // A shell turns bracketed paste off to run a command, so any progress left is a job's that has ended.
    if (mode === SWITCHES.paste && !on) this.progress = undefined;
  }

  private wipe(): void {
    this.scrollback.clear();
    this.lines.wipes++;
  }

  private reset(): void {
    this.wipe();
    this.palette.reset();
    this.progress = undefined;
    this.allowsColumnMode = false;
  }

  private changeSize(wanted: Size, keepsRows: boolean, marks: number[]): number[] {
    const size = { width: Math.max(wanted.width, MIN_WIDTH), height: Math.max(wanted.height, 1) };
    const after = reflow(this.scrollback, this.internals.mainPage, { size, keepsRows, marks });
    this.internals.resize(size, after.page);
    this.lastFrame = undefined;
    this.lines.epoch++;
    return this.alternate ? marks.map(() => this.lines.screenTop) : after.marks;
  }

  /** A long link in each cell of a large screen could take gigabytes. */
  private weighLinks(): void {
    this.unweighed = 0;
    this.keepsLinks = heapBytes() < HEAP_BYTES + 2 * this.scrollback.weight;
  }
}
