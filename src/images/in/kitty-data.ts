/** Makes a file to decode of the data of a kitty transmission. */

import { closeSync, constants, fstatSync, openSync, readSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { MAX_IMAGE } from '../../constants';
import { ifPresent } from '../../system/attempt';
import { checkSize, ImageError } from '../image';
import { CHANNELS, type ImageFile, readDeflatedHeader, readHeader } from './headers';
import { type Keys } from './kitty-command';

const enum Format {
  Rgb = 24,
  Rgba = 32,
  Png = 100,
}

/** Reading a file here can have effects, or never end. */
const SPECIAL_FILES = /^\/(proc|sys|dev)\//;
/** Linux's PATH_MAX. */
const MAX_PATH_BYTES = 4096;
const TEMPORARY_NAME = 'tty-graphics-protocol';
const TEMPORARY_FOLDERS = ['/tmp', '/var/tmp', '/dev/shm', tmpdir()];

const isTemporary = (path: string): boolean =>
  path.includes(TEMPORARY_NAME) && TEMPORARY_FOLDERS.some((folder) => path.startsWith(`${folder}/`));

/** Without O_NONBLOCK, a FIFO that was put in the file's place would hang the open. */
const OPEN_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY | constants.O_NOFOLLOW;
const STEP_BYTES = 2 * 1024 ** 2;

/** It yields after each step but the last. */
function* readPart(path: string, { S: size, O: offset }: Keys): Generator<undefined, Buffer | undefined> {
  const fd = ifPresent(() => openSync(path, OPEN_FLAGS));
  if (fd === undefined) return undefined;
  try {
    const stat = fstatSync(fd);
    const length = Math.min(size || Infinity, stat.size - offset);
    if (!stat.isFile() || length <= 0 || length > MAX_IMAGE.bytes) return undefined;
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let at = 0; at < length; at += STEP_BYTES) {
      if (at > 0) yield;
      const wanted = Math.min(STEP_BYTES, length - at);
      if (ifPresent(() => readSync(fd, bytes, at, wanted, offset + at)) !== wanted) return undefined;
    }
    return bytes;
  } finally {
    closeSync(fd);
  }
}

/** Every failure has the same words, so that a program on another machine learns nothing of this one's files. */
function* readFile(payload: Buffer, keys: Keys): Generator<undefined, Buffer> {
  const name = payload.length < MAX_PATH_BYTES ? payload.toString() : '';
  const path =
    name.startsWith('/') && !name.includes('\0') ? ifPresent(() => realpathSync.native(name)) : undefined;
  const mayDelete = path !== undefined && keys.t === 't' && isTemporary(path);
  const isAllowed = path !== undefined && (mayDelete || !SPECIAL_FILES.test(path));
  const isRegular = isAllowed && ifPresent(() => statSync(path).isFile());
  const bytes = isRegular ? yield* readPart(path, keys) : undefined;
  if (isRegular && mayDelete) ifPresent(() => rmSync(path));
  if (!bytes) throw new ImageError('EBADF', 'the file cannot be used');
  return bytes;
}

/** Throws an ImageError if the keys alone rule the image out. */
export function checkTransmission({ f, s, v, t, o }: Keys): void {
  if (![0, Format.Rgb, Format.Rgba, Format.Png].includes(f)) throw new ImageError('EINVAL', 'unknown format');
  if (!'dft'.includes(t)) throw new ImageError('EINVAL', 'only direct and file transfer are supported');
  if (o !== '' && o !== 'z') throw new ImageError('EINVAL', 'unknown compression');
  if (f !== Format.Png) checkSize({ width: s, height: v });
}

/** It yields while it reads a large file, and throws an ImageError. */
export function* fileOf(keys: Keys, payload: Buffer): Generator<undefined, ImageFile> {
  const { s: width, v: height } = keys;
  const bytes = keys.t === 'd' ? payload : yield* readFile(payload, keys);
  const isDeflated = keys.o === 'z';
  if (keys.f === Format.Png) return isDeflated ? readDeflatedHeader(bytes) : readHeader(bytes);
  const format = keys.f === Format.Rgb ? 'rgb' : 'rgba';
  const size = CHANNELS[format] * width * height;
  if (!isDeflated && bytes.length < size)
    throw new ImageError('ENODATA', `${bytes.length} bytes are too few, of ${size}`);
  return { format, bytes, width, height, isDeflated, isSlow: false };
}
