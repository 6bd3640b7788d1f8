/** The commonest PNG, of 8-bit RGB or RGBA and not interlaced, in a third of the time that pngjs takes. */

import { inflateSync } from 'node:zlib';
import { type Size } from '../../core/rect';
import { type Bitmap } from '../../screen/picture';
import { bitmapOf, ImageError } from '../image';

const enum Filter {
  None,
  Sub,
  Up,
  Average,
  Paeth,
}

/** zlib gathers its output in pieces of at least this size. */
const LEAST_CHUNK = 64;

function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}

/** Undoes a row's filter in place. `step` is the bytes of a pixel. */
function unfilter(filter: Filter, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter > Filter.Paeth) throw new ImageError('EBADPNG', 'a row has an unknown filter');
  for (let at = 0; at < row.length && filter !== Filter.None; at++) {
    const left = at < step ? 0 : row[at - step]!;
    const up = above[at]!;
    let predicted = filter === Filter.Sub ? left : up;
    if (filter === Filter.Average) predicted = (left + up) >> 1;
    if (filter === Filter.Paeth) predicted = paeth(left, up, at < step ? 0 : above[at - step]!);
    row[at]! += predicted;
  }
}

/** `deflated` is the content of the file's IDAT chunks. */
export function decodeRows(deflated: Buffer, size: Size, channels: number): Bitmap {
  const rowBytes = size.width * channels;
  const length = (rowBytes + 1) * size.height;
  const bytes = inflateSync(deflated, { maxOutputLength: length, chunkSize: length + LEAST_CHUNK });
  if (bytes.length < length) throw new ImageError('EBADPNG', 'the PNG has too few rows');
  const data = new Uint8Array(bytes.buffer, bytes.byteOffset, length);
  let above: Uint8Array = new Uint8Array(rowBytes);
  for (let y = 0; y < size.height; y++) {
    // Each row moves back over the filter bytes before it, which leaves the pixels in one run.
    const start = y * (rowBytes + 1);
    const filter = data[start]!;
    data.copyWithin(y * rowBytes, start + 1, start + 1 + rowBytes);
    const row = data.subarray(y * rowBytes, (y + 1) * rowBytes);
    unfilter(filter, row, above, channels);
    above = row;
  }
  return bitmapOf(data, size, channels);
}
