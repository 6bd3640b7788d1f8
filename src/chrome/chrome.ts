/** The window's frame: border, title, badges, hints, prompt and help. */

import { type Point, type Size } from '../core/rect';
import { Bg, Color, Fg, type Pen, type Row } from '../screen/row';
import { type Glyph, glyphs } from '../screen/unicode';
import { Canvas, type Run } from './canvas';
import { BORDERS, type BorderStyle } from './styles';

export type Hint = readonly [keys: string, meaning: string];

/** What the frame shows. It is plain data, so that equal chrome can be recognised and drawn once. */
export interface Chrome {
  readonly size: Size;
  readonly border: BorderStyle;
  /** The border's colour, packed as in a cell. */
  readonly color: number;
  readonly focused: boolean;
  readonly title: string;
  /** States such as `locked`, at the top right. */
  readonly badge: string;
  /** The bottom border holds a prompt, else a notice, else as many hints as fit. */
  readonly prompt: string | undefined;
  readonly notice: string | undefined;
  readonly hints: readonly Hint[];
  /** The help's entries, which fill the window in place of the program. */
  readonly help: readonly Hint[] | undefined;
}

export interface RenderedChrome {
  readonly rows: readonly Row[];
  /** The end of the prompt. */
  readonly cursor: Point | undefined;
}

/** Text starts this far from a corner. */
const MARGIN = 2;
/** Text uses the terminal's own foreground, the only colour that is readable on any theme. */
const TEXT: Pen = { fg: 0, bg: 0 };
const STRONG: Pen = { fg: Fg.Bold, bg: 0 };
const FAINT: Pen = { fg: 0, bg: Bg.Dim };
const ALERT: Pen = { fg: Color.Basic | 1 | Fg.Bold, bg: 0 };

const run = (text: string, pen: Pen): Run => ({ glyphs: glyphs(text), pen });
const widthOf = (list: readonly Glyph[]): number => list.reduce((sum, { width }) => sum + width, 0);
const lengthOf = (runs: readonly Run[]): number => widthOf(runs.flatMap((each) => each.glyphs));

/** `text` between spaces in at most `room` cells; dots stand for what is cut from the `cut` end. */
function label(text: string, pen: Pen, room: number, cut: 'start' | 'end' = 'end'): Run[] {
  let list = glyphs(text);
  if (widthOf(list) + 2 > room) {
    let left = room - 4;
    const ordered = cut === 'end' ? list : list.toReversed();
    const kept = ordered.filter(({ width }) => (left -= width) >= 0);
    if (kept.length === 0) return [];
    list = cut === 'end' ? [...kept, ...glyphs('..')] : [...glyphs('..'), ...kept.reverse()];
  }
  return list.length === 0 ? [] : [run(' ', TEXT), { glyphs: list, pen }, run(' ', TEXT)];
}

function hintRuns(hints: readonly Hint[], keyPen: Pen, meaningPen: Pen, room: number): Run[] {
  const runs: Run[] = [];
  for (const [keys, meaning] of hints) {
    const next = [run(` ${keys}`, keyPen), run(` ${meaning} `, meaningPen)];
    if (lengthOf([...runs, ...next]) <= room) runs.push(...next);
  }
  return runs;
}

/** Draws the help in as many columns as it takes to fit the window's height. */
function drawHelp(canvas: Canvas, help: readonly Hint[], { width, height }: Size): void {
  const keyWidth = Math.max(...help.map(([keys]) => keys.length));
  const columnWidth = keyWidth + Math.max(...help.map(([, meaning]) => meaning.length)) + 4;
  const top = help.length < height - 3 ? 2 : 1;
  const rows = Math.max(1, height - 1 - top);
  help.forEach(([keys, meaning], index) => {
    const left = 1 + Math.floor(index / rows) * columnWidth;
    const room = width - 1 - left;
    const runs = label(keys.padEnd(keyWidth), STRONG, room);
    runs.push(...label(meaning, TEXT, room - lengthOf(runs)));
    if (runs.length > 0) canvas.line(runs, { left, top: top + (index % rows) });
  });
}

export function renderChrome(chrome: Chrome): RenderedChrome {
  const { size, focused, prompt, notice } = chrome;
  const accent: Pen = focused ? { fg: chrome.color, bg: 0 } : FAINT;
  const room = size.width - 2 * MARGIN;
  const badge = label(chrome.badge, focused ? STRONG : FAINT, room);
  const title = label(chrome.title, focused ? STRONG : FAINT, room - (badge.length && lengthOf(badge) + 1));
  const typed = prompt === undefined ? [] : label(prompt, STRONG, room, 'start');
  const footer = notice !== undefined && prompt === undefined ? label(notice, ALERT, room) : typed;
  const hintRoom = room - (footer.length && lengthOf(footer) + 1);
  const hints = hintRuns(chrome.hints, focused ? STRONG : FAINT, focused ? TEXT : FAINT, hintRoom);

  // Without help, the rows between the top and the bottom are alike, so blessed draws only one of them.
  const drawnHeight = chrome.help ? size.height : Math.min(size.height, 3);
  const canvas = new Canvas({ width: size.width, height: drawnHeight });
  canvas.border(accent);
  const place = (runs: readonly Run[], position: object): void => {
    if (runs.length > 0 && size.height > 1) canvas.line(runs, position);
  };
  place(title, { left: MARGIN, top: 0 });
  place(badge, { right: MARGIN, top: 0 });
  place(footer, { left: MARGIN, bottom: 0 });
  place(hints, footer.length > 0 ? { right: MARGIN, bottom: 0 } : { left: MARGIN, bottom: 0 });
  if (chrome.help && size.height > 2) drawHelp(canvas, chrome.help, size);
  const drawn = canvas.render(BORDERS[chrome.border]);
  const repeated = new Array<Row>(size.height - drawnHeight).fill(drawn[1]!);
  return {
    rows: drawn.toSpliced(1, 0, ...repeated),
    cursor: typed.length > 0 ? { x: MARGIN + lengthOf(typed) - 1, y: size.height - 1 } : undefined,
  };
}
