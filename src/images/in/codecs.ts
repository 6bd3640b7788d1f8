/** Decodes the files whose headers headers.ts has checked. */

import { constants, inflateSync } from 'node:zlib';
import { MAX_IMAGE, MAX_JPEG_SCANS } from '../../constants';
import { type Bitmap } from '../../screen/picture';
import { bitmapOf, ImageError } from '../image';
import { CHANNELS, countJpegScans, IHDR, type ImageFile, pngChunks, readHeader, trimmedPng } from './headers';
import type * as Libraries from './libraries';

/** jpeg-js holds a word for each sample of each channel, and then the pixels. It rounds each side up to a tile. */
const JPEG = { bytesPerPixel: 32, tile: 32, tableBytes: 1024 ** 2 };

/** The samples of a PNG's pixel, by its colour type: grey, RGB, indexed, grey with alpha, and RGBA. */
const PNG_SAMPLES: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const MAX_PNG_DEPTH = 16;

// eslint-disable-next-line @typescript-eslint/no-require-imports -- They take long to load, and plain pixels need neither.
const libraries = (): typeof Libraries => require('./libraries') as typeof Libraries;

/**
 * pngjs puts no bound on inflating an interlaced file, and takes whatever was in memory for the rows that any
 * other file lacks. So the rows are inflated here first.
 */
function checkPngRows({ bytes, width, height }: ImageFile): void {
  const chunks = pngChunks(bytes);
  const header = chunks[0]!.data;
  const depth = header[IHDR.depth]!;
  const samples = PNG_SAMPLES[header[IHDR.colorType]!];
  if (!samples || depth > MAX_PNG_DEPTH)
    throw new ImageError('EBADPNG', 'the PNG has an unknown kind of pixel');
  // Each row begins with a byte that names its filter.
  const length = (1 + Math.ceil((width * samples * depth) / 8)) * height;
  // Interlacing makes under twice as many rows, each with that byte, and perhaps a part-filled one.
  const maxOutputLength = header[IHDR.interlace] ? length + 4 * (height + 8) : length;
  const deflated = Buffer.concat(chunks.filter(({ type }) => type === 'IDAT').map(({ data }) => data));
  const rows = inflateSync(deflated, { maxOutputLength, chunkSize: maxOutputLength + constants.Z_MIN_CHUNK });
  if (rows.length < length) throw new ImageError('EBADPNG', 'the PNG has too few rows');
}

function decodePng(file: ImageFile): Bitmap {
  checkPngRows(file);
  // pngjs refuses a file with anything after its end.
  const decoded = libraries().PNG.sync.read(trimmedPng(file.bytes), { checkCRC: false });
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
