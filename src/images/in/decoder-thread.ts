/** A worker thread that answers each file with its pixels, or with nothing. It is a part of the build by itself. */

import { parentPort } from 'node:worker_threads';
import { attempt } from '../../system/attempt';
import { decodeFile } from './codecs';
import { type ImageFile } from './headers';

parentPort!.on('message', (file: ImageFile) => {
  const { buffer, byteOffset, length } = file.bytes;
  const bytes = Buffer.from(buffer, byteOffset, length);
  const bitmap = attempt('decode an image', () => decodeFile({ ...file, bytes }));
  // Handing the memory over spares the server a copy. A small Buffer shares its memory, which cannot be moved.
  const isMoved = bitmap && bitmap.data.length > Buffer.poolSize;
  parentPort!.postMessage(bitmap, isMoved ? [bitmap.data.buffer as ArrayBuffer] : []);
});
