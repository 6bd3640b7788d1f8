/**
 * Cells as bytes, for the scrollback. A narrow ASCII character is its own byte and any other takes three.
 * A change of pen is a tag and its value. Each packed row starts and ends with a plain pen.
 */

import { MAX_CLUSTER_LENGTH } from '../constants';
import { Bg, Content, type Extra, type Link, type Row, WORDS } from '../screen/row';

const enum Tag {
  /** Followed by a word. */
  Foreground = 1,
  Background,
  /** Followed by the underline's word, and a word that is 0 or one more than an index into `links`. */
  Extended,
  /** Followed by a byte each for the width and the length, then by UTF-16. */
  Cluster,
  FirstAscii = 0x20,
  /** With WIDE and the top five bits of a code point. Its other sixteen follow. */
  Character = 0x80,
}

const WIDE = 0x20;

const BYTES = { pen: 5, extended: 9, clusterHead: 3, character: 3 } as const;

/** The most that a cell can take. A row takes no more than one cell beyond its own. */
export const MAX_CELL_BYTES = 2 * BYTES.pen + BYTES.extended + BYTES.clusterHead + 4 * MAX_CLUSTER_LENGTH;

export interface Packed {
  readonly data: DataView;
  readonly links: Link[];
}

function packPen(data: DataView, at: number, tag: Tag, word: number): number {
  data.setUint8(at, tag);
  data.setInt32(at + 1, word, true);
  return at + BYTES.pen;
}

function packExtended({ data, links }: Packed, at: number, { underline, link }: Extra): number {
  if (link && link !== links.at(-1)) links.push(link);
  data.setUint8(at, Tag.Extended);
  data.setUint32(at + 1, underline, true);
  data.setUint32(at + 5, link ? links.length : 0, true);
  return at + BYTES.extended;
}

function packCluster(data: DataView, at: number, text: string, width: number): number {
  data.setUint8(at, Tag.Cluster);
  data.setUint8(at + 1, width);
  data.setUint8(at + 2, text.length);
  for (let index = 0; index < text.length; index++)
    data.setUint16(at + BYTES.clusterHead + 2 * index, text.charCodeAt(index), true);
  return at + BYTES.clusterHead + 2 * text.length;
}

/** Packs a row's first `count` cells at `start`, and returns where they end. Empty cells become spaces. */
export function pack(packed: Packed, start: number, { cells, extras }: Row, count: number): number {
  const { data } = packed;
  let at = start;
  let fg = 0;
  let bg = 0;
  let extended: Extra | undefined;
  for (let x = 0, word = 0; x < count; x++, word += WORDS) {
    const content = cells[word]!;
    if (content === Content.Tail) continue;
    if ((cells[word + 1]! | 0) !== fg) {
      fg = cells[word + 1]! | 0;
      at = packPen(data, at, Tag.Foreground, fg);
    }
    if ((cells[word + 2]! | 0) !== bg) {
      bg = cells[word + 2]! | 0;
      at = packPen(data, at, Tag.Background, bg);
    }
    if (bg & Bg.Extended) {
      const extra = extras[x];
      if (extra && (extra.underline !== extended?.underline || extra.link !== extended.link))
        at = packExtended(packed, at, extra);
      extended = extra;
    }
    if (content < Content.Empty + Tag.Character) {
      data.setUint8(at++, content & Content.CodePoint || Tag.FirstAscii);
    } else if (content & Content.Cluster) {
      at = packCluster(data, at, extras[x]!.text, content >> Content.WidthShift);
    } else {
      const wide = content >> Content.WidthShift === 2 ? WIDE : 0;
      data.setUint8(at, Tag.Character | wide | ((content & Content.CodePoint) >> 16));
      data.setUint16(at + 1, content, true);
      at += BYTES.character;
    }
  }
  if (fg !== 0) at = packPen(data, at, Tag.Foreground, 0);
  return bg === 0 ? at : packPen(data, at, Tag.Background, 0);
}

function sizeAt(data: DataView, at: number): number {
  const tag = data.getUint8(at);
  if (tag >= Tag.FirstAscii) return tag >= Tag.Character ? BYTES.character : 1;
  if (tag === Tag.Cluster) return BYTES.clusterHead + 2 * data.getUint8(at + 2);
  return tag === Tag.Extended ? BYTES.extended : BYTES.pen;
}

/** How many cells the item at `at` fills: none for a change of pen. */
function widthAt(data: DataView, at: number): number {
  const tag = data.getUint8(at);
  if (tag >= Tag.FirstAscii) return tag >= Tag.Character && tag & WIDE ? 2 : 1;
  return tag === Tag.Cluster ? data.getUint8(at + 1) : 0;
}

/** Wraps the cells between two bytes at `width`, and gives the cell that starts each row. */
export function rowStarts(data: DataView, from: number, to: number, width: number): number[] {
  const starts = [0];
  let cell = 0;
  let limit = width;
  for (let at = from; at < to; at += sizeAt(data, at)) {
    const next = cell + widthAt(data, at);
    if (next > limit) {
      starts.push(cell);
      limit = cell + width;
    }
    cell = next;
  }
  return starts;
}

function clusterAt(data: DataView, at: number): string {
  const unitAt = (_: unknown, index: number): number =>
    data.getUint16(at + BYTES.clusterHead + 2 * index, true);
  return String.fromCharCode(...Array.from({ length: data.getUint8(at + 2) }, unitAt));
}

function codePointAt(data: DataView, at: number): number {
  const tag = data.getUint8(at);
  return tag < Tag.Character ? tag : ((tag & (WIDE - 1)) << 16) | data.getUint16(at + 1, true);
}

/** Unpacks the cells between two bytes into `row`, which has room for them all. */
export function unpack({ data, links }: Packed, from: number, to: number, { cells, extras }: Row): void {
  let x = 0;
  let fg = 0;
  let bg = 0;
  let extended: Extra = { text: '', underline: 0, link: undefined };
  for (let at = from; at < to; at += sizeAt(data, at)) {
    const tag = data.getUint8(at);
    if (tag === Tag.Foreground) fg = data.getInt32(at + 1, true);
    else if (tag === Tag.Background) bg = data.getInt32(at + 1, true);
    else if (tag === Tag.Extended) {
      const link = links[data.getUint32(at + 5, true) - 1];
      extended = { text: '', underline: data.getUint32(at + 1, true), link };
    }
    const width = widthAt(data, at);
    for (let half = 0; half < width; half++) {
      cells[(x + half) * WORDS] = Content.Tail;
      cells[(x + half) * WORDS + 1] = fg;
      cells[(x + half) * WORDS + 2] = bg;
      if (bg & Bg.Extended) extras[x + half] = extended;
    }
    if (width === 0) continue;
    const isCluster = tag === Tag.Cluster;
    cells[x * WORDS] = (isCluster ? Content.Cluster : codePointAt(data, at)) | (width << Content.WidthShift);
    if (isCluster) extras[x] = { underline: 0, link: undefined, ...extras[x], text: clusterAt(data, at) };
    x += width;
  }
}
