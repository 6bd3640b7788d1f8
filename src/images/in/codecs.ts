/** Decodes PNG and JPEG files whose headers headers.ts has checked. */

import { inflateSync } from 'node:zlib';
import { MAX_IMAGE } from '../../constants';
import { type Bitmap } from '../../screen/picture';
import { bitmapOf } from '../image';
import { type ImageFile, pngChunks } from './headers';
import type * as Libraries from './libraries';
import { decodeRows } from './png-rows';

/** jpeg-js holds a word for each sample of each channel, and then the pixels. */
const JPEG_MEGABYTES = 512;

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
  const decoded = libraries().PNG.sync.read(bytes, { checkCRC: false });
  return bitmapOf(decoded.data, decoded, 4);
}

export function decodeFile(file: ImageFile): Bitmap {
  if (file.format === 'png') return decodePng(file);
  const limits = { maxResolutionInMP: Math.ceil(MAX_IMAGE.pixels / 1e6), maxMemoryUsageInMB: JPEG_MEGABYTES };
  const decoded = libraries().decodeJpeg(file.bytes, { ...limits, useTArray: true });
  return bitmapOf(decoded.data, decoded, 4);
}
