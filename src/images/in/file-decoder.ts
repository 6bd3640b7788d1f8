import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { type Bitmap } from '../../screen/picture';
import { logged } from '../../system/attempt';
import { Debounce } from '../../system/debounce';
import { type Decoding, LazyImage, NOT_YET } from '../image';
import { decodeFile } from './codecs';
import { type ImageFile } from './headers';

const KB = 1024;
/** Up to these, a file is decoded in about the time that a thread takes to start. */
const QUICK = {
  rgba: { pixels: 1024 ** 2, bytes: 4096 * KB },
  rgb: { pixels: 1024 ** 2, bytes: 4096 * KB },
  png: { pixels: 640 * 400, bytes: 2048 * KB },
  jpeg: { pixels: 128 * 128, bytes: 8 * KB },
};
/** A frame waits for a PNG or JPEG up to this size, so that a video of them plays. Plain pixels never take long. */
const AWAITED_PIXELS = 1280 * 960;
const AWAITED_MS = 750;
const GIVE_UP_MS = 30_000;
/** The thread outlasts the pause between a video's frames, and then gives its memory back. */
const IDLE_MS = 1000;

/** A file that the thread was sent. */
interface Task {
  isDone: boolean;
  bitmap: Bitmap | undefined;
  /** Set while a frame should wait for it, and resolves when that ends. */
  wait: Promise<void> | undefined;
}

/** Whether the file is decoded as soon as it is asked for, without the thread. */
export function isQuick({ format, width, height, bytes, isSlow, isDeflated }: ImageFile): boolean {
  if (format === 'rgba' && !isDeflated) return true;
  return !isSlow && width * height <= QUICK[format].pixels && bytes.length <= QUICK[format].bytes;
}

const isAwaited = ({ format, width, height }: ImageFile): boolean =>
  format === 'rgb' || format === 'rgba' || width * height <= AWAITED_PIXELS;

/** Makes images of files. All but the small are decoded on another thread, so that keys never wait for them. */
export class FileDecoder {
  private thread: Worker | undefined;
  /** Takes the result for the file that the thread has, while it has one. */
  private finish: ((bitmap: Bitmap | undefined) => void) | undefined;
  private readonly idling = new Debounce(() => this.endThread(), IDLE_MS);

  /** `decoded` is called when the thread is done with a file. */
  constructor(private readonly decoded: () => void) {}

  /** The image takes over the memory of the file's bytes, which nothing else may share. */
  open(file: ImageFile): LazyImage {
    return new LazyImage(file, file.bytes.length, this.decode(file));
  }

  private *decode(file: ImageFile): Decoding {
    if (isQuick(file)) return decodeFile(file);
    while (this.finish) yield NOT_YET;
    const task = this.send(file);
    while (!task.isDone) yield task.wait ?? NOT_YET;
    return task.bitmap;
  }

  private send(file: ImageFile): Task {
    const task: Task = { isDone: false, bitmap: undefined, wait: undefined };
    this.idling.cancel();
    this.thread ??= this.startThread();
    this.thread.postMessage(file, [file.bytes.buffer as ArrayBuffer]);
    const deadline = setTimeout(() => this.endThread(), GIVE_UP_MS);
    const finished = new Promise<void>((resolve) => {
      this.finish = (bitmap) => {
        clearTimeout(deadline);
        this.finish = undefined;
        task.isDone = true;
        task.bitmap = bitmap;
        resolve();
        this.idling.touch();
        this.decoded();
      };
    });
    if (isAwaited(file))
      task.wait = Promise.race([finished, delay(AWAITED_MS)]).then(() => (task.wait = undefined));
    return task;
  }

  private startThread(): Worker {
    const source = `${sourceOfPart('picture-decoder')}(require, {})`;
    const thread = new Worker(source, { eval: true });
    thread.on('message', (bitmap: Bitmap | undefined) => this.finish?.(bitmap));
    thread.on('error', logged('decode an image'));
    thread.on('exit', () => this.endThread());
    return thread;
  }

  private endThread(): void {
    const { thread } = this;
    this.thread = undefined;
    thread?.removeAllListeners('message').removeAllListeners('exit');
    if (thread) void thread.terminate();
    this.finish?.(undefined);
  }
}
