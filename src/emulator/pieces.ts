/** Cuts output into pieces that each take little time to parse, whatever they ask for. */

/** A sequence without a string asks for at most a screenful of work, and this many bytes hold few of them. */
const MAX_PIECE = 512;
/** DCS, OSC or APC, in latin1: by ESC, or as an 8-bit control in UTF-8. Any may be a whole image. */
const STRING_START = /\x1b[P\]_]|\xc2[\x90\x9d\x9f]/;

/** Where the piece that begins at `start` ends: before the next string, if one is near. */
export function pieceEnd(data: Buffer, start: number): number {
  const end = Math.min(start + MAX_PIECE, data.length);
  const string = data.toString('latin1', start + 1, end).search(STRING_START);
  return string < 0 ? end : start + 1 + string;
}
