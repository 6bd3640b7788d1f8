/** Cuts output into pieces that each take little time to parse, whatever they ask for. */

/** Most sequences ask for at most a screenful of work, and this many bytes hold few of them. */
const MAX_PIECE = 512;
/**
 * In latin1: RIS, a long REP, and the start of a DCS, OSC or APC, which may be a whole image. The last three also
 * have an 8-bit form, here in UTF-8.
 */
const COSTLY = /\x1b(?:c|\[\d{3,}b|[P\]_])|\xc2[\x90\x9d\x9f]/;
const STRING_END = /\x1b\\|\xc2\x9c/;
const STRING_END_LENGTH = 2;

/**
 * Where the piece that begins at `start` ends. It has one costly sequence at most, and nothing after a string: an
 * image may have to be finished before what follows it is printed.
 */
export function pieceEnd(data: Buffer, start: number): number {
  const text = data.toString('latin1', start, start + MAX_PIECE);
  const costly = text.slice(1).search(COSTLY);
  const length = costly < 0 ? text.length : 1 + costly;
  const stringEnd = text.slice(0, length).search(STRING_END);
  return start + (stringEnd < 0 ? length : stringEnd + STRING_END_LENGTH);
}
