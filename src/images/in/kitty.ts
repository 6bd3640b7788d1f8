/** kitty's graphics protocol, as a program in the window speaks it. */

import { sameSize, type Size } from '../../core/rect';
import { type Stream } from '../../emulator/internals/streams';
import { type Area, type ImagePlacement, type Strip } from '../../screen/picture';
import { type Gallery } from '../gallery';
import { ImageError } from '../image';
import { type Entry, type Names } from '../store';
import { Base64Reader } from './base64';
import { type FileDecoder, isQuick } from './file-decoder';
import { type ImageFile } from './headers';
import { type Keys, parseCommand } from './kitty-command';
import { checkTransmission, fileOf } from './kitty-data';
import { deletePlacements } from './kitty-delete';
import { afterHead, SKIPPED } from './streams';

const enum Quiet {
  No,
  OnSuccess,
}

const MAX_KEYS_BYTES = 1024;

interface Upload {
  keys: Keys;
  /** Why its keys are refused, if they are. */
  readonly error: ImageError | undefined;
  /** Undefined if its chunks are skipped. */
  readonly data: Base64Reader | undefined;
}

const isSameArea = (a: Area, b: Area): boolean => a.x === b.x && a.y === b.y && sameSize(a, b);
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
  /** The rest of a transmission whose file takes more than one step to read. */
  private unfinished: Generator<undefined, void> | undefined;

  constructor(
    private readonly gallery: Gallery,
    private readonly files: FileDecoder,
    private readonly reply: (bytes: string) => void,
  ) {}

  get isBusy(): boolean {
    return this.unfinished !== undefined;
  }

  /** Takes one step of what keeps it busy. */
  goOn(): void {
    const { unfinished } = this;
    this.unfinished = undefined;
    if (unfinished && !unfinished.next().done) this.unfinished = unfinished;
  }

  /** The stream takes one APC's payload, after its `G`. */
  begin(): Stream {
    while (this.isBusy) this.goOn();
    const { upload } = this;
    this.upload = undefined;
    return afterHead(';', MAX_KEYS_BYTES, (head) => {
      const command = parseCommand(head);
      if (!command) return SKIPPED;
      const { keys, isChunk } = command;
      // Some programs repeat the action and the id in each chunk, and an animation's frames must.
      const goesOn = isChunk || (keys.s === 0 && keys.f === 0 && 'tTf'.includes(keys.a) && keys.t === 'd');
      const isTransmission = 'tTqf'.includes(keys.a);
      const target = upload && goesOn ? upload : isTransmission ? this.beginUpload(keys) : undefined;
      return {
        put: (bytes) => target?.data?.put(bytes),
        end: (isWhole) => {
          if (isWhole && target) this.endChunk(target, keys);
          else if (isWhole) this.act(keys);
        },
      };
    });
  }

  private act(keys: Keys): void {
    if (keys.a === 'd') deletePlacements(this.gallery, keys);
    if (keys.a !== 'p') return;
    const error = refusal(() => this.place(this.stored(keys), keys));
    this.answer(keys, error);
  }

  private beginUpload(keys: Keys): Upload {
    const error = refusal(() => {
      if (keys.i !== 0 && keys.I !== 0) throw new ImageError('EINVAL', 'an image has an id or a number');
      if (keys.a !== 'f') checkTransmission(keys);
    });
    const needsId = keys.I !== 0 && keys.i === 0 && keys.a !== 'f';
    return {
      keys: needsId ? { ...keys, i: this.gallery.store.takeUnusedId() } : keys,
      error,
      // Only an animation's first frame shows.
      data: error || keys.a === 'f' ? undefined : new Base64Reader(),
    };
  }

  private endChunk(upload: Upload, { m: hasMore, q }: Keys): void {
    if (q) upload.keys = { ...upload.keys, q };
    const { keys, data, error } = upload;
    data?.restart();
    if (hasMore && keys.t === 'd') {
      this.upload = upload;
    } else if (data) {
      this.unfinished = this.finishUpload(keys, data);
      this.goOn();
    } else {
      this.answer(keys, error);
    }
  }

  private *finishUpload(keys: Keys, data: Base64Reader): Generator<undefined, void> {
    try {
      this.takeFile(keys, yield* fileOf(keys, data.bytes()));
      this.answer(keys, undefined);
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      this.answer(keys, error);
    }
  }

  private takeFile(keys: Keys, file: ImageFile): void {
    const { gallery } = this;
    const image = this.files.open(file);
    // A program that waits for the answer is told the truth about a broken file, if that is quick to find out.
    const isChecked =
      keys.i !== 0 && keys.q <= (file.isDeflated ? Quiet.OnSuccess : Quiet.No) && isQuick(file);
    if (isChecked && !image.load())
      throw new ImageError(file.format === 'png' ? 'EBADPNG' : 'EINVAL', 'the data cannot be decoded');
    if (keys.a === 'q') return;
    const entry = gallery.keep(image, namesOf(keys));
    try {
      if (keys.a === 'T') this.place(entry, keys);
    } finally {
      // Nothing can place it later.
      if (entry.id === 0 && entry.placements.size === 0) gallery.store.remove(entry);
    }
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
    const isNameless = (each: ImagePlacement): boolean => store.ownerOf(each)?.id === 0;
    // Video players send each frame without an id over the last, and never delete any.
    const isLastFrame = ({ placement: old, x: oldX }: Strip): boolean =>
      oldX === x &&
      old.z === placement.z &&
      isSameArea(old.box, placement.box) &&
      isNameless(placement) &&
      isNameless(old);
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
