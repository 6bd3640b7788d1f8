/** Draws tiles of a placement at any size of cell. */

import { type Rect, sameSize, type Size } from '../../core/rect';
import { type Bitmap, type ImagePlacement, type Work } from '../../screen/picture';

/** A pixel is the mean of at most this many a side, which bounds the time for a photo shrunk to a few cells. */
const SAMPLES = 4;

/** One direction of the scaling: the target's pixels from `first` up to `end`, and the source of each. */
interface Axis {
  readonly first: number;
  readonly end: number;
  /** For each of those pixels and one more, where it starts in the source. */
  readonly starts: Int32Array;
  readonly isUnscaled: boolean;
}

function axisOf(
  source: number,
  sourceLength: number,
  target: number,
  targetLength: number,
  room: number,
): Axis {
  const first = Math.min(Math.max(0, target), room);
  const end = Math.max(first, Math.min(room, target + targetLength));
  const starts = new Int32Array(end - first + 1);
  for (let index = 0; index < starts.length; index++)
    starts[index] = source + Math.floor(((first + index - target) * sourceLength) / targetLength);
  return { first, end, starts, isUnscaled: sourceLength === targetLength };
}

function scaleRow(
  { data, width }: Bitmap,
  top: number,
  bottom: number,
  { first, end, starts }: Axis,
  row: Uint8Array,
): void {
  const down = Math.ceil((bottom - top) / SAMPLES);
  for (let x = first; x < end; x++) {
    const left = starts[x - first]!;
    const right = Math.max(left + 1, starts[x - first + 1]!);
    const across = Math.ceil((right - left) / SAMPLES);
    let red = 0;
    let green = 0;
    let blue = 0;
    let alpha = 0;
    let count = 0;
    for (let y = top; y < bottom; y += down) {
      for (let at = 4 * (y * width + left); at < 4 * (y * width + right); at += 4 * across) {
        const weight = data[at + 3]!;
        red += weight * data[at]!;
        green += weight * data[at + 1]!;
        blue += weight * data[at + 2]!;
        alpha += weight;
        count++;
      }
    }
    if (alpha === 0) continue;
    row[4 * x] = red / alpha;
    row[4 * x + 1] = green / alpha;
    row[4 * x + 2] = blue / alpha;
    row[4 * x + 3] = alpha / count;
  }
}

/** Exactly `tiles` cells large. What the image does not reach is transparent. */
export function* renderTiles(
  image: Bitmap,
  { source, box }: ImagePlacement,
  tiles: Rect,
  cell: Size,
): Work<Bitmap> {
  const [width, height] = [tiles.width * cell.width, tiles.height * cell.height];
  const pixels = (cells: number, size: number): number => Math.round(cells * size);
  const [left, top] = [pixels(box.x - tiles.x, cell.width), pixels(box.y - tiles.y, cell.height)];
  const columns = axisOf(source.x, source.width, left, pixels(box.width, cell.width) || 1, width);
  const rows = axisOf(source.y, source.height, top, pixels(box.height, cell.height) || 1, height);
  const fills = ({ first, end, isUnscaled }: Axis, room: number): boolean =>
    isUnscaled && end - first === room;
  if (sameSize(image, { width, height }) && fills(columns, width) && fills(rows, height)) return image;
  const data = new Uint8Array(4 * width * height);
  for (let y = rows.first; y < rows.end; y++) {
    const row = data.subarray(4 * y * width, 4 * (y + 1) * width);
    const from = rows.starts[y - rows.first]!;
    const start = 4 * (from * image.width + columns.starts[0]!);
    if (rows.isUnscaled && columns.isUnscaled)
      row.set(image.data.subarray(start, start + 4 * (columns.end - columns.first)), 4 * columns.first);
    else scaleRow(image, from, Math.max(from + 1, rows.starts[y - rows.first + 1]!), columns, row);
    yield;
  }
  return { width, height, data };
}
