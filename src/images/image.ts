import { MAX_IMAGE } from '../constants';
import { sameSize, type Size } from '../core/rect';
import { type Bitmap, type Image, type Work } from '../screen/picture';
import { attempt } from '../system/attempt';

/** Why an image is dropped. `code` is the POSIX name that kitty's protocol reports. */
export class ImageError extends Error {
  constructor(
    readonly code: 'EINVAL' | 'EFBIG' | 'ENODATA' | 'EBADF' | 'EBADPNG' | 'ENOENT',
    message: string,
  ) {
    super(message);
  }
}

/** Throws for a size that is empty or past the limits. */
export function checkSize({ width, height }: Size): void {
  if (!(width > 0 && height > 0)) throw new ImageError('EINVAL', 'the image has no size');
  if (Math.max(width, height) > MAX_IMAGE.side || width * height > MAX_IMAGE.pixels)
    throw new ImageError(
      'EFBIG',
      `${width} x ${height} is past ${MAX_IMAGE.pixels} pixels or ${MAX_IMAGE.side} a side`,
    );
}

/** What a `Decoding` yields while it can do nothing, and a frame should go ahead without it. */
export const NOT_YET = 'not yet';

/** Like `Work`. It returns nothing for a broken image, or throws. */
export type Decoding = Generator<Promise<void> | typeof NOT_YET | undefined, Bitmap | undefined, undefined>;

/** An image is decoded when it is first drawn, so a video's frame that is never shown costs little. */
export class LazyImage implements Image {
  readonly width: number;
  readonly height: number;
  /** The most memory that it takes, before or after decoding. */
  readonly bytes: number;

  /** `state` is the pixels, or what makes them. It is undefined once the image is found to be broken. */
  constructor(
    { width, height }: Size,
    encodedBytes: number,
    private state: Bitmap | Decoding | undefined,
  ) {
    this.width = width;
    this.height = height;
    this.bytes = Math.max(4 * width * height, encodedBytes);
  }

  load(): Bitmap | undefined {
    const steps = this.loadInSteps();
    let step = steps.next();
    while (!step.done && !step.value) step = steps.next();
    return step.done ? step.value : undefined;
  }

  *loadInSteps(): Work<Bitmap | undefined> {
    while (this.state && 'next' in this.state) {
      const decoding = this.state;
      const step = attempt('decode an image', () => decoding.next());
      if (!step || step.done) this.state = step?.value && sameSize(step.value, this) ? step.value : undefined;
      else if (step.value === NOT_YET) return undefined;
      else yield step.value;
    }
    return this.state;
  }
}

/** Takes pixels of three or four bytes each, and may go on using their memory. */
export function bitmapOf(bytes: Uint8Array, { width, height }: Size, channels: number): Bitmap {
  const length = 4 * width * height;
  // Pixels are also read as words, and a Buffer may start at any byte.
  if (channels === 4 && bytes.byteOffset % 4 === 0)
    return { width, height, data: new Uint8Array(bytes.buffer, bytes.byteOffset, length) };
  const data = new Uint8Array(length);
  for (let from = 0, to = 0; to < length; from += channels, to += 4) {
    data[to] = bytes[from]!;
    data[to + 1] = bytes[from + 1]!;
    data[to + 2] = bytes[from + 2]!;
    data[to + 3] = channels === 4 ? bytes[from + 3]! : 255;
  }
  return { width, height, data };
}

const opacities = new WeakMap<Bitmap, boolean>();

export function isOpaque(bitmap: Bitmap): boolean {
  if (!opacities.has(bitmap)) {
    const { data } = bitmap;
    let at = 3;
    while (at < data.length && data[at] === 255) at += 4;
    opacities.set(bitmap, at >= data.length);
  }
  return opacities.get(bitmap)!;
}

/** The pixels as words, of which the top byte is alpha. */
export const wordsOf = ({ data }: Bitmap): Uint32Array =>
  new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
