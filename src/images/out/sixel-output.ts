/**
 * Pictures as sixel. A terminal paints a sixel into its cells and forgets it, and any text or erase wipes those
 * cells. So the frame holds spaces there, in an unseen colour that changes when the diff must wipe them.
 */

import { Rect, type Size } from '../../core/rect';
import { cursorTo } from '../../screen/painter';
import { type Picture, type Work } from '../../screen/picture';
import { Color, WORDS } from '../../screen/row';
import { isOpaque } from '../image';
import { type EditedRows, FAINTEST } from './blocks';
import { type Indexed, quantise } from './quantise';
import { joinRows, runsOf } from './shapes';
import { type Sheet, type Sheets } from './sheets';
import { encodeSixel } from './sixel-encoder';

/** By default xterm cuts off a sixel that is larger, in pixels. */
const MAX_SIDE = 1000;

/** The cells that the diff has painted in one frame. */
export class Damage {
  private readonly cells: Uint8Array;

  constructor(private readonly screen: Size) {
    this.cells = new Uint8Array(screen.width * screen.height);
  }

  readonly add = (x: number, y: number, count: number): void => {
    const { width } = this.screen;
    this.cells.fill(1, y * width + x, y * width + Math.min(width, x + count));
  };

  touches({ x, y, tiles }: Picture): boolean {
    for (let row = y; row < y + tiles.height; row++) {
      const start = row * this.screen.width + x;
      if (this.cells.subarray(start, start + tiles.width).includes(1)) return true;
    }
    return false;
  }
}

/** Equal for two pictures only if the later one paints over every pixel of the earlier, as a video's frames do. */
function signatureOf({ placement, x, y, tiles }: Picture, sheet: Sheet): number {
  const facts = isOpaque(sheet.original) ? Object.values(placement.box) : [placement.serial];
  return [...facts, x - tiles.x, y - tiles.y].reduce(
    (hash, fact) => (Math.imul(hash, 8191) + fact * 1021) | 0,
    1,
  );
}

/** A rectangle of a picture that is one sixel string. `name` says which tiles of which placement it has. */
export interface Piece {
  readonly picture: Picture;
  readonly name: string;
  readonly sixel: string;
}

export class SixelOutput {
  private readonly indexed = new WeakMap<Sheet, Indexed>();
  /** What the terminal shows, by picture and place. */
  private shown = new Set<string>();
  /** The last frame's strings by picture, for when they only move or were wiped. */
  private encoded = new Map<string, string>();

  constructor(
    private readonly sheets: Sheets,
    private readonly colors: number,
    private readonly background: number,
  ) {}

  /** Puts the spaces for these one-row pictures in the frame, and returns the pieces to draw over them. */
  *prepare(rows: EditedRows, pictures: readonly Picture[]): Work<Piece[]> {
    const parts: Picture[] = [];
    for (const picture of pictures) {
      const leavesText = (x: number): boolean => rows.hasText(x, picture.y) && this.isClear(picture, x);
      for (const part of runsOf(picture, (x) => !leavesText(x))) {
        this.reserve(rows, part);
        parts.push(part);
      }
      yield;
    }
    const { encoded: wasEncoded } = this;
    this.encoded = new Map();
    const pieces: Piece[] = [];
    for (const picture of joinRows(parts).flatMap((each) => this.piecesOf(each))) {
      const { placement, tiles } = picture;
      const name = [placement.serial, tiles.x, tiles.y, tiles.width, tiles.height].join();
      const sixel = wasEncoded.get(name) ?? (yield* this.encode(picture));
      this.encoded.set(name, sixel);
      pieces.push({ picture, name, sixel });
    }
    return pieces;
  }

  /** Draws those that are new or were wiped, and any above those. */
  draw(pieces: readonly Piece[], damage: Damage): string {
    const { shown: wasShown } = this;
    this.shown = new Set();
    let bytes = '';
    for (const { picture, name, sixel } of pieces) {
      const { x, y, tiles } = picture;
      const place = `${name} at ${x},${y}`;
      this.shown.add(place);
      if (wasShown.has(place) && !damage.touches(picture)) continue;
      bytes += cursorTo(x, y) + sixel;
      for (let row = y; row < y + tiles.height; row++) damage.add(x, row, tiles.width);
    }
    return bytes;
  }

  private reserve(rows: EditedRows, part: Picture): void {
    const signature = signatureOf(part, this.sheets.of(part));
    const { cells } = rows.edit(part.y);
    for (let x = part.x; x < part.x + part.tiles.width; x++) {
      const mixed = (Math.imul(cells[x * WORDS + 1]!, 31) + signature) & 0xffffff;
      rows.put(x, part.y, 0x20, Color.Rgb | mixed, cells[x * WORDS + 2]! & Color.Mask);
    }
  }

  private isClear(picture: Picture, x: number): boolean {
    const { bitmap } = this.sheets.of(picture);
    const { width, height } = this.sheets.cell;
    const { x: first, y: top } = this.sheets.areaOf(picture);
    const left = first + (x - picture.x) * width;
    for (let y = top; y < top + height; y++)
      for (let column = left; column < left + width; column++)
        if (bitmap.data[4 * (y * bitmap.width + column) + 3]! >= FAINTEST) return false;
    return true;
  }

  private piecesOf(picture: Picture): Picture[] {
    const { x, y, tiles } = picture;
    const { cell } = this.sheets;
    const [across, down] = [Math.floor(MAX_SIDE / cell.width) || 1, Math.floor(MAX_SIDE / cell.height) || 1];
    const pieces = [];
    for (let top = 0; top < tiles.height; top += down) {
      for (let left = 0; left < tiles.width; left += across) {
        const [width, height] = [Math.min(across, tiles.width - left), Math.min(down, tiles.height - top)];
        pieces.push({
          ...picture,
          x: x + left,
          y: y + top,
          tiles: Rect.of(tiles.x + left, tiles.y + top, width, height),
        });
      }
    }
    return pieces;
  }

  private *encode(picture: Picture): Work<string> {
    const sheet = this.sheets.of(picture);
    if (!this.indexed.has(sheet))
      this.indexed.set(sheet, yield* quantise(sheet.bitmap, this.colors, this.background));
    return yield* encodeSixel(this.indexed.get(sheet)!, this.sheets.areaOf(picture));
  }
}
