import { type Size } from '../core/rect';
import { Debounce } from '../system/debounce';
import { type Emulator } from './emulator';
import { pieceEnd } from './pieces';

/** How long a line editor has to begin its redraw: enough for a slow link. */
const REDRAW_MS = 600;
/** The silence that ends the redraw, and the longest that it is waited for. */
const REDRAWN = { quietMs: 30, longestMs: 200 };
/** Colours, modes and OSCs, which leave the cursor alone. */
const NO_MOVE = String.raw`\x1b\[[?<=>]?[\d;:]*[mhlu]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)`;
/**
 * An editor's redraw starts with a relative move. Output that starts with text goes on with a line, and a program
 * that asks for the cursor's place or names a row goes by the screen as it will stay.
 */
const NEEDS_REFLOW = new RegExp(String.raw`^(?:${NO_MOVE})*(?:[^\0-\x1f]|\x1b7|\x1b\[(?:6n|[\d;]*[Hr]))`);
const LOOKED_AT_BYTES = 256;

/** Runs a change of size, which takes the numbers of rows and returns where they have gone. */
export type AroundReflow = (change: (marks: number[]) => number[]) => void;

/**
 * Resizes an emulator under a line editor. On SIGWINCH an editor moves up as many rows as it had drawn, and draws
 * them again, so a reflow before that leaves copies or makes it erase the output above. Nothing says which rows
 * are the editor's. So all are cropped at first, and those that it leaves alone are reflowed afterwards.
 */
export class Resizer {
  private isCropped = false;
  private readonly waiting = new Debounce(() => this.finishReflow(), REDRAW_MS, Infinity);
  private readonly redrawing = new Debounce(() => this.finishReflow(), REDRAWN.quietMs, REDRAWN.longestMs);

  constructor(
    readonly emulator: Emulator,
    private readonly around: AroundReflow,
  ) {}

  /** `isEditing` is asked only if it matters. */
  resize(size: Size, isEditing: () => boolean): void {
    const { emulator } = this;
    const rewraps = this.isCropped || size.width !== emulator.size.width;
    this.stopWaiting();
    this.isCropped = !emulator.alternate && (emulator.modes.paste || (rewraps && isEditing()));
    this.around((marks) => (this.isCropped ? emulator.crop(size, marks) : emulator.resize(size, marks)));
    if (this.isCropped) this.waiting.touch();
  }

  /** Writes a program's output to the emulator: all of it, or pieces while it `hasTime`. Returns how many bytes. */
  write(data: Buffer, hasTime?: () => boolean): number {
    const { emulator } = this;
    const isUntouched = this.isCropped && emulator.isCursorRowCropped;
    if (isUntouched && NEEDS_REFLOW.test(data.toString('latin1', 0, LOOKED_AT_BYTES))) this.finishReflow();
    let written = data.length;
    if (hasTime) written = this.writePieces(data, hasTime);
    else emulator.write(data);
    if (this.isCropped && !emulator.isCursorRowCropped) this.redrawing.touch();
    return written;
  }

  /** Reflows at once what is still cropped. */
  finishReflow(): void {
    if (!this.isCropped) return;
    this.stopWaiting();
    this.around((marks) => this.emulator.resize(this.emulator.size, marks));
  }

  private writePieces(data: Buffer, hasTime: () => boolean): number {
    const text = data.toString('latin1');
    let written = 0;
    do {
      const end = pieceEnd(text, written);
      this.emulator.write(data.subarray(written, end));
      written = end;
    } while (written < data.length && hasTime());
    return written;
  }

  private stopWaiting(): void {
    this.isCropped = false;
    this.waiting.cancel();
    this.redrawing.cancel();
  }
}
