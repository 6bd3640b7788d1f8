/** Sixel, decoded as it comes, so that no one read has much to do. */

import { PALETTE_ANSI_256, PALETTE_VT340_COLOR } from 'sixel/lib/Colors';
import { Decoder } from 'sixel/lib/Decoder';
import { MAX_IMAGE } from '../../constants';
import { type Stream } from '../../emulator/internals/streams';
import { type Bitmap } from '../../screen/picture';
import { type Gallery, wholeOf } from '../gallery';
import { checkSize, ImageError, LazyImage, wordsOf } from '../image';
import { NAMELESS } from '../store';

const TRANSPARENT = 0;
/** With this as the second parameter, what is on the screen shows through the pixels that are not set. */
const KEEPS_BACKGROUND = 1;
const REGISTERS = 4096;
/** Each image starts from these: a VT340's sixteen colours, then xterm's. */
const PALETTE = Uint32Array.from(PALETTE_ANSI_256, (color, index) => PALETTE_VT340_COLOR[index] ?? color);
/** The decoder takes a size that is declared at its word, and cuts a wider one to 16,384. */
const DECLARED_SIZE = /^\s*"\d*;\d*;(\d+);(\d+)/;
const HEAD_BYTES = 64;
/** A decoder with a larger canvas than this gives it up after the image. */
const KEPT_CANVAS_BYTES = 8 * 1024 ** 2;

/** Fills the unset pixels of `top` from `under`, which is as large. */
function fillFrom(top: Bitmap, under: Bitmap): void {
  const [pixels, old] = [wordsOf(top), wordsOf(under)];
  for (let at = 0; at < pixels.length; at++) if (pixels[at] === TRANSPARENT) pixels[at] = old[at]!;
}

export class SixelReader {
  private decoder: Decoder | undefined;

  constructor(private readonly gallery: Gallery) {}

  /** The stream's methods throw for an image that must be dropped. */
  begin(parameters: readonly number[]): Stream {
    const decoder = (this.decoder ??= new Decoder({
      memoryLimit: 4 * MAX_IMAGE.pixels,
      paletteLimit: REGISTERS,
    }));
    if (decoder.memoryUsage > KEPT_CANVAS_BYTES) decoder.release();
    decoder.init(TRANSPARENT, PALETTE);
    let length = 0;
    let head = '';
    return {
      put: (bytes) => {
        length += bytes.length;
        if (length > MAX_IMAGE.bytes) throw new ImageError('EFBIG', 'the sixel is too long');
        if (head.length < HEAD_BYTES) head += String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
        const [width, height] = (DECLARED_SIZE.exec(head)?.slice(1) ?? []).map(Number);
        if (width && height) checkSize({ width, height });
        decoder.decode(bytes);
        if (Math.max(decoder.width, decoder.height) > MAX_IMAGE.side) checkSize(decoder);
      },
      end: (isWhole) => {
        if (isWhole) this.place(decoder, parameters[1] === KEEPS_BACKGROUND);
        if (decoder.memoryUsage > KEPT_CANVAS_BYTES) decoder.release();
      },
    };
  }

  /** As on a VT340, the cursor keeps its column and ends on the image's last row. */
  private place(decoder: Decoder, keepsBackground: boolean): void {
    const { gallery } = this;
    const { width, height } = decoder;
    checkSize(decoder);
    gallery.spend(width * height);
    const bitmap = { width, height, data: new Uint8Array(decoder.data32.slice().buffer) };
    // An animation's frames may hold only what has changed. Merging them keeps one image in place of a pile.
    const lastFrame = keepsBackground ? gallery.erasableAtCursor(bitmap) : undefined;
    const under = lastFrame?.load();
    if (under) fillFrom(bitmap, under);
    const image = LazyImage.of(bitmap);
    const whole = wholeOf(image);
    const placement = gallery.placementOf(image, { source: whole, target: whole, z: 0, isErasable: true });
    gallery.layAndDescend(placement, (old) =>
      keepsBackground ? old.placement.image === lastFrame : old.placement.isErasable,
    );
    gallery.sweep();
    gallery.store.show(gallery.store.add(image, NAMELESS), { placement, id: 0, isVirtual: false });
  }
}
