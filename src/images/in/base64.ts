import { MAX_IMAGE } from '../../constants';
import { GrowingBuffer } from '../../system/growing-buffer';
import { ImageError } from '../image';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const PADDING = '='.charCodeAt(0);
const NO_DIGIT = -1;
/** By character code. The last two digits have a second spelling, for URLs. */
const DIGITS = Int8Array.from({ length: 256 }, (_, code) =>
  ALPHABET.indexOf(String.fromCharCode(code).replace('-', '+').replace('_', '/')),
);
const DECODED = new Uint8Array(4096);

/**
 * Decodes an image's base64 as it comes, and keeps only the bytes. Node's decoder cannot go on where a piece
 * ended, or after padding, which a program may put after each part of a file.
 */
export class Base64Reader {
  /** Undefined once there are too many. */
  private gathered: GrowingBuffer | undefined = new GrowingBuffer(MAX_IMAGE.bytes);
  /** The low `count` bits are those that make no whole byte yet. */
  private bits = 0;
  private count = 0;

  /** Skips what is not base64, such as line breaks. */
  put(text: Uint8Array): void {
    for (let at = 0; at < text.length && this.gathered; at += DECODED.length) {
      const bytes = this.decode(text.subarray(at, at + DECODED.length));
      if (this.gathered.length + bytes.length > MAX_IMAGE.bytes) this.gathered = undefined;
      else this.gathered.append(bytes);
    }
  }

  /** What follows is an encoding of its own, as it is after padding. */
  restart(): void {
    this.count = 0;
  }

  /** Throws an ImageError if they were past the limit. */
  bytes(): Buffer {
    if (!this.gathered) throw new ImageError('EFBIG', 'the data is too long');
    return this.gathered.bytes;
  }

  private decode(text: Uint8Array): Uint8Array {
    let { bits, count } = this;
    let length = 0;
    for (let at = 0; at < text.length; at++) {
      const digit = DIGITS[text[at]!]!;
      if (digit === NO_DIGIT) {
        if (text[at] === PADDING) count = 0;
        continue;
      }
      bits = (bits << 6) | digit;
      count += 6;
      if (count < 8) continue;
      count -= 8;
      DECODED[length++] = bits >> count;
    }
    this.bits = bits;
    this.count = count;
    return DECODED.subarray(0, length);
  }
}
