/** iTerm2's inline images: OSC 1337 with `File`, or with `MultipartFile`, `FilePart` and `FileEnd`. */

import { MAX_IMAGE } from '../../constants';
import { type Size } from '../../core/rect';
import { type Gallery, wholeOf } from '../gallery';
import { ImageError } from '../image';
import { NAMELESS } from '../store';
import { type FileDecoder } from './file-decoder';

type Arguments = ReadonlyMap<string, string | undefined>;

const MAX_HEAD_BYTES = 8192;
/** About what V8 needs to keep a part, besides its text. */
const PART_OVERHEAD = 64;
/** With no size given, a picture wider than this many windows is a photo that is meant to be seen whole. */
const CROPPED_UP_TO = 2;

const parseArguments = (text: string): Arguments =>
  new Map(text.split(';').map((pair) => [pair.split('=')[0]!, pair.split('=')[1]]));

/** `N` cells, `Npx` or `N%` of the window, in pixels. Undefined for `auto`. */
function parseLength(text: string | undefined, cell: number, cells: number): number | undefined {
  const [, digits, unit] = /^(\d{1,6})(px|%)?$/.exec(text ?? '') ?? [];
  const scale = unit === 'px' ? 1 : unit === '%' ? (cell * cells) / 100 : cell;
  return Number(digits) * scale || undefined;
}

export class ItermReader {
  private multipart: { given: Arguments; parts: string[]; length: number } | undefined;

  constructor(
    private readonly gallery: Gallery,
    private readonly files: FileDecoder,
  ) {}

  /** Takes one OSC's payload. It throws for an image that must be dropped. */
  read(payload: Buffer): void {
    const head = payload.toString('latin1', 0, MAX_HEAD_BYTES);
    const [command = '', name] = /^(File|MultipartFile|FilePart)=|^FileEnd$/.exec(head) ?? [];
    const { multipart } = this;
    if (name !== 'FilePart') this.multipart = undefined;
    if (name === 'File' && head.includes(':')) {
      const colon = head.indexOf(':');
      this.place(parseArguments(head.slice(command.length, colon)), [payload.toString('latin1', colon + 1)]);
    } else if (name === 'MultipartFile') {
      this.multipart = { given: parseArguments(head.slice(command.length)), parts: [], length: 0 };
    } else if (name === 'FilePart' && multipart) {
      multipart.parts.push(payload.toString('latin1', command.length));
      multipart.length += payload.length + PART_OVERHEAD;
      if (multipart.length > (MAX_IMAGE.bytes * 4) / 3) this.multipart = undefined;
    } else if (command === 'FileEnd' && multipart) {
      this.place(multipart.given, multipart.parts);
    }
  }

  private place(given: Arguments, base64: readonly string[]): void {
    const { gallery } = this;
    if (given.get('inline') !== '1') throw new ImageError('EINVAL', 'files are not downloaded');
    // Parts may be cut from one encoding, or each have its own padding.
    const encodings = base64.join('').split(/=+/);
    const image = this.files.open(Buffer.concat(encodings.map((text) => Buffer.from(text, 'base64'))));
    const target = wholeOf(this.sizeFor(image, given));
    const placement = gallery.placementOf(image, { source: wholeOf(image), target, z: 0, isErasable: true });
    const { x } = gallery.surface.cursor;
    if (given.get('doNotMoveCursor') === '1') {
      gallery.layInPlace(placement, (old) => old.placement.isErasable);
    } else {
      gallery.layAndDescend(placement, (old) => old.placement.isErasable);
      gallery.surface.moveToColumn(x + placement.grid.width);
    }
    gallery.sweep();
    gallery.store.show(gallery.store.add(image, NAMELESS), { placement, id: 0, isVirtual: false });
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
