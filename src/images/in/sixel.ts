/** Sixel, decoded as it comes, so that no one read has much to do. */

import { MAX_IMAGE } from '../../constants';
import { type Stream } from '../../emulator/internals/streams';
import { type Bitmap } from '../../screen/picture';
import { type Gallery, wholeOf } from '../gallery';
import { type Decoding, ImageError, LazyImage, wordsOf } from '../image';
import { NAMELESS } from '../store';
import { type Band, BAND_HEIGHT, type Sixel, SixelDecoder, UNSET } from './sixel-decoder';

/** With this as the second parameter, what is on the screen shows through the pixels that are not set. */
const KEEPS_BACKGROUND = 1;

type RowWriter = (words: Uint32Array, row: Uint32Array, start: number) => void;

const copyAll: RowWriter = (words, row, start) => words.set(row, start);

const copySetPixels: RowWriter = (words, row, start) => {
  for (let x = 0; x < row.length; x++) if (row[x] !== UNSET) words[start + x] = row[x]!;
};

function paintBand(bitmap: Bitmap, { top, pixels }: Band, write: RowWriter): void {
  const words = wordsOf(bitmap);
  const length = pixels.length / BAND_HEIGHT;
  for (let y = 0; y < Math.min(BAND_HEIGHT, bitmap.height - top); y++)
    write(words, pixels.subarray(y * length, (y + 1) * length), (top + y) * bitmap.width);
}

function* assemble({ width, height, bands }: Sixel): Decoding {
  const bitmap = { width, height, data: new Uint8Array(4 * width * height) };
  for (const band of bands) {
    paintBand(bitmap, band, copyAll);
    yield;
  }
  return bitmap;
}

/** It takes over the memory of `under`, which is as large, so that a small change costs little. */
function merged({ bands }: Sixel, under: Bitmap): Bitmap {
  for (const band of bands) paintBand(under, band, copySetPixels);
  // What is known of a bitmap is kept by its identity.
  return { ...under };
}

/** As on a VT340, the cursor keeps its column and ends on the image's last row. */
function place(gallery: Gallery, sixel: Sixel, keepsBackground: boolean): void {
  // An animation's frames may hold only what has changed. Merging them keeps one image in place of a pile.
  const lastFrame = keepsBackground ? gallery.erasableAtCursor(sixel) : undefined;
  const under = lastFrame?.load();
  // A band has six rows, so those of a flat image take more than its pixels.
  const bandBytes = sixel.bands.reduce((sum, { pixels }) => sum + pixels.byteLength, 0);
  const image = new LazyImage(sixel, bandBytes, under ? merged(sixel, under) : assemble(sixel));
  const whole = wholeOf(image);
  const placement = gallery.placementOf(image, { source: whole, target: whole, z: 0, isErasable: true });
  gallery.layAndDescend(placement, (old) =>
    keepsBackground ? old.placement.image === lastFrame : old.placement.isErasable,
  );
  gallery.store.show(gallery.keep(image, NAMELESS), { placement, id: 0, isVirtual: false });
}

/** The stream's methods throw for an image that must be dropped. */
export function beginSixel(gallery: Gallery, parameters: readonly number[]): Stream {
  const decoder = new SixelDecoder();
  let length = 0;
  return {
    put(bytes) {
      length += bytes.length;
      if (length > MAX_IMAGE.bytes) throw new ImageError('EFBIG', 'the sixel is too long');
      decoder.put(bytes);
    },
    end(isWhole) {
      if (isWhole) place(gallery, decoder.end(), parameters[1] === KEEPS_BACKGROUND);
    },
  };
}
