import { basename } from 'node:path';
import { type Settings } from '../../config/settings';
import { MAX_UNREAD_REPLIES, SYNCHRONIZED_MS } from '../../constants';
import { sameSize, type Size } from '../../core/rect';
import { Emulator } from '../../emulator/emulator';
import { colorOf, type Facts, NO_FACTS, type Reply, themeReport } from '../../emulator/facts';
import { type AroundReflow, Resizer } from '../../emulator/resizer';
import { type Signal } from '../../emulator/signals';
import { type Frame } from '../../screen/frame';
import { SYNCHRONIZED_OUTPUT } from '../../screen/modes';
import { inverted, restyle } from '../../screen/row';
import { ifPresent } from '../../system/attempt';
import { asUnicode } from '../../system/bytes';
import { type Exit } from '../../system/exit';
import { type Launch } from '../../system/launch';
import { directoryOf, processInfo } from '../../system/proc';
import { Pty } from '../../system/pty';
import { isRaw } from '../../system/termios';
import { OutputQueue } from './output-queue';
import { ProgramImages } from './program-images';
import { UpdateSplitter } from './update-splitter';

export interface ProgramEvents {
  /** The emulator has had work, which may have left garbage. */
  worked(): void;
  signal(signal: Signal): void;
  exited(exit: Exit): void;
  /** Runs each reflow, and follows the rows that it cares about through it. */
  aroundReflow: AroundReflow;
}

/** Whoever shows the program on a terminal, while one does. */
export interface Viewer {
  /** The program is about to print this letter, unstyled, at its cursor. */
  echo(letter: number): void;
  /** The picture may have changed, by this many bytes of output. */
  output(bytes: number): void;
  imagePlaced(): void;
  /** What is known of the terminal. Undefined while it is being asked; `Program.learn` follows the answer. */
  factsFor(ask: string | undefined): Facts | undefined;
}

const MAX_WAITING_REPLIES = 16_384;

/** The program in the window: its pty, its screen, and the answers it is owed. */
export class Program {
  readonly emulator: Emulator;
  readonly pty: Pty;
  readonly images: ProgramImages;
  /** What is known of the terminal that the program was last shown on. */
  facts = NO_FACTS;
  exit: Exit | undefined;
  /** The name of the job in the foreground. */
  jobName: string;
  /** Changed by `setViewer`. */
  viewer: Viewer | undefined;
  readonly resizer: Resizer;
  /** Replies not yet sent, in the order asked. The first may be waiting for the real terminal. */
  private readonly replies: Reply[] = [];
  /** The last whole picture, while a synchronized update is under way. */
  private frozen: { frame: Frame; timer: NodeJS.Timeout } | undefined;
  private readonly queue = new OutputQueue({
    take: (data, isLast, hasTime) => this.output(data, isLast, hasTime),
    isBusy: () => this.images.isBusy,
    goOn: () => {
      this.images.goOn();
      this.afterOutput(0);
    },
    setReading: (isReading) => this.pty.setReading(isReading),
  });
  private readonly splitter = new UpdateSplitter((data, isLast) => this.queue.push(data, isLast));
  /** The live picture as it was last drawn. */
  private lastDrawn: Frame | undefined;
  /** Whether a frame is likely to be drawn inside an update that begins now. */
  private isLastUpdate = true;
  private focused = true;

  constructor(
    launch: Launch,
    size: Size,
    { general, terminal }: Settings,
    private readonly events: ProgramEvents,
  ) {
    this.jobName = basename(launch.command[0]);
    this.emulator = new Emulator(size, general.scrollback, {
      showsImages: () => this.images.isOn,
      reply: (reply) => this.reply(reply),
      signal: (signal) => events.signal(signal),
      privateMode: (mode, on) => {
        if (mode !== SYNCHRONIZED_OUTPUT) return;
        if (!on) this.thaw();
        else this.freeze();
      },
    });
    this.images = new ProgramImages(this.emulator, terminal.images !== 'off', {
      cell: () => this.facts.cell,
      reply: (reply) => this.reply(reply),
      decoded: () => {
        this.viewer?.output(0);
        events.worked();
      },
    });
    this.resizer = new Resizer(this.emulator, (change) => {
      events.aroundReflow(change);
      this.viewer?.output(0);
    });
    // Last, so that nothing can fail with the program already running.
    this.pty = new Pty(
      launch,
      size,
      {
        output: (data) => this.splitter.push(data),
        exit: (exit) => {
          this.splitter.flush();
          this.exit = exit;
          this.queue.end(() => {
            this.thaw();
            events.exited(exit);
          });
        },
      },
      this.pixels,
    );
  }

  /** The job in the foreground, and where it works. Another user's job hides that, so its shell's is given. */
  get foreground(): { job: string; cwd: string | undefined } {
    const { pid, foreground: leader } = this.pty;
    const cwd = directoryOf(leader) ?? directoryOf(pid);
    return { job: processInfo(leader)?.name ?? this.jobName, cwd: cwd && asUnicode(cwd) };
  }

  /** Looks up `jobName` again, and says whether it changed. */
  findJob(): boolean {
    const name = this.exit ? undefined : processInfo(this.pty.foreground)?.name;
    if (name === undefined || name === this.jobName) return false;
    this.jobName = name;
    return true;
  }

  /** A screenful from line `top`. */
  frame(top: number): Frame {
    const { emulator, frozen } = this;
    const isLive = top === emulator.lines.screenTop;
    const frame =
      (isLive && frozen?.frame) ||
      this.images.illustrate(isLive ? emulator.frame() : emulator.frameFrom(top));
    if (isLive) this.lastDrawn = frame;
    const rows = emulator.palette.apply(frame.rows);
    return { ...frame, rows: emulator.modes.reverseVideo ? rows.map((row) => restyle(row, inverted)) : rows };
  }

  resize(size: Size): void {
    if (sameSize(size, this.emulator.size)) return;
    this.thaw();
    this.lastDrawn = undefined;
    // A line editor that does not use bracketed paste still makes its terminal raw.
    this.resizer.resize(size, () => isRaw(this.pty.settings));
    this.tellSize();
    this.events.worked();
  }

  /** Tells the program only of changes: some terminals also report when focus events are switched on. */
  setFocus(focused: boolean): void {
    if (focused !== this.focused && this.emulator.modes.focus) this.pty.write(focused ? '\x1b[I' : '\x1b[O');
    this.focused = focused;
  }

  setViewer(viewer: Viewer | undefined): void {
    this.viewer = viewer;
    this.lastDrawn = undefined;
    this.sendReplies();
  }

  /**
   * Takes new facts. `isNewTheme` is set if the terminal reported a new theme; an unreported change is
   * noticed by its background colour.
   */
  learn(facts: Facts, isNewTheme = false): void {
    const cellChanged = !sameSize(facts.cell, this.facts.cell);
    const backgroundChanged = this.facts !== NO_FACTS && colorOf(facts, '11') !== colorOf(this.facts, '11');
    this.facts = facts;
    if (cellChanged) this.tellSize();
    if ((isNewTheme || backgroundChanged) && this.emulator.modes.themeReports) this.reply(themeReport(facts));
    this.sendReplies();
  }

  /** Kills the program's process group, for a program that ignores the hang-up. */
  kill(): void {
    if (!this.exit) ifPresent(() => process.kill(-this.pty.pid, 'SIGKILL'));
  }

  private output(data: Buffer, isLast: boolean, hasTime: () => boolean): number {
    const isLetter = data.length === 1 && !this.frozen && this.emulator.printsPlainly(data[0]!);
    if (isLetter) this.viewer?.echo(data[0]!);
    this.isLastUpdate = isLast;
    const written = this.resizer.write(data, hasTime);
    this.afterOutput(written);
    return written;
  }

  private afterOutput(bytes: number): void {
    if (this.images.afterRead()) this.viewer?.imagePlaced();
    if (this.replies.length > 0) this.sendReplies();
    this.viewer?.output(bytes);
    this.events.worked();
  }

  private get pixels(): Size {
    const { size } = this.emulator;
    const { cell } = this.facts;
    return { width: size.width * cell.width, height: size.height * cell.height };
  }

  private tellSize(): void {
    this.pty.resize(this.emulator.size, this.pixels);
  }

  private reply(reply: Reply): void {
    if (this.pty.unread > MAX_UNREAD_REPLIES || this.replies.length >= MAX_WAITING_REPLIES) return;
    this.replies.push(reply);
  }

  private sendReplies(): void {
    const answers: string[] = [];
    for (const reply of this.replies) {
      const facts = typeof reply === 'string' || !this.viewer ? this.facts : this.viewer.factsFor(reply.ask);
      if (!facts) break;
      answers.push(typeof reply === 'string' ? reply : reply.answer(facts));
    }
    this.replies.splice(0, answers.length);
    this.pty.write(answers.join(''));
  }

  private freeze(): void {
    const expire = (): void => {
      this.thaw();
      this.viewer?.output(0);
    };
    if (this.frozen) return;
    // A copy of the screen costs too much for each update of a flood. The last frame serves if a turn ends in one.
    const frame = this.isLastUpdate
      ? this.images.illustrate(this.emulator.frameFrom(this.emulator.lines.screenTop))
      : this.lastDrawn;
    if (frame) this.frozen = { frame, timer: setTimeout(expire, SYNCHRONIZED_MS) };
  }

  private thaw(): void {
    clearTimeout(this.frozen?.timer);
    this.frozen = undefined;
  }
}
