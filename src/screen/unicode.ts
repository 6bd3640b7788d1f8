/** How many cells a character takes, and which characters share a cell (after UAX #11 and UAX #29). */

import { eastAsianWidth } from 'get-east-asian-width';

/** A character's class. Never 0, which marks a code point as not yet looked up. */
export const enum Class {
  Narrow = 1,
  Wide,
  NarrowPictograph,
  WidePictograph,
  /** From here on, a character may join the one before it. */
  Mark,
  Joiner,
  EmojiSelector,
  SkinTone,
  Flag,
}

/** Cf also holds the soft hyphen and the Arabic number signs, which are visible. */
const ZERO_WIDTH = /(?![\u00ad\u0600-\u0605\u06dd\u08e2])[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff\ud7b0-\ud7ff]/u;
const PICTOGRAPH = /\p{Extended_Pictographic}/u;

/** Untouched pages of this table cost no memory. */
const classes = new Uint8Array(0x110000);

function classify(code: number): Class {
  // Boxes and blocks, which every window's border has. Its first frame need not wait for the patterns to compile.
  if (code >= 0x2500 && code <= 0x259f) return Class.Narrow;
  if (code === 0x200d) return Class.Joiner;
  if (code === 0xfe0f) return Class.EmojiSelector;
  if (code >= 0x1f3fb && code <= 0x1f3ff) return Class.SkinTone;
  if (code >= 0x1f1e6 && code <= 0x1f1ff) return Class.Flag;
  const char = String.fromCodePoint(code);
  if (ZERO_WIDTH.test(char)) return Class.Mark;
  const wide = eastAsianWidth(code) === 2;
  if (PICTOGRAPH.test(char)) return wide ? Class.WidePictograph : Class.NarrowPictograph;
  return wide ? Class.Wide : Class.Narrow;
}

export function classOf(code: number): Class {
  if (code < 0x7f) return Class.Narrow;
  classes[code] ||= classify(code);
  return classes[code];
}

export function isZeroWidth(code: number): boolean {
  const kind = classOf(code);
  return kind >= Class.Mark && kind <= Class.EmojiSelector;
}

/** A cluster so far, packed as xterm.js expects of a Unicode provider. 0 is no cluster. */
export const enum Cluster {
  Joined = 1,
  Narrow = 1 << 1,
  Wide = 2 << 1,
  WidthMask = Narrow | Wide,
  Pictograph = 1 << 3,
  AfterJoiner = 1 << 4,
  HalfFlag = 1 << 5,
  /** A digit, `#` or `*`, which an emoji selector makes a keycap. */
  Keycap = 1 << 6,
}

export function clusterWidth(cluster: number): 0 | 1 | 2 {
  return ((cluster & Cluster.WidthMask) >> 1) as 0 | 1 | 2;
}

/** The cluster that a character of `Class.Narrow` starts. */
function narrowCluster(code: number): number {
  const isKey = (code >= 0x30 && code <= 0x39) || code === 0x23 || code === 0x2a;
  return isKey ? Cluster.Narrow | Cluster.Keycap : Cluster.Narrow;
}

/** The cluster that `code` ends up in: `before` grown, with `Joined` set, or a new one. */
export function advance(code: number, before: number): number {
  const kind = classOf(code);
  const grown = (before & (Cluster.WidthMask | Cluster.Pictograph)) | Cluster.Joined;
  const emoji = Cluster.Wide | Cluster.Pictograph;
  switch (kind) {
    case Class.Narrow:
      return narrowCluster(code);
    case Class.Wide:
      return Cluster.Wide;
    case Class.NarrowPictograph:
    case Class.WidePictograph:
      if (before & Cluster.AfterJoiner) return emoji | Cluster.Joined;
      return kind === Class.WidePictograph ? emoji : Cluster.Narrow | Cluster.Pictograph;
    case Class.Mark:
      return grown;
    case Class.Joiner:
      return before & Cluster.Pictograph ? grown | Cluster.AfterJoiner : grown;
    case Class.EmojiSelector:
      return before & (Cluster.Pictograph | Cluster.Keycap) ? emoji | Cluster.Joined : grown;
    case Class.SkinTone:
      return before & Cluster.Pictograph ? emoji | Cluster.Joined : Cluster.Wide;
    case Class.Flag:
      return before & Cluster.HalfFlag ? Cluster.Wide | Cluster.Joined : Cluster.Narrow | Cluster.HalfFlag;
  }
}

export interface Glyph {
  readonly text: string;
  readonly width: 1 | 2;
}

/** Splits text into what each cell shows. Control characters are dropped. */
export function glyphs(text: string): Glyph[] {
  const result: Glyph[] = [];
  let cluster = 0;
  for (const char of text.replace(/\p{Cc}/gu, '')) {
    cluster = advance(char.codePointAt(0)!, cluster);
    const before = cluster & Cluster.Joined ? (result.pop()?.text ?? ' ') : '';
    result.push({ text: before + char, width: clusterWidth(cluster) === 2 ? 2 : 1 });
  }
  return result;
}

/** Whether every terminal gives this code point the width that `advance` does. */
export function hasAgreedWidth(code: number): boolean {
  return (
    code < 0x300 ||
    (code >= 0x2500 && code <= 0x25fc) || // Boxes, blocks and shapes.
    (code >= 0x4e00 && code <= 0x9fff) || // Han.
    (code >= 0x3041 && code <= 0x30ff) || // Kana.
    (code >= 0xac00 && code <= 0xd7a3) || // Hangul.
    (code >= 0x391 && code <= 0x482) || // Greek and Cyrillic.
    (code >= 0x2800 && code <= 0x28ff) // Braille.
  );
}
