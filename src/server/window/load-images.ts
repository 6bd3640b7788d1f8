import type * as Images from '../../images/part';

export type ImagesPart = typeof Images;

/** Loads the decoders and encoders, which take time and memory that most windows never need. */
export function loadImages(): ImagesPart {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- An image must be placed before the next byte.
  return require('../../images/part') as ImagesPart;
}
