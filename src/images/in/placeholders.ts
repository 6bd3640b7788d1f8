/** kitty's Unicode placeholders: cells of text that each stand for a tile of a virtual placement. */

import { type Strip } from '../../screen/picture';
import { cellText, Color, Content, copyRow, extraAt, type Row, widthOf, WORDS } from '../../screen/row';
import { type ImageStore } from '../store';

const PLACEHOLDER = 0x10eeee;
/** The combining marks that the protocol gives the numbers from 0 up, as ranges of code points. */
const MARKS = `
305 30d-30e 310 312 33d-33f 346 34a-34c 350-352 357 35b 363-36f 483-487 592-595 597-599 59c-5a1 5a8-5a9
5ab-5ac 5af 5c4 610-617 657-65b 65d-65e 6d6-6dc 6df-6e2 6e4 6e7-6e8 6eb-6ec 730 732-733 735-736 73a 73d
73f-741 743 745 747 749-74a 7eb-7f1 7f3 816-819 81b-823 825-827 829-82d 951 953-954 f82-f83 f86-f87
135d-135f 17dd 193a 1a17 1a75-1a7c 1b6b 1b6d-1b73 1cd0-1cd2 1cda-1cdb 1ce0 1dc0-1dc1 1dc3-1dc9 1dcb-1dcc
1dd1-1de6 1dfe 20d0-20d1 20d4-20d7 20db-20dc 20e1 20e7 20e9 20f0 2cef-2cf1 2de0-2dff a66f a67c-a67d
a6f0-a6f1 a8e0-a8f1 aab0 aab2-aab3 aab7-aab8 aabe-aabf aac1 fe20-fe26 10a0f 10a38 1d185-1d189 1d1aa-1d1ad
1d242-1d244`;

const NUMBER_OF_MARK = new Map(
  MARKS.trim()
    .split(/\s/)
    .flatMap((range) => {
      const [first = 0, last = first] = range.split('-').map((hex) => parseInt(hex, 16));
      return Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index));
    })
    .map((mark, number) => [mark, number]),
);

/** Cells side by side that show tiles side by side. `x` is where the grid's first column would be. */
interface Run extends Pick<Strip, 'x' | 'from' | 'row'> {
  to: number;
  /** The low three bytes of the image's id, from the foreground, and its top byte. */
  readonly color: number;
  readonly topByte: number;
  /** From the underline's colour. */
  readonly placementId: number;
}

const valueOf = (color: number): number => color & Color.Mask & ~Color.Kind;

function isPlaceholder(row: Row, x: number): boolean {
  const content = row.cells[x * WORDS]!;
  return (
    (content & Content.Cluster ? cellText(row, x).codePointAt(0) : content & Content.CodePoint) ===
    PLACEHOLDER
  );
}

function runsOf(source: Row): Run[] {
  const runs: Run[] = [];
  for (let x = 0; x < widthOf(source); x++) {
    if (!isPlaceholder(source, x)) continue;
    const [, row, column, topByte] = [...cellText(source, x)].map((mark) => NUMBER_OF_MARK.get(mark));
    const color = valueOf(source.cells[x * WORDS + 1]!);
    const placementId = valueOf(extraAt(source, x)?.underline ?? 0);
    const last = runs.at(-1);
    // What a cell leaves out follows from the one on its left.
    const follows =
      last?.to === x &&
      last.color === color &&
      last.placementId === placementId &&
      (row ?? last.row) === last.row &&
      (column ?? x - last.x) === x - last.x &&
      (topByte ?? last.topByte) === last.topByte;
    if (follows) last.to++;
    else
      runs.push({
        x: x - (column ?? 0),
        from: x,
        to: x + 1,
        row: row ?? 0,
        color,
        topByte: topByte ?? 0,
        placementId,
      });
  }
  return runs;
}

const parsed = new WeakMap<Row, { runs: Run[]; blanked: Row }>();

function parse(row: Row): { runs: Run[]; blanked: Row } {
  const runs = runsOf(row);
  const blanked = runs.length > 0 ? copyRow(row) : row;
  for (const { from, to } of runs) {
    for (let at = from * WORDS; at < to * WORDS; at += WORDS)
      blanked.cells.set([Content.Empty, 0, row.cells[at + 2]! & Color.Mask], at);
  }
  return { runs, blanked };
}

/** Gives the row with blanks for its placeholders, and the strips that they stand for. */
export function resolvePlaceholders(row: Row, store: ImageStore): { row: Row; strips: Strip[] } {
  if (!parsed.has(row)) parsed.set(row, parse(row));
  const { runs, blanked } = parsed.get(row)!;
  const strips = runs.flatMap((run): Strip[] => {
    const virtual = store.find({ id: run.topByte * 2 ** 24 + run.color, number: 0 })?.virtual;
    // Cells that name no placement take any.
    const anyOther = run.placementId === 0 ? virtual?.values().next().value : undefined;
    const placement = virtual?.get(run.placementId) ?? anyOther;
    if (!placement || run.row >= placement.grid.height) return [];
    const to = Math.min(run.to, run.x + placement.grid.width);
    return run.from < to ? [{ placement, x: run.x, from: run.from, to, row: run.row, rows: 1 }] : [];
  });
  return { row: blanked, strips };
}
