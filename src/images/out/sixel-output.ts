/**
 * Pictures as sixel. A terminal paints a sixel into its cells and forgets it, and any text or erase wipes those
 * cells. So the frame holds spaces there, in an unseen colour that changes when the diff must wipe them.
 */

import { Rect, type Size } from '../../core/rect';
import { cursorTo } from '../../screen/painter';
import { type Picture } from '../../screen/picture';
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

  /** Puts the spaces for these one-row pictures in the frame, and returns the rectangles to draw over them. */
  reserve(rows: EditedRows, pictures: readonly Picture[]): Picture[] {
    const leavesText = (picture: Picture, x: number): boolean =>
      rows.hasText(x, picture.y) && this.isClear(picture, x);
    const parts = pictures.flatMap((picture) => runsOf(picture, (x) => !leavesText(picture, x)));
    for (const part of parts) {
      const signature = signatureOf(part, this.sheets.of(part));
      const { cells } = rows.edit(part.y);
      for (let x = part.x; x < part.x + part.tiles.width; x++) {
        const mixed = (Math.imul(cells[x * WORDS + 1]!, 31) + signature) & 0xffffff;
        rows.put(x, part.y, 0x20, Color.Rgb | mixed, cells[x * WORDS + 2]! & Color.Mask);
      }
    }
    return joinRows(parts);
  }

  /** Draws those that are new or were wiped, and any above those. */
  draw(pictures: readonly Picture[], damage: Damage): string {
    const { shown: wasShown, encoded: wasEncoded } = this;
    this.shown = new Set();
    this.encoded = new Map();
    let bytes = '';
    for (const picture of pictures.flatMap((each) => this.piecesOf(each))) {
      const { placement, x, y, tiles } = picture;
      const what = [placement.serial, tiles.x, tiles.y, tiles.width, tiles.height].join();
      const sixel = wasEncoded.get(what) ?? this.encode(picture);
      this.encoded.set(what, sixel);
      this.shown.add(`${what} at ${x},${y}`);
      if (wasShown.has(`${what} at ${x},${y}`) && !damage.touches(picture)) continue;
      bytes += cursorTo(x, y) + sixel;
      for (let row = y; row < y + tiles.height; row++) damage.add(x, row, tiles.width);
    }
    return bytes;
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

  private encode(picture: Picture): string {
    const sheet = this.sheets.of(picture);
    if (!this.indexed.has(sheet))
      this.indexed.set(sheet, quantise(sheet.bitmap, this.colors, this.background));
    return encodeSixel(this.indexed.get(sheet)!, this.sheets.areaOf(picture));
  }
}
