/** Mouse reports: from the terminal to the core, and on to a program in the form it asked for. */

import { type Point, type Size } from '../core/rect';
import { type PointerEvent } from '../core/state';
import { type Modes } from '../screen/modes';

/** Bits of xterm's button code. */
const enum Code {
  Button = 0b11000011,
  NoButton = 3,
  Modifiers = 4 | 8 | 16,
  Motion = 32,
  Wheel = 64,
}

/** The older encodings add this to each number to make it printable. */
const OFFSET = 32;

export interface MouseReport extends Pick<PointerEvent, 'action' | 'button' | 'at'> {
  readonly modifiers: number;
}

/** `bytes` is one `mouse` token. An X10 release names no button, so it is taken for `heldButton`. */
export function parseMouse(bytes: string, heldButton: number): MouseReport {
  const isSgr = bytes[2] === '<';
  const [code = 0, x = 1, y = 1] = isSgr
    ? bytes.slice(3, -1).split(';').map(Number)
    : [3, 4, 5].map((index) => bytes.charCodeAt(index) - OFFSET);
  const button = code & Code.Button;
  const report = { button, at: { x: x - 1, y: y - 1 }, modifiers: code & Code.Modifiers };
  if (code & Code.Motion) return { ...report, action: 'motion' };
  if (button === Code.NoButton) return { ...report, action: 'release', button: heldButton };
  if (isSgr && bytes.endsWith('m')) return { ...report, action: 'release' };
  return { ...report, action: button >> 6 === 1 ? 'wheel' : 'press' };
}

/** -1 for the wheel turned up, 1 for down, 0 for sideways. */
export function wheelDirection({ button }: MouseReport): number {
  return [-1, 1][button - Code.Wheel] ?? 0;
}

function isWanted({ action, button }: MouseReport, tracking: number): boolean {
  if (tracking === 9) return action === 'press';
  if (action !== 'motion') return tracking !== 0;
  return tracking === 1003 || (tracking === 1002 && button !== Code.NoButton);
}

/** Returns an empty string if the program did not ask for such an event. `cell` is in pixels. */
export function encodeMouse(report: MouseReport, at: Point, modes: Modes, cell: Size): string {
  if (!isWanted(report, modes.mouse)) return '';
  const { mouseEncoding } = modes;
  const released = report.action === 'release';
  const flags = (modes.mouse === 9 ? 0 : report.modifiers) | (report.action === 'motion' ? Code.Motion : 0);
  if (mouseEncoding === 1006 || mouseEncoding === 1016) {
    const scale = mouseEncoding === 1016 ? cell : { width: 1, height: 1 };
    const place = `${at.x * scale.width + 1};${at.y * scale.height + 1}`;
    return `\x1b[<${report.button | flags};${place}${released ? 'm' : 'M'}`;
  }
  const code = ((released ? Code.NoButton : report.button) | flags) + OFFSET;
  if (mouseEncoding === 1015) return `\x1b[${code};${at.x + 1};${at.y + 1}M`;
  const largest = mouseEncoding === 1005 ? 2047 : 255;
  const values = [code, at.x + 1 + OFFSET, at.y + 1 + OFFSET].map((value) => Math.min(value, largest));
  const text = String.fromCharCode(...values);
  return `\x1b[M${mouseEncoding === 1005 ? Buffer.from(text).toString('latin1') : text}`;
}
