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
/** Four digits make three bytes. */
const GROUP = { digits: 4, bytes: 3 };
const DECODED = Buffer.allocUnsafeSlow(4096);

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
    // Each digit leaves two bits fewer over, so these complete a group.
    const first = Math.min(this.count / 2, text.length);
    const last = text.length - ((text.length - first) % GROUP.digits);
    const start = this.decodeDigits(text.subarray(0, first), 0);
    const groups = Buffer.from(text.buffer, text.byteOffset + first, last - first);
    const written = this.count === 0 ? DECODED.write(groups.toString('latin1'), start, 'base64') : 0;
    // Node is many times quicker, and gives fewer bytes than this if it met anything but digits.
    const isPlain = written === (groups.length / GROUP.digits) * GROUP.bytes;
    const end = isPlain ? start + written : this.decodeDigits(groups, start);
    return DECODED.subarray(0, this.decodeDigits(text.subarray(last), end));
  }

  /** Writes to DECODED from `start`, and returns where it stopped. */
  private decodeDigits(text: Uint8Array, start: number): number {
    let end = start;
    for (const code of text) {
      const digit = DIGITS[code]!;
      if (code === PADDING) this.restart();
      if (digit === NO_DIGIT) continue;
      this.bits = (this.bits << 6) | digit;
      this.count += 6;
      if (this.count < 8) continue;
      this.count -= 8;
      DECODED[end++] = this.bits >> this.count;
    }
    return end;
  }
}
