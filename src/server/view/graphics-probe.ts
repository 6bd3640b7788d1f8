/** What the probe asks about images, and what it makes of the answers. */

import { clamp, type Size } from '../../core/rect';
import { type Answer, SENTINEL } from '../../input/awaited';

export interface GraphicsFindings {
  /** DA1's first number: a level from 61 up, or a model of the VT100 family. */
  readonly level: number;
  readonly sixel: boolean;
  readonly kitty: boolean;
  /** The colours that a sixel may have. */
  readonly colors: number;
  /** The text area in pixels, by XTSMGRAPHICS. */
  readonly area: Size | undefined;
}

export const NO_GRAPHICS: GraphicsFindings = {
  level: 0,
  sixel: false,
  kitty: false,
  colors: 256,
  area: undefined,
};

/** From this level up, the rest of DA1 lists features. Below it, a 4 means something else. */
const FIRST_LEVEL = 61;
const VT220 = 62;
const SIXEL_FEATURE = 4;
/** xterm gives this in place of a longer side. */
const CAPPED_SIDE = 1000;
const MAX_CELL_SIDE = 256;

/**
 * The queries that are safe to send. tmux and GNU screen, which say that they are a VT100, would take kitty's for
 * a title, and some terminals without sixel take XTSMGRAPHICS for a scroll. Level 61 is no reason to send kitty's:
 * Windows Terminal and VTE, which have that level, skip it unanswered.
 */
export function graphicsQueries(
  { level, sixel }: GraphicsFindings,
  hasKittyKeyboard: boolean,
): [string, string][] {
  const queries: [string, string][] = [];
  if (level >= VT220 || hasKittyKeyboard)
    queries.push(['kitty-graphics', '\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\']);
  if (sixel) queries.push(['sixel 1', '\x1b[?1;1;0S'], ['sixel 2', '\x1b[?2;1;0S']);
  return queries;
}

export function withAnswer(graphics: GraphicsFindings, { topic, value }: Answer): GraphicsFindings {
  const [first = 0, ...rest] = value.split(';').map(Number);
  const [width = 0, height = 0] = rest;
  if (topic === SENTINEL.topic)
    return { ...graphics, level: first, sixel: first >= FIRST_LEVEL && rest.includes(SIXEL_FEATURE) };
  if (topic === 'kitty-graphics') return { ...graphics, kitty: value === 'OK' };
  // XTSMGRAPHICS answers with a status, of which 0 is success.
  if (first !== 0 || width === 0) return graphics;
  if (topic === 'sixel 1') return { ...graphics, colors: clamp(width, 2, NO_GRAPHICS.colors) };
  const isTrue = topic === 'sixel 2' && width !== CAPPED_SIDE && height !== CAPPED_SIDE;
  return isTrue ? { ...graphics, area: { width, height } } : graphics;
}

export const isCellSize = ({ width, height }: Size): boolean =>
  Math.min(width, height) >= 1 && Math.max(width, height) <= MAX_CELL_SIDE;

/** Rounding down drops a terminal's padding. */
export function cellOf(pixels: Size | undefined, cells: Size): Size | undefined {
  const cell = pixels && {
    width: Math.floor(pixels.width / cells.width),
    height: Math.floor(pixels.height / cells.height),
  };
  return cell && isCellSize(cell) ? cell : undefined;
}
