import { type Settings } from '../../config/settings';
import { type Facts, NO_FACTS } from '../../emulator/facts';
import type { PicturePainter } from '../../images/out/picture-painter';
import { type Abilities } from '../../screen/abilities';
import { diff } from '../../screen/diff';
import { type Frame } from '../../screen/frame';
import { changeModes, type Modes, synchronized } from '../../screen/modes';
import { cellWidth, copyRow, setCell } from '../../screen/row';
import { hyperlink, PLAIN } from '../../screen/sgr';
import { windowNotice } from '../../screen/window-notice';
import { type Host } from '../hosts/host';
import { type Probe } from './probe';

/** Deletes the placements on the screen, and keeps the images for the program to place again. */
const HIDE_KITTY_IMAGES = '\x1b_Ga=d,d=a,q=2\x1b\\';

/** What a lent terminal shows and which modes it is in, and how to undo both. */
export class Display {
  abilities: Abilities;
  private facts = NO_FACTS;
  private original: Modes;
  /** The terminal's present modes. `cursorVisible` is not tracked: frames show and hide the cursor. */
  private modes: Modes;
  private lastWanted: Modes | undefined;
  private frame: Frame | undefined;
  private painter: PicturePainter | undefined;
  /** What removes the last painter's pictures, in case the terminal has yet to be sent that. */
  private earlierImages = '';
  /** Whether the screen's kitty keyboard stack has an entry of ours. */
  private pushed = false;
  private wasResized = false;
  /** Bytes to send ahead of the next frame. */
  private unsent: string;

  constructor(
    private readonly host: Host,
    { terminal: { colors } }: Settings,
    { before, after }: Probe['opening'],
    toggleKeys: readonly string[],
  ) {
    const { abilities, switchesScreens, repaints, prepare } = host.traits;
    const { modes } = host.lending.offer;
    this.abilities = colors === 'auto' ? abilities : { ...abilities, colors };
    this.original = modes;
    // Each screen has its own kitty flags, so after a switch they are unknown. NaN forces them to be set.
    this.modes = switchesScreens && modes.kittyFlags !== 0 ? { ...modes, kittyFlags: NaN } : modes;
    // With no alternate screen and no lender to repaint, save the screen by scrolling it into the history.
    const rescue =
      abilities.lacksAlternateScreen && !repaints ? '\n'.repeat(host.lending.terminal.size.height) : '';
    const enter = switchesScreens ? `\x1b[?1049h${rescue}` : '';
    this.unsent = before + enter + prepare + this.notice(toggleKeys) + after + this.plainPen;
  }

  get originalModes(): Modes {
    return this.original;
  }

  get currentModes(): Modes {
    return this.modes;
  }

  /** The bytes that give the terminal back. They first end whatever a frame that was cut short left open. */
  get restore(): string {
    const { original } = this;
    const from = { ...this.modes, kittyFlags: original.kittyFlags, cursorVisible: !original.cursorVisible };
    const modes = (this.pushed ? '\x1b[<u' : '') + changeModes(from, original);
    const leave = this.host.traits.switchesScreens ? `${this.erasing}\x1b[?1049l` : '';
    // Set the kitty flags outright: for the main screen, or after a pop, Windows Terminal goes back to the
    // flags from before their last change.
    const kitty =
      original.kittyFlags !== 0 || this.facts.kittyKeyboard ? `\x1b[=${original.kittyFlags};1u` : '';
    const { first = '', last = '' } = this.painter?.restore ?? {};
    // ST ends an image that was cut short.
    const images = this.painter || this.earlierImages ? `\x1b\\${this.earlierImages}${first}` : '';
    return `${images}\x1b[?2026l${this.plainPen}${this.notice([])}${modes}${leave}${last}${kitty}`;
  }

  /** Takes the probe's facts, and sends the lender new restore bytes if they change those. */
  learn(facts: Facts): void {
    const before = this.restore;
    this.facts = facts;
    if (this.restore !== before) this.sendRestore();
  }

  /** `isDragged` says that the window is being moved or resized by the mouse. */
  draw(frame: Frame, wanted: Modes, isDragged = false): void {
    const { abilities } = this;
    let setUp = this.unsent;
    if (wanted !== this.lastWanted) setUp += this.switchTo(wanted);
    const imagesBefore = this.painter?.restore.first;
    const painted = this.painter?.paint(this.frame, frame, abilities, isDragged) ?? {
      frame,
      bytes: diff(this.frame, frame, abilities),
    };
    if (setUp || this.painter?.restore.first !== imagesBefore) this.sendRestore();
    this.frame = painted.frame;
    this.unsent = '';
    if (setUp || painted.bytes) this.host.lending.terminal.write(synchronized(setUp + painted.bytes));
  }

  /** Has pictures drawn by another painter from now on, or by none. The last one's are removed. */
  usePainter(painter: PicturePainter | undefined): void {
    if (painter === this.painter) return;
    this.earlierImages = this.painter?.restore.first ?? '';
    this.unsent += this.earlierImages;
    if (this.painter) this.frame = undefined;
    this.painter = painter;
    this.sendRestore();
  }

  /** Removes the images of a covered program that shares this screen. kitty draws them over any text. */
  hideCoveredImages(): void {
    this.unsent += HIDE_KITTY_IMAGES;
  }

  /** Prints one plain ASCII letter at the cursor ahead of the next frame, which mends it if it was wrong. */
  putLetter(letter: number): void {
    const { frame } = this;
    const cursor = frame?.cursor;
    const before = cursor && frame.rows[cursor.y];
    if (!before || cellWidth(before, cursor.x) !== 1) return;
    const text = String.fromCharCode(letter);
    this.host.lending.terminal.write(synchronized(text));
    const row = copyRow(before);
    setCell(row, cursor.x, text, 1, PLAIN);
    this.frame = {
      size: frame.size,
      rows: frame.rows.with(cursor.y, row),
      cursor: { x: cursor.x + 1, y: cursor.y },
    };
  }

  /** Switches to true colour once the probe has found it, and has the next frame drawn whole. */
  useTrueColor(): void {
    if (this.abilities.colors === 'truecolor') return;
    this.abilities = { ...this.abilities, colors: 'truecolor' };
    this.frame = undefined;
  }

  /** Terminals reflow or crop their screen in their own ways, so the next frame is drawn whole. */
  resized(): void {
    this.frame = undefined;
    if (this.wasResized) return;
    this.wasResized = true;
    this.sendRestore();
  }

  /** Replaces the guessed original modes with the true ones, and sets any that the guess wrongly skipped. */
  correctModes(original: Modes): void {
    const { kittyFlags, cursorVisible, cursorShape } = original;
    const isUntouched = this.modes.cursorShape === this.original.cursorShape;
    if (isUntouched) this.modes = { ...this.modes, cursorShape };
    const bytes = changeModes(original, { ...this.modes, kittyFlags, cursorVisible });
    const wasAssumed = changeModes(this.original, original) === '';
    this.original = original;
    if (wasAssumed) return;
    this.sendRestore();
    this.unsent += bytes;
  }

  /** Call it before any bytes that the restore must undo are written. */
  private sendRestore(): void {
    this.host.lending.client.send({ type: 'restore', bytes: this.restore });
  }

  private get erasing(): string {
    // Erase first: after a resize, tmux spills the alternate screen into its history on leaving it.
    if (this.wasResized) return '\x1b[H\x1b[2J';
    // Erase unless the lender repaints or an alternate screen is confirmed, or the window could stay painted.
    return this.host.traits.repaints || this.facts.alternateScreen ? '' : '\x1b[H\x1b[J';
  }

  private get plainPen(): string {
    return `\x1b[m${this.abilities.modern ? hyperlink(undefined) : ''}`;
  }

  /** Tells a wrapper further out which keys hide this window. With none, that it has gone. */
  private notice(keys: readonly string[]): string {
    const { traits, lending } = this.host;
    const { modern, mayBeGnuScreen } = this.abilities;
    if (!modern || !traits.passesNotices) return '';
    return windowNotice(keys, mayBeGnuScreen && Boolean(lending.caller.env.STY));
  }

  private switchTo(wanted: Modes): string {
    this.lastWanted = wanted;
    const { kittyFlags } = wanted;
    const push = !this.pushed && kittyFlags !== this.modes.kittyFlags;
    const from = { ...this.modes, cursorVisible: wanted.cursorVisible, ...(push && { kittyFlags }) };
    this.pushed ||= push;
    this.modes = wanted;
    return (push ? `\x1b[>${kittyFlags}u` : '') + changeModes(from, wanted);
  }
}
