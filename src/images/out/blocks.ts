/** Pictures as text: each cell is an upper half block, and so two pixels. */

import { type Size } from '../../core/rect';
import { type Picture } from '../../screen/picture';
import { Color, Content, copyRow, mendHalf, type Row, WORDS } from '../../screen/row';
import { paletteRgb } from '../../screen/color';
import { type Sheet } from './sheets';

export const BLOCK_CELL: Size = { width: 1, height: 2 };
const UPPER_HALF = 0x2580;
const LOWER_HALF = 0x2584;
/** A pixel with less alpha than this is left out. */
export const FAINTEST = 16;

/** A frame's rows, each copied before its first change. */
export class EditedRows {
  readonly rows: Row[];

  constructor(private readonly original: readonly Row[]) {
    this.rows = [...original];
  }

  edit(y: number): Row {
    if (this.rows[y] === this.original[y]) this.rows[y] = copyRow(this.original[y]!);
    return this.rows[y]!;
  }

  hasText(x: number, y: number): boolean {
    const content = this.original[y]!.cells[x * WORDS]!;
    return content !== Content.Empty && content !== Content.Space;
  }

  /** Replaces a cell by a narrow character. */
  put(x: number, y: number, code: number, fg: number, bg: number): void {
    const row = this.edit(y);
    row.cells[x * WORDS] = code | Content.Empty;
    row.cells[x * WORDS + 1] = fg;
    row.cells[x * WORDS + 2] = bg;
    mendHalf(row, x - 1);
    mendHalf(row, x + 1);
  }
}

const mix = (over: number, under: number, alpha: number): number =>
  Math.round((alpha * over + (255 - alpha) * (under & 255)) / 255);

/** The pixel at byte `at` over the colour `under`, both as 0xRRGGBB. */
export function blend(data: Uint8Array, at: number, under: number): number {
  const alpha = data[at + 3]!;
  if (alpha === 255) return (data[at]! << 16) | (data[at + 1]! << 8) | data[at + 2]!;
  return (
    (mix(data[at]!, under >> 16, alpha) << 16) |
    (mix(data[at + 1]!, under >> 8, alpha) << 8) |
    mix(data[at + 2]!, under, alpha)
  );
}

const mean = (a: number, b: number): number => (a & b & 0xffffff) + (((a ^ b) & 0xfefefe) >> 1);

export interface BlockStyle {
  /** The terminal's background, as 0xRRGGBB. */
  readonly background: number;
  /** Without UTF-8 a cell is a space, in one colour. */
  readonly utf8: boolean;
}

/** Draws a picture of one row, from a sheet of BLOCK_CELL. Text over it takes its colour as the background. */
export function drawBlocks(
  rows: EditedRows,
  picture: Picture,
  sheet: Sheet,
  { background, utf8 }: BlockStyle,
): void {
  const { x: left, y, tiles, placement } = picture;
  const { data, width } = sheet.bitmap;
  const { cells } = rows.edit(y);
  const colorOver = (at: number, under: number): number => {
    if (data[at + 3]! < FAINTEST) return under;
    const kind = under & Color.Kind;
    const rgb = kind === Color.Default ? background : kind === Color.Rgb ? under : paletteRgb(under & 255);
    return Color.Rgb | blend(data, at, rgb);
  };
  for (let x = left; x < left + tiles.width; x++) {
    const upper = 4 * (2 * (tiles.y - sheet.tiles.y) * width + tiles.x - sheet.tiles.x + x - left);
    const lower = upper + 4 * width;
    if (data[upper + 3]! < FAINTEST && data[lower + 3]! < FAINTEST) continue;
    const code = cells[x * WORDS]! & Content.CodePoint;
    const [fg, bg] = [cells[x * WORDS + 1]! & Color.Mask, cells[x * WORDS + 2]! & Color.Mask];
    // A picture that was drawn before this one shows through it.
    const top = colorOver(upper, code === UPPER_HALF ? fg : bg);
    const bottom = colorOver(lower, code === LOWER_HALF ? fg : bg);
    const areBothRgb = (top & bottom & Color.Kind) === Color.Rgb;
    const single = areBothRgb ? Color.Rgb | mean(top, bottom) : Math.max(top, bottom);
    if (placement.z < 0 && rows.hasText(x, y))
      cells[x * WORDS + 2] = (cells[x * WORDS + 2]! & ~Color.Mask) | single;
    else if (!utf8 || top === bottom) rows.put(x, y, 0x20, 0, top === bottom ? top : single);
    else if (top === Color.Default) rows.put(x, y, LOWER_HALF, bottom, top);
    else rows.put(x, y, UPPER_HALF, top, bottom);
  }
}
