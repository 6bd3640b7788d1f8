import { Worker } from 'node:worker_threads';
import { type Bitmap } from '../../screen/picture';
import { logged } from '../../system/attempt';
import { readPackaged } from '../../system/packaged';
import { LazyImage } from '../image';
import { decodeFile } from './codecs';
import { type ImageFile, readHeader } from './headers';

/** Up to this, a file is decoded in about the time that a thread takes to start. */
const QUICK = { pixels: 1280 * 960, bytes: 8 * 1024 ** 2 };
const GIVE_UP_MS = 30_000;

/** Makes images of PNG and JPEG files. A large one is decoded on another thread, so that keys never wait for it. */
export class FileDecoder {
  private isBusy = false;

  /** `decoded` is called when the thread is done with a file. */
  constructor(private readonly decoded: () => void) {}

  /** Throws an ImageError. */
  open(bytes: Buffer): LazyImage {
    const file = readHeader(bytes);
    const isQuick = !file.isSlow && file.width * file.height <= QUICK.pixels && bytes.length <= QUICK.bytes;
    return new LazyImage(file, bytes.length, (later) => {
      if (isQuick) return decodeFile(file);
      if (!this.isBusy) this.startThread(file, later);
      return undefined;
    });
  }

  private startThread(file: ImageFile, later: (bitmap: Bitmap | undefined) => void): void {
    const source = `${readPackaged('decoder.js').toString('latin1')}(require, {})`;
    const worker = new Worker(source, { eval: true, workerData: file });
    const timer = setTimeout(() => void worker.terminate(), GIVE_UP_MS);
    let bitmap: Bitmap | undefined;
    this.isBusy = true;
    worker.on('message', (result: Bitmap) => (bitmap = result));
    worker.on('error', logged('decode an image'));
    worker.on('exit', () => {
      clearTimeout(timer);
      this.isBusy = false;
      later(bitmap);
      this.decoded();
    });
  }
}
