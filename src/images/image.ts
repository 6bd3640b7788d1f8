import { MAX_IMAGE } from '../constants';
import { type Size } from '../core/rect';
import { type Bitmap, type Image } from '../screen/picture';
import { attempt } from '../system/attempt';

/** Why an image is dropped. `code` is the POSIX name that kitty's protocol reports. */
export class ImageError extends Error {
  constructor(
    readonly code: 'EINVAL' | 'EFBIG' | 'ENODATA' | 'EBADF' | 'EBADPNG' | 'ENOENT' | 'EBUSY',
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

/** Gives the pixels, or else calls `later` with them, or returns nothing to be asked again. It may throw. */
export type Decode = (later: (bitmap: Bitmap | undefined) => void) => Bitmap | undefined;

/** An image is decoded when it is first drawn, so a video's frame that is never shown costs little. */
export class LazyImage implements Image {
  readonly width: number;
  readonly height: number;
  /** The most memory that it takes, before or after decoding. */
  readonly bytes: number;
  private bitmap: Bitmap | undefined;

  constructor(
    { width, height }: Size,
    encodedBytes: number,
    private decode: Decode | undefined,
  ) {
    this.width = width;
    this.height = height;
    this.bytes = Math.max(4 * width * height, encodedBytes);
  }

  static of(bitmap: Bitmap): LazyImage {
    return new LazyImage(bitmap, 0, () => bitmap);
  }

  get isBroken(): boolean {
    return !this.decode && !this.bitmap;
  }

  load(): Bitmap | undefined {
    const { decode } = this;
    if (!decode) return this.bitmap;
    const result = attempt('decode an image', () => ({ bitmap: decode((bitmap) => this.finish(bitmap)) }));
    if (!result || result.bitmap) this.finish(result?.bitmap);
    return this.bitmap;
  }

  private finish(bitmap: Bitmap | undefined): void {
    this.decode = undefined;
    this.bitmap = bitmap?.width === this.width && bitmap.height === this.height ? bitmap : undefined;
  }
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
