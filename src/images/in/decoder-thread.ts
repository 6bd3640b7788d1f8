/** A worker thread that decodes one file and ends. It is a part of the build by itself. */

import { parentPort, workerData } from 'node:worker_threads';
import { decodeFile } from './codecs';
import { type ImageFile } from './headers';

const file = workerData as ImageFile;
const { buffer, byteOffset, length } = file.bytes;
const bitmap = decodeFile({ ...file, bytes: Buffer.from(buffer, byteOffset, length) });
parentPort!.postMessage(bitmap);
