/** The geometry the user wants, kept apart from what fits on the present screen. */

import { boundSize } from './geometry';
import { type Point, Rect, type Size } from './rect';

export interface Extent {
  readonly unit: 'cells' | 'percent';
  readonly value: number;
}

/** Where the window sits in the space it leaves free: 0 left or top, 1 right or bottom. */
export type Alignment = Point;

export interface Placement {
  readonly width: Extent;
  readonly height: Extent;
  readonly position: Alignment;
}

export const POSITIONS = {
  center: { x: 0.5, y: 0.5 },
  top: { x: 0.5, y: 0 },
  bottom: { x: 0.5, y: 1 },
  left: { x: 0, y: 0.5 },
  right: { x: 1, y: 0.5 },
  'top-left': { x: 0, y: 0 },
  'top-right': { x: 1, y: 0 },
  'bottom-left': { x: 0, y: 1 },
  'bottom-right': { x: 1, y: 1 },
} as const satisfies Record<string, Alignment>;

export type PositionName = keyof typeof POSITIONS;

/** Rounds down. The 1e-6 makes cells → proportion → cells exact despite floating point. */
const toCells = (value: number): number => Math.floor(value + 1e-6);

const measure = ({ unit, value }: Extent, total: number): number =>
  unit === 'cells' ? value : toCells((total * value) / 100);

export function fit(wanted: Placement, screen: Size): Rect {
  const { width, height } = boundSize(
    { width: measure(wanted.width, screen.width), height: measure(wanted.height, screen.height) },
    screen,
  );
  const x = toCells((screen.width - width) * wanted.position.x);
  const y = toCells((screen.height - height) * wanted.position.y);
  return Rect.of(x, y, width, height);
}

/** The placement that fits to `rect`, keeping every part of `wanted` that already does. */
export function placeAt(wanted: Placement, rect: Rect, screen: Size): Placement {
  const fitted = fit(wanted, screen);
  const extent = (side: keyof Size): Extent =>
    rect[side] === fitted[side]
      ? wanted[side]
      : { unit: 'percent', value: (100 * rect[side]) / screen[side] };
  const align = (axis: keyof Point, side: keyof Size): number => {
    const free = screen[side] - rect[side];
    const kept = wanted.position[axis];
    return toCells(free * kept) === rect[axis] ? kept : rect[axis] / free;
  };
  return {
    width: extent('width'),
    height: extent('height'),
    position: { x: align('x', 'width'), y: align('y', 'height') },
  };
}
