/** Moving and resizing on a screen. Every bound on the window is enforced here. */

import { MAX_SCREEN, MIN_WINDOW } from '../constants';
import { clamp, type Point, Rect, type Size } from './rect';

/** Which side a resize pulls on each axis: -1 left or top, 1 right or bottom, 0 neither. */
export interface Edges {
  readonly x: -1 | 0 | 1;
  readonly y: -1 | 0 | 1;
}

export type Part =
  { readonly kind: 'outside' | 'inside' | 'title' } | { readonly kind: 'border'; readonly edges: Edges };

export function partAt(rect: Rect, at: Point): Part {
  if (!rect.contains(at)) return { kind: 'outside' };
  const x = at.x === rect.x ? -1 : at.x === rect.right ? 1 : 0;
  const y = at.y === rect.y ? -1 : at.y === rect.bottom ? 1 : 0;
  if (x === 0 && y === 0) return { kind: 'inside' };
  return x === 0 && y === -1 ? { kind: 'title' } : { kind: 'border', edges: { x, y } };
}

/** The part of a terminal that ftoggle uses: at most MAX_SCREEN. */
export function boundScreen({ width, height }: Size): Size {
  return { width: Math.min(width, MAX_SCREEN.width), height: Math.min(height, MAX_SCREEN.height) };
}

/** The nearest allowed size. On a screen smaller than the minimum, the screen's size wins. */
export function boundSize(size: Size, screen: Size): Size {
  return {
    width: Math.min(Math.max(size.width, MIN_WINDOW.width), screen.width),
    height: Math.min(Math.max(size.height, MIN_WINDOW.height), screen.height),
  };
}

export function moveBy(rect: Rect, by: Point, screen: Size): Rect {
  return Rect.of(
    clamp(rect.x + by.x, 0, screen.width - rect.width),
    clamp(rect.y + by.y, 0, screen.height - rect.height),
    rect.width,
    rect.height,
  );
}

/** Pulls `edges`; the opposite sides stay still. */
export function resizeBy(rect: Rect, edges: Edges, by: Point, screen: Size): Rect {
  const least = boundSize(MIN_WINDOW, screen);
  const [x, width] = pull(rect.x, rect.width, edges.x, by.x, least.width, screen.width);
  const [y, height] = pull(rect.y, rect.height, edges.y, by.y, least.height, screen.height);
  return Rect.of(x, y, width, height);
}

function pull(
  start: number,
  length: number,
  edge: Edges['x'],
  by: number,
  least: number,
  total: number,
): [start: number, length: number] {
  const end = start + length;
  const pulled = clamp(length + edge * by, least, edge === -1 ? end : total - start);
  return [edge === -1 ? end - pulled : start, pulled];
}
