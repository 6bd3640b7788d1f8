/** iTerm2's inline images: OSC 1337 with `File`, or with `MultipartFile`, `FilePart` and `FileEnd`. */

import { type Size } from '../../core/rect';
import { type Stream } from '../../emulator/internals/streams';
import { type Gallery, wholeOf } from '../gallery';
import { ImageError } from '../image';
import { NAMELESS } from '../store';
import { Base64Reader } from './base64';
import { type FileDecoder } from './file-decoder';
import { readHeader } from './headers';
import { afterHead, SKIPPED } from './streams';

type Arguments = ReadonlyMap<string, string | undefined>;

interface Upload {
  readonly given: Arguments;
  readonly data: Base64Reader;
}

const MAX_HEAD_BYTES = 8192;
/** With no size given, a picture wider than this many windows is a photo that is meant to be seen whole. */
const CROPPED_UP_TO = 2;

const parseArguments = (text: string): Arguments =>
  new Map(text.split(';').map((pair) => [pair.split('=')[0]!, pair.split('=')[1]]));

function beginUpload(head: string): Upload {
  const given = parseArguments(head);
  if (given.get('inline') !== '1') throw new ImageError('EINVAL', 'files are not downloaded');
  return { given, data: new Base64Reader() };
}

/** Adds a string's base64 to the upload, and calls `done` unless the string is cancelled. */
const filling = ({ data }: Upload, done: () => void): Stream => ({
  put: (bytes) => data.put(bytes),
  end(isWhole) {
    if (isWhole) done();
  },
});

/** `N` cells, `Npx` or `N%` of the window, in pixels. Undefined for `auto`. */
function parseLength(text: string | undefined, cell: number, cells: number): number | undefined {
  const [, digits, unit] = /^(\d{1,6})(px|%)?$/.exec(text ?? '') ?? [];
  const scale = unit === 'px' ? 1 : unit === '%' ? (cell * cells) / 100 : cell;
  return Number(digits) * scale || undefined;
}

export class ItermReader {
  private multipart: Upload | undefined;

  constructor(
    private readonly gallery: Gallery,
    private readonly files: FileDecoder,
  ) {}

  /** It and the stream's methods throw for an image that must be dropped. */
  begin(command: string): Stream {
    const { multipart } = this;
    this.multipart = undefined;
    if (command === 'File' || command === 'MultipartFile') {
      return afterHead(':', MAX_HEAD_BYTES, (head) => {
        const upload = beginUpload(head);
        return command === 'File' ? this.lastPart(upload) : this.part(upload);
      });
    }
    if (command === 'FilePart' && multipart) return this.part(multipart);
    return command === 'FileEnd' && multipart ? this.lastPart(multipart) : SKIPPED;
  }

  private part(upload: Upload): Stream {
    return filling(upload, () => (this.multipart = upload));
  }

  private lastPart(upload: Upload): Stream {
    return filling(upload, () => this.place(upload));
  }

  private place({ given, data }: Upload): void {
    const { gallery } = this;
    const image = this.files.open(readHeader(data.bytes()));
    const target = wholeOf(this.sizeFor(image, given));
    const placement = gallery.placementOf(image, { source: wholeOf(image), target, z: 0, isErasable: true });
    const { x } = gallery.surface.cursor;
    if (given.get('doNotMoveCursor') === '1') {
      gallery.layInPlace(placement, (old) => old.placement.isErasable);
    } else {
      gallery.layAndDescend(placement, (old) => old.placement.isErasable);
      gallery.surface.moveToColumn(x + placement.grid.width);
    }
    gallery.store.show(gallery.keep(image, NAMELESS), { placement, id: 0, isVirtual: false });
  }

  private sizeFor(image: Size, given: Arguments): Size {
    const [cell, window] = [this.gallery.cell(), this.gallery.surface.size];
    const width = parseLength(given.get('width'), cell.width, window.width);
    const height = parseLength(given.get('height'), cell.height, window.height);
    if (width && height && given.get('preserveAspectRatio') === '0') return { width, height };
    const fitted = (window.width * cell.width) / image.width;
    const asked = Math.min((width ?? Infinity) / image.width, (height ?? Infinity) / image.height);
    const unasked = fitted < 1 / CROPPED_UP_TO ? fitted : 1;
    const scale = asked === Infinity ? unasked : asked;
    return { width: Math.round(image.width * scale), height: Math.round(image.height * scale) };
  }
}
