/** Decodes PNG and JPEG files whose headers headers.ts has checked. */

import { inflateSync } from 'node:zlib';
import { decode as decodeJpeg } from 'jpeg-js';
import { PNG } from 'pngjs';
import { MAX_IMAGE } from '../../constants';
import { type Bitmap } from '../../screen/picture';
import { type ImageFile, pngChunks } from './headers';

/** jpeg-js holds a word for each sample of each channel, and then the pixels. */
const JPEG_MEGABYTES = 512;

function decodePng({ bytes, width, height, isSlow }: ImageFile): Bitmap {
  if (isSlow) {
    // pngjs puts no bound on inflating an interlaced file. At most a pixel has 8 bytes, and a row 15 more.
    const parts = pngChunks(bytes).filter(({ type }) => type === 'IDAT');
    inflateSync(Buffer.concat(parts.map(({ data }) => data)), {
      maxOutputLength: (8 * width + 16) * (height + 8),
    });
  }
  return PNG.sync.read(bytes, { checkCRC: false });
}

export function decodeFile(file: ImageFile): Bitmap {
  const limits = { maxResolutionInMP: Math.ceil(MAX_IMAGE.pixels / 1e6), maxMemoryUsageInMB: JPEG_MEGABYTES };
  const { width, height, data } =
    file.format === 'png' ? decodePng(file) : decodeJpeg(file.bytes, { ...limits, useTArray: true });
  // A small Buffer may lie in Node's pool at any byte, and pixels are also read as words.
  return { width, height, data: data.byteLength === data.buffer.byteLength ? data : new Uint8Array(data) };
}
