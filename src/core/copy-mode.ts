/** Copying by keyboard: a cursor in the text, and what it selects. Here `y` is the number of a row. */

import { clamp, type Point, type Size } from './rect';

export interface CopyMode {
  readonly cursor: Point;
  /** The column that moving up and down keeps to, through the wide characters on its way. */
  readonly column: number;
  readonly selection: { readonly anchor: Point; readonly by: 'character' | 'line' } | undefined;
}

/** What the cursor moves in. `size` is the view's. */
export interface CopyText {
  readonly size: Size;
  /** The nearest row that there is. */
  nearestRow(y: number): number;
  /** `tail` is the right half of a wide character. */
  kindAt(cell: Point): 'blank' | 'word' | 'symbol' | 'tail';
  /** The columns up to the row's last character. */
  lengthOf(y: number): number;
  /** Whether a row continues the one above. */
  isWrapped(y: number): boolean;
}

export type Motion =
  | 'left'
  | 'right'
  | 'up'
  | 'down'
  | 'next-word'
  | 'previous-word'
  | 'word-end'
  | 'line-start'
  | 'first-character'
  | 'line-end'
  | 'page-up'
  | 'page-down'
  | 'half-page-up'
  | 'half-page-down'
  | 'top'
  | 'bottom';

export type CopyEvent =
  | { readonly kind: 'move'; readonly motion: Motion }
  | { readonly kind: 'jump'; readonly to: Point }
  /** The same choice again ends the selection. */
  | { readonly kind: 'select'; readonly by: 'character' | 'line' };

/** A word motion gives up after this many cells, so that it never takes long. */
const MAX_STEPS = 100_000;

function onCharacter({ x, y }: Point, text: CopyText): Point {
  const cell = { x: clamp(x, 0, text.size.width - 1), y: text.nearestRow(y) };
  return text.kindAt(cell) === 'tail' ? { x: cell.x - 1, y: cell.y } : cell;
}

export function startCopyMode(at: Point, text: CopyText): CopyMode {
  const cursor = onCharacter(at, text);
  return { cursor, column: cursor.x, selection: undefined };
}

/** The next character in reading order, or the one before. Undefined at the text's ends. */
function step({ x, y }: Point, direction: -1 | 1, text: CopyText): Point | undefined {
  const isInRow = direction === 1 ? x + 1 < text.lengthOf(y) : x > 0;
  if (!isInRow && text.nearestRow(y + direction) === y) return undefined;
  const row = isInRow ? y : y + direction;
  const start = direction === 1 ? 0 : Math.max(0, text.lengthOf(row) - 1);
  const cell = { x: isInRow ? x + direction : start, y: row };
  return text.kindAt(cell) === 'tail' ? step(cell, direction, text) : cell;
}

/** Whether a cell is the first (-1) or the last (1) of a word. As in vi, a run of symbols is a word too. */
function isEdge(cell: Point, side: -1 | 1, text: CopyText): boolean {
  const kind = text.kindAt(cell);
  const beside = step(cell, side, text);
  if (kind === 'blank' || !beside) return kind !== 'blank';
  const isNewLine = beside.y !== cell.y && !text.isWrapped(Math.max(beside.y, cell.y));
  return isNewLine || text.kindAt(beside) !== kind;
}

function nextEdge(from: Point, direction: -1 | 1, side: -1 | 1, text: CopyText): Point {
  let cell = step(from, direction, text);
  for (let steps = 0; cell && steps < MAX_STEPS; steps++) {
    if (isEdge(cell, side, text)) return cell;
    cell = step(cell, direction, text);
  }
  return cell ?? from;
}

function alongLine({ cursor }: CopyMode, motion: Motion, text: CopyText): Point {
  const { x, y } = cursor;
  const lineStart = { x: 0, y };
  switch (motion) {
    case 'left':
      return { x: x - 1, y };
    case 'right':
      return { x: x + 1 < text.size.width && text.kindAt({ x: x + 1, y }) === 'tail' ? x + 2 : x + 1, y };
    case 'next-word':
      return nextEdge(cursor, 1, -1, text);
    case 'previous-word':
      return nextEdge(cursor, -1, -1, text);
    case 'word-end':
      return nextEdge(cursor, 1, 1, text);
    case 'first-character': {
      const first = text.kindAt(lineStart) === 'blank' ? nextEdge(lineStart, 1, -1, text) : lineStart;
      return first.y === y ? first : lineStart;
    }
    case 'line-end':
      return { x: text.lengthOf(y) - 1, y };
    case 'top':
      return { x: 0, y: 0 };
    case 'bottom':
      return { x: 0, y: Infinity };
    default:
      return lineStart;
  }
}

function move(mode: CopyMode, motion: Motion, text: CopyText): CopyMode {
  const page = Math.max(1, text.size.height - 1);
  const half = Math.ceil(page / 2);
  const steps: Partial<Record<Motion, number>> = {
    up: -1,
    down: 1,
    'page-up': -page,
    'page-down': page,
    'half-page-up': -half,
    'half-page-down': half,
  };
  const down = steps[motion];
  if (down !== undefined)
    return { ...mode, cursor: onCharacter({ x: mode.column, y: mode.cursor.y + down }, text) };
  return { ...startCopyMode(alongLine(mode, motion, text), text), selection: mode.selection };
}

export function updateCopyMode(before: CopyMode, event: CopyEvent, text: CopyText): CopyMode {
  // The cursor's row may have left the scrollback, or its cell become half of a character.
  const mode = { ...before, cursor: onCharacter(before.cursor, text) };
  const { selection, cursor } = mode;
  if (event.kind === 'move') return move(mode, event.motion, text);
  if (event.kind === 'jump') return { ...startCopyMode(event.to, text), selection };
  const isEnding = selection?.by === event.by;
  return { ...mode, selection: isEnding ? undefined : { anchor: selection?.anchor ?? cursor, by: event.by } };
}
