/** Bytes that put the real terminal back in the state the shadow emulator holds. */

import { MAX_HELD_LINES } from '../constants';
import { clamp, type Point } from '../core/rect';
import { type Emulator } from '../emulator/emulator';
import { type Layout } from '../emulator/internals/internals';
import { endOf, type Lines } from '../history/lines';
import { EVERYTHING } from '../screen/abilities';
import { diff } from '../screen/diff';
import { type Frame } from '../screen/frame';
import { changeModes, DEFAULT_MODES, type Modes, synchronized } from '../screen/modes';
import { columnTo, cursorTo, Painter } from '../screen/painter';
import { cellWidth, Content, type Row, widthOf, WORDS } from '../screen/row';
import { hyperlink, PLAIN, sgr } from '../screen/sgr';

export interface Snapshot {
  readonly frame: Frame;
  readonly layout: Layout;
  readonly modes: Modes;
  readonly cursor: Point;
  readonly alternate: boolean;
  /** The line numbers of the main screen's top row and of its cursor. */
  readonly mainTop: number;
  readonly mainCursor: number;
}

export function snapshot(shadow: Emulator): Snapshot {
  const { layout, modes, cursor, alternate, main } = shadow;
  return {
    frame: shadow.frame(),
    layout,
    modes,
    cursor,
    alternate,
    mainTop: main.screenTop,
    mainCursor: main.cursorLine,
  };
}

/** Undoes what would misplace or garble drawing. Margins can stay: nothing that is drawn scrolls. */
export function neutral({ origin, insert, lineDrawing, shifted, link }: Layout): string {
  const charset = (lineDrawing[0] ? '\x1b(B' : '') + (shifted ? '\x0f' : '');
  return `\x1b[m${link ? hyperlink(undefined) : ''}${origin ? '\x1b[?6l' : ''}${insert ? '\x1b[4l' : ''}${charset}`;
}

/** With the cursor in its place, brings back a pending wrap and how the next character will look. */
function pen({ frame, layout, cursor }: Snapshot): string {
  const { insert, lineDrawing, shifted, style, link } = layout;
  const row = frame.rows[cursor.y]!;
  let bytes = '\x1b[m';
  if (cursor.x >= frame.size.width) {
    // Only printing in the last column sets a pending wrap, so print that cell again.
    const last = frame.size.width - (cellWidth(row, frame.size.width - 1) === 0 ? 2 : 1);
    const painter = new Painter(EVERYTHING);
    painter.print(row, last);
    bytes += `\x1b(B\x0f${columnTo(last)}${painter.finish()}`;
  }
  bytes += (insert ? '\x1b[4h' : '') + (lineDrawing[0] ? '\x1b(0' : '') + (lineDrawing[1] ? '\x1b)0' : '');
  return bytes + (shifted ? '\x0e' : '') + sgr(PLAIN, style, EVERYTHING) + (link ? hyperlink(link) : '');
}

function placeCursor(state: Snapshot): string {
  const { layout, cursor } = state;
  const place = layout.origin
    ? `\x1b[?6h${cursorTo(cursor.x, cursor.y - layout.margins[0])}`
    : cursorTo(cursor.x, cursor.y);
  return place + pen(state);
}

/** Redraws the whole screen on a terminal whose modes are right. */
export function repaint(state: Snapshot): string {
  const { modes, frame } = state;
  const drawing = { ...modes, autowrap: false };
  const cells = diff(undefined, { ...frame, cursor: undefined }, EVERYTHING);
  const back = changeModes({ ...drawing, cursorVisible: false }, modes);
  return synchronized(
    neutral(state.layout) + changeModes(modes, drawing) + cells + back + placeCursor(state),
  );
}

/** Brings a terminal that is on its main screen, with these modes, to the screen, margins and modes of `state`. */
function enter(state: Snapshot, modes: Modes): string {
  const [top, bottom] = state.layout.margins;
  return `${state.alternate ? '\x1b[?1049h' : ''}\x1b[${top + 1};${bottom + 1}r${changeModes(modes, state.modes)}`;
}

/** Brings a new terminal of the same size to `state`. Under an alternate screen, the main one stays blank. */
export const restate = (state: Snapshot): string =>
  cursorTo(0, state.mainCursor - state.mainTop) + enter(state, DEFAULT_MODES) + repaint(state);

export interface MainScreenDamage {
  /** Where the terminal said its cursor was, if the shadow agreed and that still holds. */
  readonly confirmed: Point | undefined;
  /** A cancelled UTF-8 character may have been drawn as U+FFFD. */
  readonly brokenCharacter: boolean;
}

/** Returns `restore`, which switches back to the terminal's main screen, plus the state that this loses. */
export function returnToMain(state: Snapshot, restore: string, damage: MainScreenDamage): string {
  const { origin, savedCursor } = state.layout;
  const { confirmed } = damage;
  let bytes = (origin ? '\x1b[?6h' : '') + restore;
  if (confirmed && !origin && savedCursor.x + savedCursor.y > 0) {
    // Switching screens overwrote the cursor that the program had saved, so save it again.
    bytes += `${cursorTo(savedCursor.x, savedCursor.y)}\x1b7${cursorTo(confirmed.x, confirmed.y)}`;
  }
  return bytes + (damage.brokenCharacter ? columnTo(state.cursor.x) : '') + pen(state);
}

function paintedWidth({ cells }: Row): number {
  let at = cells.length;
  while (at > 0 && cells[at - WORDS] === Content.Empty && cells[at - 1] === 0) at -= WORDS;
  return at / WORDS;
}

/** Prints lines as a program would, so that they scroll into the terminal's history and can reflow there. */
function flow(lines: Lines, from: number): string {
  const painter = new Painter(EVERYTHING);
  for (let line = from; line < endOf(lines); line++) {
    const row = lines.row(line);
    const continues = lines.isWrapped(line + 1);
    const isPadded = continues && cellWidth(lines.row(line + 1), 0) !== 2;
    const width = isPadded ? widthOf(row) : paintedWidth(row);
    for (let x = 0; x < width; x++) if (cellWidth(row, x) > 0) painter.print(row, x);
    if (!continues && line + 1 < endOf(lines)) painter.newLine();
  }
  return painter.finish();
}

/** Takes a terminal from `start` to the shadow's present state, in place of output too long to keep. */
export function compacted(start: Snapshot, shadow: Emulator): string {
  const now = snapshot(shadow);
  const { main, title } = shadow;
  const { height } = main.size;
  const from = Math.min(start.mainCursor, main.screenTop);
  const row = clamp(from - start.mainTop, 0, height - 1);
  const plain = { ...start.modes, autowrap: true, kittyFlags: 0 };
  let bytes = changeModes(start.modes, plain) + (start.alternate ? '\x1b[?1049l' : '');
  bytes += `${neutral(start.layout)}\x1b[r`;
  // Erase row by row, because some terminals move a cleared screen into their history.
  for (let y = height - 1; y >= row; y--) bytes += `${cursorTo(0, y)}\x1b[2K`;
  const first = main.keptFrom(Math.max(from, main.screenTop - MAX_HELD_LINES));
  if (from < first) bytes += `\x1b[2m[${first - from} lines not kept]\x1b[m\r\n`;
  bytes += flow(main, first) + cursorTo(main.cursor.x, main.cursor.y);
  bytes += enter(now, plain);
  return bytes + (now.alternate ? repaint(now) : placeCursor(now)) + (title && `\x1b]2;${title}\x07`);
}
