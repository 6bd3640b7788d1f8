/** Makes an image of the data of a kitty transmission. */

import { closeSync, constants, fstatSync, openSync, readSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { inflateSync } from 'node:zlib';
import { MAX_IMAGE } from '../../constants';
import { attempt, ifPresent } from '../../system/attempt';
import { type Gallery } from '../gallery';
import { bitmapOf, checkSize, ImageError, LazyImage } from '../image';
import { type FileDecoder } from './file-decoder';
import { type Keys } from './kitty-command';

const enum Format {
  Rgb = 24,
  Rgba = 32,
  Png = 100,
}

/** Reading a file here can have effects, or never end. */
const SPECIAL_FILES = /^\/(proc|sys|dev)\//;
const TEMPORARY_NAME = 'tty-graphics-protocol';
const TEMPORARY_FOLDERS = ['/tmp', '/var/tmp', '/dev/shm', tmpdir()];

const isTemporary = (path: string): boolean =>
  path.includes(TEMPORARY_NAME) && TEMPORARY_FOLDERS.some((folder) => path.startsWith(`${folder}/`));

function readPart(path: string, { S: size, O: offset }: Keys, gallery: Gallery): Buffer | undefined {
  // Without O_NONBLOCK, a FIFO that was put in the file's place would hang the open.
  const fd = openSync(
    path,
    constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY | constants.O_NOFOLLOW,
  );
  try {
    const stat = fstatSync(fd);
    const length = Math.min(size || Infinity, stat.size - offset);
    if (!stat.isFile() || length <= 0 || length > MAX_IMAGE.bytes) return undefined;
    gallery.spend(length / 4);
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(fd, bytes, 0, length, offset));
  } finally {
    closeSync(fd);
  }
}

/** Every failure has the same words, so that a program on another machine learns nothing of this one's files. */
function readFile(name: string, keys: Keys, gallery: Gallery): Buffer {
  const path = name.startsWith('/') && !name.includes('\0') ? ifPresent(() => realpathSync(name)) : undefined;
  const mayDelete = path !== undefined && keys.t === 't' && isTemporary(path);
  const isAllowed = path !== undefined && (mayDelete || !SPECIAL_FILES.test(path));
  const isRegular = isAllowed && ifPresent(() => statSync(path).isFile());
  const bytes = isRegular ? ifPresent(() => readPart(path, keys, gallery)) : undefined;
  if (isRegular && mayDelete) ifPresent(() => rmSync(path));
  if (!bytes) throw new ImageError('EBADF', 'the file cannot be used');
  return bytes;
}

function inflated(data: Buffer, most: number, gallery: Gallery): Buffer {
  // Deflate shrinks data about a thousand times at best.
  gallery.spend(Math.min(most, 1032 * data.length) / 4);
  const bytes = attempt('inflate an image', () => inflateSync(data, { maxOutputLength: most }));
  if (!bytes) throw new ImageError('EINVAL', 'the data does not inflate to the size of the image');
  return bytes;
}

/** Throws an ImageError if the keys alone rule the image out. */
export function checkTransmission({ f, s, v, t, o }: Keys): void {
  if (![0, Format.Rgb, Format.Rgba, Format.Png].includes(f)) throw new ImageError('EINVAL', 'unknown format');
  if (!'dft'.includes(t)) throw new ImageError('EINVAL', 'only direct and file transfer are supported');
  if (o !== '' && o !== 'z') throw new ImageError('EINVAL', 'unknown compression');
  if (f !== Format.Png) checkSize({ width: s, height: v });
}

/** Throws an ImageError. */
export function imageOf(keys: Keys, payload: Buffer, gallery: Gallery, files: FileDecoder): LazyImage {
  const { f: format, s: width, v: height } = keys;
  const channels = format === Format.Rgb ? 3 : 4;
  const size = format === Format.Png ? MAX_IMAGE.bytes : channels * width * height;
  const data = keys.t === 'd' ? payload : readFile(payload.toString(), keys, gallery);
  const bytes = keys.o === 'z' ? inflated(data, size, gallery) : data;
  if (format === Format.Png) return files.open(bytes);
  if (bytes.length < size) throw new ImageError('ENODATA', `${bytes.length} bytes are too few, of ${size}`);
  return new LazyImage({ width, height }, bytes.length, () => bitmapOf(bytes, { width, height }, channels));
}
