/** Cuts output into pieces that each take little time to parse, whatever they ask for. */

/** Other sequences ask for at most a screenful of work, and this many bytes hold few enough of them. */
const MAX_PIECE = 2048;
/**
 * In latin1. A piece ends with the end of a string, since an image may have to be finished before what follows is
 * printed. Or it ends before what is costly: a DCS, OSC or APC, which may be a whole image, RIS, and a long repeat
 * of a character or a sixel. The 8-bit controls are in UTF-8.
 */
const BOUNDARY = /\x1b[\\P\]_c]|\xc2[\x9c\x90\x9d\x9f]|\x1b\[\d{3,}b|!\d{4}/g;
const STRING_ENDS = ['\x1b\\', '\xc2\x9c'];

/** Where the piece that begins at `start` ends. `output` is latin1. */
export function pieceEnd(output: string, start: number): number {
  const text = output.slice(start, start + MAX_PIECE);
  BOUNDARY.lastIndex = 0;
  for (let found = BOUNDARY.exec(text); found; found = BOUNDARY.exec(text)) {
    if (STRING_ENDS.includes(found[0])) return start + BOUNDARY.lastIndex;
    if (found.index > 0) return start + found.index;
  }
  return start + text.length;
}
