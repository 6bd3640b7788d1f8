/** Reads the size of a PNG or a JPEG without decoding it, and refuses a PNG that could hide another size. */

import { constants, inflateSync } from 'node:zlib';
import { type Size } from '../../core/rect';
import { attempt } from '../../system/attempt';
import { checkSize, ImageError } from '../image';

/** The bytes of a pixel, in the formats that are nothing but pixels. */
export const CHANNELS = { rgb: 3, rgba: 4 };

export interface ImageFile extends Size {
  readonly format: 'png' | 'jpeg' | keyof typeof CHANNELS;
  readonly bytes: Buffer;
  /** Whether the bytes are in zlib's format, around the file's own. */
  readonly isDeflated: boolean;
  /** Whether it may take long for its size, as an interlaced PNG does. */
  readonly isSlow: boolean;
}

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** A chunk's length and type come before its data, and a checksum after. */
const CHUNK = { head: 8, tail: 4 };
export const IHDR = { length: 13, depth: 8, colorType: 9, interlace: 12 };
const MAX_PALETTE_BYTES = 3 * 256;
/** Enough of a deflated PNG to hold its header, and too little to inflate to much. */
const DEFLATED_HEAD_BYTES = 1024;
/** Far more than any encoder writes. */
const MAX_PARTS = 65_536;

const enum Marker {
  Baseline = 0xc0,
  Progressive = 0xc2,
  FirstRestart = 0xd0,
  Start = 0xd8,
  End = 0xd9,
  Scan = 0xda,
  Prefix = 0xff,
}

export function pngChunks(bytes: Buffer): { type: string; data: Buffer }[] {
  const chunks = [];
  let at = PNG_SIGNATURE.length;
  while (at + CHUNK.head <= bytes.length && chunks.length < MAX_PARTS) {
    const end = at + CHUNK.head + bytes.readUInt32BE(at);
    const type = bytes.toString('latin1', at + 4, at + CHUNK.head);
    chunks.push({ type, data: bytes.subarray(at + CHUNK.head, end) });
    if (type === 'IEND') return chunks;
    at = end + CHUNK.tail;
  }
  throw new ImageError('EBADPNG', 'the PNG is cut short');
}

/** The PNG without what may follow its last chunk. */
export function trimmedPng(bytes: Buffer): Buffer {
  return bytes.subarray(0, pngChunks(bytes).at(-1)!.data.byteOffset - bytes.byteOffset + CHUNK.tail);
}

const pngSize = (header: Buffer): Size => ({ width: header.readUInt32BE(0), height: header.readUInt32BE(4) });

function readPng(bytes: Buffer): ImageFile {
  const chunks = pngChunks(bytes);
  const { data } = chunks[0]!;
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') !== 0 || data.length !== IHDR.length)
    throw new ImageError('EBADPNG', 'the PNG has no single header');
  // pngjs makes an array of each colour, however many there are.
  const paletteBytes = chunks.reduce(
    (sum, chunk) => sum + (chunk.type === 'PLTE' ? chunk.data.length : 0),
    0,
  );
  if (paletteBytes > MAX_PALETTE_BYTES) throw new ImageError('EBADPNG', 'the PNG has too many colours');
  const isSlow = data[IHDR.interlace] !== 0 || data[IHDR.depth]! > 8;
  return { format: 'png', bytes, ...pngSize(data), isDeflated: false, isSlow };
}

/** Where each of a JPEG's markers is, with those inside its scans. */
function* jpegMarkers(bytes: Buffer): Generator<number> {
  let at = bytes.indexOf(Marker.Prefix, 2);
  while (at >= 0 && at + 9 <= bytes.length && bytes[at + 1] !== Marker.End) {
    yield at;
    const marker = bytes[at + 1]!;
    // Within a scan, the prefix also comes before a stuffed 0 or a restart, and these have no length.
    const isBare =
      marker === 0 || marker === Marker.Prefix || (marker >= Marker.FirstRestart && marker <= Marker.Start);
    at = bytes.indexOf(Marker.Prefix, isBare ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2));
  }
}

/** Unlike reading the header, this goes through the whole file. */
export function countJpegScans(bytes: Buffer): number {
  let scans = 0;
  for (const at of jpegMarkers(bytes)) if (bytes[at + 1] === Marker.Scan) scans++;
  return scans;
}

function readJpeg(bytes: Buffer): ImageFile {
  let parts = 0;
  for (const at of jpegMarkers(bytes)) {
    if (++parts > MAX_PARTS) break;
    if (bytes[at + 1]! < Marker.Baseline || bytes[at + 1]! > Marker.Progressive) continue;
    const size = { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) };
    return { format: 'jpeg', bytes, ...size, isDeflated: false, isSlow: false };
  }
  throw new ImageError('EINVAL', 'the JPEG has no frame');
}

const isPng = (bytes: Buffer): boolean => bytes.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE);

/** For a PNG in zlib's format. The rest of it is checked once it is inflated. Throws an ImageError. */
export function readDeflatedHeader(bytes: Buffer): ImageFile {
  const start = attempt('inflate an image', () =>
    inflateSync(bytes.subarray(0, DEFLATED_HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH }),
  );
  const header = start?.subarray(PNG_SIGNATURE.length + CHUNK.head);
  if (!start || !header || !isPng(start) || header.length < IHDR.length)
    throw new ImageError('EBADPNG', 'the data does not inflate to a PNG');
  const size = pngSize(header);
  checkSize(size);
  return { format: 'png', bytes, ...size, isDeflated: true, isSlow: true };
}

/** Throws an ImageError. */
export function readHeader(bytes: Buffer): ImageFile {
  const isJpeg = bytes[0] === Marker.Prefix && bytes[1] === Marker.Start;
  if (!isPng(bytes) && !isJpeg) throw new ImageError('EBADPNG', 'it is neither PNG nor JPEG');
  const file = isJpeg ? readJpeg(bytes) : readPng(bytes);
  checkSize(file);
  return file;
}
