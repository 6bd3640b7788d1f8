/** Reads the size of a PNG or a JPEG without decoding it, and refuses one that could hide another size. */

import { type Size } from '../../core/rect';
import { checkSize, ImageError } from '../image';

export interface ImageFile extends Size {
  readonly format: 'png' | 'jpeg';
  readonly bytes: Buffer;
  /** Whether it takes long for its size: an interlaced PNG, or a JPEG of many scans. */
  readonly isSlow: boolean;
}

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** A chunk's length and type come before its data, and a checksum after. */
const CHUNK = { head: 8, tail: 4 };
const IHDR = { length: 13, interlace: 12 };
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

/** A progressive JPEG has about ten, and each goes over the whole picture. */
const USUAL_SCANS = 16;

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

function readPng(bytes: Buffer): ImageFile {
  const chunks = pngChunks(bytes);
  const { data } = chunks[0]!;
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') !== 0 || data.length !== IHDR.length)
    throw new ImageError('EBADPNG', 'the PNG has no single header');
  const end = chunks.at(-1)!.data.byteOffset - bytes.byteOffset + CHUNK.tail;
  const size = { width: data.readUInt32BE(0), height: data.readUInt32BE(4) };
  // pngjs refuses a file with anything after its end.
  return { format: 'png', bytes: bytes.subarray(0, end), ...size, isSlow: data[IHDR.interlace] !== 0 };
}

function readJpeg(bytes: Buffer): ImageFile {
  const sizes: Size[] = [];
  let scans = 0;
  let at = bytes.indexOf(Marker.Prefix, 2);
  while (at >= 0 && at + 9 <= bytes.length && bytes[at + 1] !== Marker.End && sizes.length < 2) {
    const marker = bytes[at + 1]!;
    // Within a scan, the prefix also comes before a stuffed 0 or a restart, and these have no length.
    const isBare =
      marker === 0 || marker === Marker.Prefix || (marker >= Marker.FirstRestart && marker <= Marker.Start);
    if (marker >= Marker.Baseline && marker <= Marker.Progressive)
      sizes.push({ width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) });
    if (marker === Marker.Scan) scans++;
    at = bytes.indexOf(Marker.Prefix, isBare ? at + 1 : at + 2 + bytes.readUInt16BE(at + 2));
  }
  if (sizes.length !== 1) throw new ImageError('EINVAL', 'the JPEG has no single frame');
  return { format: 'jpeg', bytes, ...sizes[0]!, isSlow: scans > USUAL_SCANS };
}

/** Throws an ImageError. */
export function readHeader(bytes: Buffer): ImageFile {
  const isPng = bytes.subarray(0, PNG_SIGNATURE.length).equals(PNG_SIGNATURE);
  const isJpeg = bytes[0] === Marker.Prefix && bytes[1] === Marker.Start;
  if (!isPng && !isJpeg) throw new ImageError('EBADPNG', 'it is neither PNG nor JPEG');
  const file = isPng ? readPng(bytes) : readJpeg(bytes);
  checkSize(file);
  return file;
}
