/** kitty's graphics protocol, as a program in the window speaks it. */

import { MAX_IMAGE } from '../../constants';
import { type Size } from '../../core/rect';
import { type Area, type ImagePlacement, type Strip } from '../../screen/picture';
import { type Gallery } from '../gallery';
import { ImageError } from '../image';
import { type Entry, type Names } from '../store';
import { type FileDecoder } from './file-decoder';
import { type Keys, parseCommand } from './kitty-command';
import { checkTransmission, imageOf } from './kitty-data';
import { deletePlacements } from './kitty-delete';

const enum Quiet {
  No,
  OnSuccess,
}

/** About what Node needs to keep a chunk, besides its bytes. */
const CHUNK_OVERHEAD = 128;
/** Decoding a pixel takes about as long as copying this many. */
const DECODING_WORK = 10;

interface Upload {
  keys: Keys;
  /** Once the upload is refused, the reason; its other chunks are then skipped. */
  chunks: Buffer[] | ImageError;
  length: number;
}

const namesOf = ({ i, I }: Keys): Names => ({ id: i, number: I });

function refusal(act: () => void): ImageError | undefined {
  try {
    act();
    return undefined;
  } catch (error) {
    if (error instanceof ImageError) return error;
    throw error;
  }
}

/** Where a placement lies from its first cell's corner, in pixels. */
function targetOf(source: Size, keys: Keys, cell: Size): Area {
  const [x, y] = [Math.min(keys.X, cell.width - 1), Math.min(keys.Y, cell.height - 1)];
  const [width, height] = [keys.c && keys.c * cell.width - x, keys.r && keys.r * cell.height - y];
  if (width && height) return { x, y, width, height };
  const scale = width / source.width || height / source.height || 1;
  return { x, y, width: Math.round(source.width * scale), height: Math.round(source.height * scale) };
}

/** A virtual placement keeps its shape, in the middle of its cells. */
function fittedIn(box: Area, source: Size): Area {
  const scale = Math.min(box.width / source.width, box.height / source.height);
  const [width, height] = [source.width * scale, source.height * scale];
  return { x: (box.width - width) / 2, y: (box.height - height) / 2, width, height };
}

export class KittyReader {
  private upload: Upload | undefined;

  constructor(
    private readonly gallery: Gallery,
    private readonly files: FileDecoder,
    private readonly reply: (bytes: string) => void,
  ) {}

  /** Takes one APC's payload, after its `G`. */
  read(bytes: Buffer): void {
    const command = parseCommand(bytes);
    const { upload } = this;
    this.upload = undefined;
    if (!command) return;
    const { keys, data, isChunk } = command;
    // Some programs repeat the action and the id in each chunk, and an animation's frames must.
    const goesOn = isChunk || (keys.s === 0 && keys.f === 0 && 'tTf'.includes(keys.a) && keys.t === 'd');
    if (upload && goesOn) return this.takeChunk(upload, keys, data);
    if ('tTqf'.includes(keys.a)) return this.takeChunk(this.beginUpload(keys), keys, data);
    if (keys.a === 'd') return deletePlacements(this.gallery, keys);
    if (keys.a === 'p')
      this.answer(
        keys,
        refusal(() => this.place(this.stored(keys), keys)),
      );
  }

  private beginUpload(keys: Keys): Upload {
    const error = refusal(() => {
      if (keys.i !== 0 && keys.I !== 0) throw new ImageError('EINVAL', 'an image has an id or a number');
      if (keys.a !== 'f') checkTransmission(keys);
    });
    const needsId = keys.I !== 0 && keys.i === 0 && keys.a !== 'f';
    return {
      keys: needsId ? { ...keys, i: this.gallery.store.unusedId } : keys,
      chunks: error ?? [],
      length: 0,
    };
  }

  private takeChunk(upload: Upload, { m: hasMore, q }: Keys, data: Buffer): void {
    if (q) upload.keys = { ...upload.keys, q };
    upload.length += data.length + CHUNK_OVERHEAD;
    if (upload.length > 1.1 * MAX_IMAGE.bytes)
      upload.chunks = new ImageError('EFBIG', 'the data is too long');
    const { keys, chunks } = upload;
    // Only an animation's first frame shows.
    const isKept = Array.isArray(chunks) && keys.a !== 'f';
    if (isKept) chunks.push(data);
    if (hasMore && keys.t === 'd') this.upload = upload;
    else if (isKept)
      this.answer(
        keys,
        refusal(() => this.finishUpload(keys, Buffer.concat(chunks))),
      );
    else this.answer(keys, Array.isArray(chunks) ? undefined : chunks);
  }

  private finishUpload(keys: Keys, payload: Buffer): void {
    const { gallery } = this;
    const image = imageOf(keys, payload, gallery, this.files);
    if (keys.i !== 0 && keys.q === Quiet.No) {
      // A program that waits for the answer is told the truth about a broken file.
      gallery.spend(Math.min(DECODING_WORK * image.width * image.height, MAX_IMAGE.pixels));
      image.load();
      if (image.isBroken) throw new ImageError('EBADPNG', 'the file cannot be decoded');
    }
    if (keys.a === 'q') return;
    gallery.sweep();
    const entry = gallery.store.add(image, namesOf(keys));
    if (keys.a === 'T') this.place(entry, keys);
  }

  private stored(keys: Keys): Entry {
    const entry = this.gallery.store.find(namesOf(keys));
    if (!entry) throw new ImageError('ENOENT', 'there is no such image');
    return entry;
  }

  private place(entry: Entry, keys: Keys): void {
    const { gallery } = this;
    const { image } = entry;
    if (keys.P !== 0) throw new ImageError('EINVAL', 'relative placements are not supported');
    const [width, height] = [
      Math.min(keys.w || Infinity, image.width - keys.x),
      Math.min(keys.h || Infinity, image.height - keys.y),
    ];
    const source = { x: keys.x, y: keys.y, width, height };
    const box = targetOf(source, keys, gallery.cell());
    const isVirtual = keys.U !== 0;
    const target = isVirtual ? fittedIn(box, source) : box;
    const placement = gallery.placementOf(image, { source, target, z: keys.z, isErasable: false });
    gallery.store.show(entry, { placement, id: entry.id && keys.p, isVirtual });
    if (!isVirtual) this.lay(placement, keys.C !== 1);
  }

  private lay(placement: ImagePlacement, movesCursor: boolean): void {
    const { gallery } = this;
    const { surface, store } = gallery;
    const { x } = surface.cursor;
    const nameless = new Set(store.entries.filter(({ id }) => id === 0).map(({ image }) => image as object));
    // Video players send each frame without an id over the last, and never delete any.
    const isLastFrame = ({ placement: old, x: oldX }: Strip): boolean =>
      nameless.has(placement.image!) &&
      nameless.has(old.image!) &&
      oldX === x &&
      old.z === placement.z &&
      JSON.stringify(old.box) === JSON.stringify(placement.box);
    if (!movesCursor) return gallery.layInPlace(placement, isLastFrame);
    gallery.layAndDescend(placement, isLastFrame);
    const isAtEdge = x + placement.grid.width >= surface.size.width;
    if (isAtEdge) surface.nextRow();
    surface.moveToColumn(isAtEdge ? 0 : x + placement.grid.width);
  }

  private answer({ i, I, p, q }: Keys, error: ImageError | undefined): void {
    if ((i === 0 && I === 0) || q > (error ? Quiet.OnSuccess : Quiet.No)) return;
    const id = i || this.gallery.store.find({ id: 0, number: I })?.id;
    const names = Object.entries({ i: id, I, p }).filter(([, value]) => value);
    const outcome = error ? `${error.code}:${error.message}` : 'OK';
    this.reply(`\x1b_G${names.map((pair) => pair.join('=')).join(',')};${outcome}\x1b\\`);
  }
}
