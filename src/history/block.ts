/**
 * A stretch of the scrollback in one buffer, as pieces. A piece is a header and the packed cells of a logical
 * line, and has no width of its own. A line is several pieces only if it is very long or has a gap in it.
 */

import { type Strip } from '../screen/picture';
import { blankRow, cellWidth, type Link, type Row, sliceRow } from '../screen/row';
import { MAX_CELL_BYTES, pack, type Packed, rowStarts, unpack } from './packing';

/** Where each field of a piece's header is. */
const enum Header {
  /** In bytes, with the header. */
  Size = 0,
  /** The background of what is left of its last row. */
  Fill = 4,
  Cells = 8,
  Flags = 10,
  Length = 11,
}

const enum Flag {
  /** The piece continues the line of the one before. */
  Continues = 1,
  /** Without a wide character, wrapping is a division. */
  HasWide = 2,
}

const CAPACITY = 64 * 1024;
/** A block this full takes no new piece, which leaves most room for the last one to end. */
const FULL_BYTES = 40 * 1024;
/** A piece this long takes no more rows, so that looking at one row never unpacks much. */
const MAX_PIECE = { cells: 32 * 1024, bytes: 256 * 1024 };
/** About what V8 needs for a link besides its text. */
const LINK_BYTES = 128;
const STRIP_BYTES = 128;

/** The pieces wrapped at one width. `tops` has each one's first row, then the count of all rows. */
interface Layout {
  readonly width: number;
  readonly offsets: readonly number[];
  readonly tops: readonly number[];
}

function hasWide(row: Row, count: number): boolean {
  for (let x = 0; x < count; x++) if (cellWidth(row, x) === 2) return true;
  return false;
}

export class Block implements Packed {
  data: DataView;
  readonly links: Link[] = [];
  /** The pieces lie between these bytes. `last` is where the last one begins. */
  private start = 0;
  private end = 0;
  private last = 0;
  /** What its links and its rows' images take. */
  private heapBytes = 0;
  /** By where their piece begins: images, with the cell that began the row they were on. */
  private readonly images = new Map<number, { cell: number; strips: readonly Strip[] }[]>();
  private layout: Layout | undefined;

  /**
   * Pieces have serial numbers that run on from block to block. `spare` is a block that is done with: taking
   * its buffer keeps a flood from making garbage.
   */
  constructor(
    public firstSerial: number,
    spare: Block | undefined,
  ) {
    this.data = spare?.data.byteLength === CAPACITY ? spare.data : new DataView(new ArrayBuffer(CAPACITY));
  }

  get isEmpty(): boolean {
    return this.start === this.end;
  }

  get isFull(): boolean {
    return this.weight >= FULL_BYTES;
  }

  /** The bytes in use, with those of dropped pieces. */
  get weight(): number {
    return this.end + this.heapBytes;
  }

  get canExtend(): boolean {
    const bytes = this.end - this.last + this.heapBytes;
    return this.lastCells < MAX_PIECE.cells && bytes < MAX_PIECE.bytes;
  }

  get lastCells(): number {
    return this.cellsAt(this.last);
  }

  get firstContinues(): boolean {
    return this.continuesAt(this.start);
  }

  beginPiece(continues: boolean): void {
    this.reserve(Header.Length);
    this.last = this.end;
    this.end += Header.Length;
    this.data.setUint16(this.last + Header.Cells, 0, true);
    this.data.setUint8(this.last + Header.Flags, continues ? Flag.Continues : 0);
  }

  /** Adds the first `count` cells of `row` to the last piece. */
  extend(row: Row, count: number, fill: number): void {
    this.reserve((count + 1) * MAX_CELL_BYTES);
    const { data, last, links, end } = this;
    if (row.strips) this.keepImages(row.strips);
    const knownLinks = links.length;
    this.end = pack(this, end, row, count);
    for (let index = knownLinks; index < links.length; index++)
      this.heapBytes += LINK_BYTES + links[index]!.uri.length + links[index]!.id.length;
    data.setUint32(last + Header.Size, this.end - last, true);
    data.setUint32(last + Header.Fill, fill, true);
    data.setUint16(last + Header.Cells, this.lastCells + count, true);
    // A byte a cell is all ASCII.
    if (this.end - end !== count && hasWide(row, count))
      data.setUint8(last + Header.Flags, data.getUint8(last + Header.Flags) | Flag.HasWide);
    this.layout = undefined;
  }

  dropFirst(): void {
    this.start += this.sizeAt(this.start);
    this.firstSerial++;
    this.layout = undefined;
  }

  dropLast(width: number): void {
    const { offsets, tops } = this.layoutAt(width);
    this.images.delete(this.last);
    this.end = this.last;
    this.last = offsets.at(-2) ?? this.start;
    this.layout = { width, offsets: offsets.slice(0, -1), tops: tops.slice(0, -1) };
  }

  rowCount(width: number): number {
    return this.layoutAt(width).tops.at(-1)!;
  }

  lastRowCount(width: number): number {
    return this.rowCountAt(this.last, width);
  }

  /** The first row of a piece, counted from this block's. */
  topOf(serial: number, width: number): number {
    return this.layoutAt(width).tops[serial - this.firstSerial]!;
  }

  /** The piece that has this block's row `y`. */
  serialAt(y: number, width: number): number {
    const { tops } = this.layoutAt(width);
    let [low, high] = [0, tops.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (tops[middle]! <= y) low = middle;
      else high = middle;
    }
    return this.firstSerial + low;
  }

  continues(serial: number, width: number): boolean {
    return this.continuesAt(this.offsetOf(serial, width));
  }

  /** The cell that starts each of a piece's rows. */
  rowStarts(serial: number, width: number): number[] {
    return this.rowStartsAt(this.offsetOf(serial, width), width);
  }

  rows(serial: number, width: number): Row[] {
    const at = this.offsetOf(serial, width);
    const cells = this.cellsAt(at);
    const fill = this.data.getUint32(at + Header.Fill, true);
    const whole = blankRow(Math.max(cells, width), fill);
    unpack(this, at + Header.Length, at + this.sizeAt(at), whole);
    const starts = cells <= width ? [0] : this.rowStartsAt(at, width);
    const rowFrom = (from: number, y: number): Row =>
      sliceRow(whole, from, starts[y + 1] ?? cells, width, fill);
    const rows = cells <= width ? [whole] : starts.map(rowFrom);
    // An image is never wrapped. It stays whole on the row where its text now begins.
    for (const { cell, strips } of this.images.get(at) ?? []) {
      const y = starts.findLastIndex((start) => start <= cell);
      rows[y] = { ...rows[y]!, strips: [...(rows[y]!.strips ?? []), ...strips] };
    }
    return rows;
  }

  private keepImages(strips: readonly Strip[]): void {
    for (const { placement } of strips) placement.isInHistory = true;
    if (!this.images.has(this.last)) this.images.set(this.last, []);
    this.images.get(this.last)!.push({ cell: this.lastCells, strips });
    this.heapBytes += strips.length * STRIP_BYTES;
  }

  private sizeAt(at: number): number {
    return this.data.getUint32(at + Header.Size, true);
  }

  private cellsAt(at: number): number {
    return this.data.getUint16(at + Header.Cells, true);
  }

  private continuesAt(at: number): boolean {
    return (this.data.getUint8(at + Header.Flags) & Flag.Continues) !== 0;
  }

  private offsetOf(serial: number, width: number): number {
    return this.layoutAt(width).offsets[serial - this.firstSerial]!;
  }

  private rowStartsAt(at: number, width: number): number[] {
    return rowStarts(this.data, at + Header.Length, at + this.sizeAt(at), width);
  }

  private rowCountAt(at: number, width: number): number {
    const cells = this.cellsAt(at);
    if (cells <= width) return 1;
    const isUneven = this.data.getUint8(at + Header.Flags) & Flag.HasWide;
    return isUneven ? this.rowStartsAt(at, width).length : Math.ceil(cells / width);
  }

  private layoutAt(width: number): Layout {
    if (this.layout?.width === width) return this.layout;
    const offsets = [];
    const tops = [0];
    for (let at = this.start; at < this.end; at += this.sizeAt(at)) {
      offsets.push(at);
      tops.push(tops.at(-1)! + this.rowCountAt(at, width));
    }
    this.layout = { width, offsets, tops };
    return this.layout;
  }

  private reserve(bytes: number): void {
    if (this.end + bytes <= this.data.byteLength) return;
    const larger = new Uint8Array(this.end + bytes + CAPACITY / 2);
    larger.set(new Uint8Array(this.data.buffer, 0, this.end));
    this.data = new DataView(larger.buffer);
  }
}
