/** Decodes the files whose headers headers.ts has checked. */

import { inflateSync } from 'node:zlib';
import { MAX_IMAGE, MAX_JPEG_SCANS } from '../../constants';
import { type Bitmap } from '../../screen/picture';
import { bitmapOf, ImageError } from '../image';
import { CHANNELS, countJpegScans, type ImageFile, pngChunks, readHeader, trimmedPng } from './headers';
import type * as Libraries from './libraries';
import { decodeRows } from './png-rows';

/** jpeg-js holds a word for each sample of each channel, and then the pixels. It rounds each side up to a tile. */
const JPEG = { bytesPerPixel: 32, tile: 32, tableBytes: 1024 ** 2 };

/** The bytes of a pixel, by the header's bit depth, colour type, compression, filter method and interlacing. */
const PLAIN_CHANNELS: Readonly<Record<string, number>> = { '8,2,0,0,0': 3, '8,6,0,0,0': 4 };

// eslint-disable-next-line @typescript-eslint/no-require-imports -- They take long to load, and most PNGs need neither.
const libraries = (): typeof Libraries => require('./libraries') as typeof Libraries;

function decodePng(file: ImageFile): Bitmap {
  const { bytes, width, height, isSlow } = file;
  const chunks = pngChunks(bytes);
  const deflated = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  const channels = PLAIN_CHANNELS[chunks[0]!.data.subarray(8).join()];
  if (channels && !chunks.some(({ type }) => type === 'tRNS')) return decodeRows(deflated, file, channels);
  // pngjs puts no bound on inflating an interlaced file. At most a pixel has 8 bytes, and a row 15 more.
  if (isSlow) inflateSync(deflated, { maxOutputLength: (8 * width + 16) * (height + 8) });
  // pngjs refuses a file with anything after its end.
  const decoded = libraries().PNG.sync.read(trimmedPng(bytes), { checkCRC: false });
  return bitmapOf(decoded.data, decoded, 4);
}

function decodeJpeg({ bytes, width, height }: ImageFile): Bitmap {
  if (countJpegScans(bytes) > MAX_JPEG_SCANS) throw new ImageError('EFBIG', 'the JPEG has too many scans');
  // The file may hold a frame besides the one in its header, so the limits go by that one's size.
  const memory = JPEG.bytesPerPixel * (width + JPEG.tile) * (height + JPEG.tile) + JPEG.tableBytes;
  const limits = { maxResolutionInMP: (width * height + 1) / 1e6, maxMemoryUsageInMB: memory / 1024 ** 2 };
  const decoded = libraries().decodeJpeg(bytes, { ...limits, useTArray: true });
  return bitmapOf(decoded.data, decoded, 4);
}

function decodePixels(file: ImageFile, channels: number): Bitmap {
  const length = channels * file.width * file.height;
  const bytes = file.isDeflated ? inflateSync(file.bytes, { maxOutputLength: length }) : file.bytes;
  if (bytes.length < length) throw new ImageError('ENODATA', 'the data inflates to too few pixels');
  return bitmapOf(bytes, file, channels);
}

export function decodeFile(file: ImageFile): Bitmap {
  if (file.format === 'jpeg') return decodeJpeg(file);
  if (file.format !== 'png') return decodePixels(file, CHANNELS[file.format]);
  if (!file.isDeflated) return decodePng(file);
  return decodePng(readHeader(inflateSync(file.bytes, { maxOutputLength: MAX_IMAGE.bytes })));
}
