/**
 * The lines that have left the top of the screen. They are kept unwrapped, and read as numbered rows of the
 * present width. Rows are counted back from the newest, so only those that are looked at are ever wrapped.
 */

import { MAX_SCROLLBACK_BYTES } from '../constants';
import { type Point } from '../core/rect';
import { cellWidth, Color, Content, type Row, widthOf, WORDS } from '../screen/row';
import { Block } from './block';

/** The number of the first row to come. It leaves room below for all the rows that narrowing can add. */
export const FIRST_ROW = 2 ** 28;

/** A place in the text that no change of width moves: a piece, and a cell of it. */
export interface Place {
  readonly serial: number;
  readonly cell: number;
}

export interface WrappedRow {
  readonly row: Row;
  /** Whether it continues the row above. */
  readonly isWrapped: boolean;
}

/** A block, by its index, and the number of its first row. */
interface Position {
  readonly index: number;
  readonly top: number;
}

/** A piece, and the number of its first row. */
interface Piece {
  readonly block: Block;
  readonly serial: number;
  readonly top: number;
}

/** How many of a row's first `extent` cells are more than a blank in the colour `fill`. */
function textWidth({ cells }: Row, extent: number, fill: number): number {
  let at = extent * WORDS;
  while (at > 0 && cells[at - WORDS] === Content.Empty && (cells[at - 1]! & Color.Mask) === fill) at -= WORDS;
  return at / WORDS;
}

export class Scrollback {
  /** The number of the row that will come next, which is the screen's top row. */
  end = FIRST_ROW;
  /** The bytes that it takes. */
  weight = 0;
  /** Logical lines. */
  private lineCount = 0;
  /** None is empty. */
  private blocks: Block[] = [];
  private spare: Block | undefined;
  private nextSerial = 0;
  /** The cells that the last row had to spare. Infinity if no row may join it. */
  private room = Infinity;
  /** Whether the last piece's rows all came at the present width, so that one more adds exactly one. */
  private isEven = true;
  /** The first piece since the screen was last cleared. `take` stops there. */
  private clearedAt = 0;
  private lastPosition: Position | undefined;
  private lastUnpacked: { serial: number; rows: Row[] } | undefined;

  /** `limit` is in logical lines. */
  constructor(
    private width: number,
    private limit: number,
  ) {}

  /** Adds a row of any width. Its cells from `extent` on must be blank. It drops nothing: see `trim`. */
  append(row: Row, isWrapped: boolean, extent = widthOf(row)): void {
    const { cells } = row;
    const fill = cells[cells.length - WORDS] === Content.Empty ? cells[cells.length - 1]! & Color.Mask : 0;
    const count = textWidth(row, extent, fill);
    let block = this.blocks[this.blocks.length - 1];
    // A row joins its piece only if the same wrap would come again, so that a row keeps its number.
    const joins = isWrapped && count > 0 && this.room < cellWidth(row, 0) && block!.canExtend;
    this.isEven = widthOf(row) === this.width && (this.isEven || !joins);
    const rowsBefore = joins && !this.isEven ? block!.lastRowCount(this.width) : 0;
    if (!block || !joins) block = this.beginPiece(isWrapped);
    this.weight -= block.weight;
    block.extend(row, count, fill);
    this.weight += block.weight;
    this.room = widthOf(row) - count;
    this.end += this.isEven ? 1 : block.lastRowCount(this.width) - rowsBefore;
    this.forgetLookups();
  }

  /** Adds a row, and returns the place of its first cell. */
  appendPlaced({ row, isWrapped }: WrappedRow): Place {
    const next = { serial: this.nextSerial - 1, cell: this.blocks.at(-1)?.lastCells ?? 0 };
    this.append(row, isWrapped);
    return this.nextSerial - 1 === next.serial ? next : { serial: this.nextSerial - 1, cell: 0 };
  }

  /** Drops the oldest lines that are past the limits. */
  trim(): void {
    const { blocks } = this;
    const maxBytes = MAX_SCROLLBACK_BYTES.base + this.limit * MAX_SCROLLBACK_BYTES.perLine;
    while (this.lineCount > this.limit || this.weight > maxBytes) {
      const oldest = blocks[0]!;
      oldest.dropFirst();
      if (oldest.isEmpty) this.release(blocks.shift()!);
      if (!blocks[0]?.firstContinues) this.lineCount--;
      this.forgetLookups();
    }
    if (blocks.length === 0) this.room = Infinity;
  }

  setLimit(limit: number): void {
    this.limit = limit;
    this.trim();
  }

  setWidth(width: number): void {
    this.isEven &&= width === this.width;
    this.width = width;
    this.forgetLookups();
  }

  clear(): void {
    this.blocks = [];
    this.weight = 0;
    this.lineCount = 0;
    this.room = Infinity;
    this.forgetLookups();
  }

  /** Keeps `take` from bringing back what is here now. */
  markCleared(): void {
    this.clearedAt = this.nextSerial;
    this.room = Infinity;
  }

  /** Removes the last `count` rows, or as many as may return to the screen, and returns them. */
  take(count: number): WrappedRow[] {
    let taken: WrappedRow[] = [];
    while (taken.length < count && this.blocks.length > 0 && this.nextSerial > this.clearedAt)
      taken = [...this.takePiece(), ...taken];
    for (const { row, isWrapped } of taken.splice(0, taken.length - count)) this.append(row, isWrapped);
    return taken;
  }

  /** `line`, or the oldest row if that is newer. */
  keptFrom(line: number): number {
    return line >= this.end ? line : Math.max(line, this.positionOf(line)?.top ?? this.end);
  }

  /** `line` must be kept, here and below. */
  row(line: number): Row {
    const { block, serial, top } = this.pieceAt(line);
    if (this.lastUnpacked?.serial !== serial)
      this.lastUnpacked = { serial, rows: block.rows(serial, this.width) };
    return this.lastUnpacked.rows[line - top]!;
  }

  isWrapped(line: number): boolean {
    const { block, serial, top } = this.pieceAt(line);
    return line > top || block.continues(serial, this.width);
  }

  /** How many lines back `line` is, and how many there are. A line in pieces counts once for each. */
  depthOf(line: number): { lines: number; of: number } {
    const of = this.nextSerial - (this.blocks[0]?.firstSerial ?? this.nextSerial);
    return { lines: line < this.end ? this.nextSerial - this.pieceAt(line).serial : 0, of };
  }

  placeOf(line: number): Place {
    const { block, serial, top } = this.pieceAt(line);
    return { serial, cell: block.rowStarts(serial, this.width)[line - top]! };
  }

  /** The column and row of a place that is kept. One past the end of its text is in the last row. */
  pointOf({ serial, cell }: Place): Point {
    const { blocks, width } = this;
    let top = this.end;
    let index = blocks.length;
    do top -= blocks[--index]!.rowCount(width);
    while (blocks[index]!.firstSerial > serial);
    const starts = blocks[index]!.rowStarts(serial, width);
    const y = starts.findLastIndex((start) => start <= cell);
    return { x: cell - starts[y]!, y: top + blocks[index]!.topOf(serial, width) + y };
  }

  private beginPiece(continues: boolean): Block {
    const { blocks } = this;
    let block = blocks[blocks.length - 1];
    if (!continues || !block) this.lineCount++;
    if (!block || block.isFull) {
      block = new Block(this.nextSerial, this.spare);
      this.spare = undefined;
      blocks.push(block);
    }
    this.weight -= block.weight;
    block.beginPiece(continues);
    this.weight += block.weight;
    this.nextSerial++;
    return block;
  }

  private takePiece(): WrappedRow[] {
    const { blocks, width } = this;
    const block = blocks.at(-1)!;
    const serial = --this.nextSerial;
    const continues = block.continues(serial, width);
    const rows = block.rows(serial, width);
    this.weight -= block.weight;
    block.dropLast(width);
    this.weight += block.weight;
    if (block.isEmpty) this.release(blocks.pop()!);
    if (!continues || blocks.length === 0) this.lineCount--;
    this.end -= rows.length;
    this.room = Infinity;
    this.forgetLookups();
    return rows.map((row, y) => ({ row, isWrapped: y > 0 || continues }));
  }

  private release(block: Block): void {
    this.weight -= block.weight;
    this.spare = block;
  }

  private forgetLookups(): void {
    this.lastPosition = undefined;
    this.lastUnpacked = undefined;
  }

  /** The block that has `line`, or else the oldest. The search starts where the last one ended. */
  private positionOf(line: number): Position | undefined {
    const { blocks, width } = this;
    if (blocks.length === 0) return undefined;
    let { index, top } = this.lastPosition ?? { index: blocks.length, top: this.end };
    while (line < top && index > 0) top -= blocks[--index]!.rowCount(width);
    while (line >= top + blocks[index]!.rowCount(width)) top += blocks[index++]!.rowCount(width);
    this.lastPosition = { index, top };
    return this.lastPosition;
  }

  private pieceAt(line: number): Piece {
    const { index, top } = this.positionOf(line)!;
    const block = this.blocks[index]!;
    const serial = block.serialAt(line - top, this.width);
    return { block, serial, top: top + block.topOf(serial, this.width) };
  }
}
