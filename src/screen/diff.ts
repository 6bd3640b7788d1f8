/** Two frames in, bytes out. The terminal must have a plain pen, no margins, and autowrap off. */

import { samePoint, sameSize } from '../core/rect';
import { type Abilities } from './abilities';
import { type Frame } from './frame';
import { cursorTo, Painter } from './painter';
import { Bg, cellWidth, Color, Content, extraAt, type Row, widthOf, WORDS } from './row';
import { sameLink } from './sgr';

const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
/** A shorter run of empty cells costs less as spaces than as an erase and a move. */
const ERASE_RUN = 10;

/** Told of each run of cells that is painted. */
type Painting = (x: number, y: number, count: number) => void;

/** Without `before`, nothing is assumed about what the terminal shows. */
export function diff(
  before: Frame | undefined,
  after: Frame,
  abilities: Abilities,
  painting?: Painting,
): string {
  const known = before && sameSize(before.size, after.size) ? before : undefined;
  const painter = new Painter(abilities);
  let rowsPainted = 0;
  for (let y = 0; y < after.rows.length; y++) {
    const old = known?.rows[y];
    const row = after.rows[y]!;
    if (old !== row && paintRow(painter, y, old, row, abilities, painting)) rowsPainted++;
  }
  const [from, to] = [known?.cursor, after.cursor];
  const wasVisible = !known || from !== undefined;
  // Hide the cursor while it jumps about, but not for one row: that is too quick to see, and hiding restarts
  // its blink.
  const hide = wasVisible && (!to || !known || rowsPainted > 1);
  const bytes = (hide ? HIDE_CURSOR : '') + painter.finish();
  if (!to || (from && rowsPainted === 0 && samePoint(from, to))) return bytes;
  return bytes + cursorTo(to.x, to.y) + (hide || !wasVisible ? SHOW_CURSOR : '');
}

function paintRow(
  painter: Painter,
  y: number,
  old: Row | undefined,
  row: Row,
  abilities: Abilities,
  painting: Painting | undefined,
): boolean {
  const width = widthOf(row);
  let painted = false;
  /** Cells before this column are painted whether or not they changed. */
  let forced = 0;
  for (let x = 0; x < width; x++) {
    if (old && x >= forced) x = nextChange(old, row, x);
    if (x === width) break;
    if (row.cells[x * WORDS] === Content.Tail) continue;
    painted = true;
    painter.moveTo(x, y, row);
    const empty = emptyRun(row, x, abilities);
    if (x + empty === width || empty >= ERASE_RUN) {
      painter.erase(row.cells[x * WORDS + 2]!, x + empty === width ? undefined : empty);
      painting?.(x, y, empty);
      x += empty - 1;
    } else {
      const overrun = painter.draw(row, x);
      painting?.(x, y, cellWidth(row, x));
      if (overrun > 0) forced = Math.max(forced, x + 2 + overrun);
    }
  }
  return painted;
}

/** The first column from `start` where the rows differ, or their width. */
function nextChange(old: Row, row: Row, start: number): number {
  const a = old.cells;
  const b = row.cells;
  for (let at = start * WORDS; at < b.length; at += WORDS) {
    const content = b[at]!;
    const bg = b[at + 2]!;
    if (a[at] !== content || a[at + 1] !== b[at + 1] || a[at + 2] !== bg) return at / WORDS;
    if ((content & Content.Cluster || bg & Bg.Extended) && !sameExtra(old, row, at / WORDS))
      return at / WORDS;
  }
  return widthOf(row);
}

function sameExtra(old: Row, row: Row, x: number): boolean {
  const [a, b] = [extraAt(old, x), extraAt(row, x)];
  return a?.text === b?.text && a?.underline === b?.underline && sameLink(a?.link, b?.link);
}

/** How many cells from `x` one erase would produce. */
function emptyRun({ cells }: Row, x: number, { colorErase }: Abilities): number {
  const bg = cells[x * WORDS + 2]!;
  if (bg & ~Color.Mask || (bg !== Color.Default && !colorErase)) return 0;
  let at = x * WORDS;
  while (at < cells.length && cells[at] === Content.Empty && cells[at + 1] === 0 && cells[at + 2] === bg) {
    at += WORDS;
  }
  return at / WORDS - x;
}
