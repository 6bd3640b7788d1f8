/** A cell, counted from 0 at the top left. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** `low` wins when the bounds cross or `value` is NaN. */
export function clamp(value: number, low: number, high: number): number {
  return value > low ? Math.max(low, Math.min(value, high)) : low;
}

export function samePoint(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

const whole = (value: number, least: number): number =>
  clamp(Math.floor(value), least, Number.MAX_SAFE_INTEGER);

/** Whole cells, never left of or above the origin, never empty. */
export class Rect implements Point, Size {
  private constructor(
    readonly x: number,
    readonly y: number,
    readonly width: number,
    readonly height: number,
  ) {
    Object.freeze(this);
  }

  /** Rounds down, and clamps any value that would make the rectangle invalid. */
  static of(x: number, y: number, width: number, height: number): Rect {
    return new Rect(whole(x, 0), whole(y, 0), whole(width, 1), whole(height, 1));
  }

  /** The last column. */
  get right(): number {
    return this.x + this.width - 1;
  }

  /** The last row. */
  get bottom(): number {
    return this.y + this.height - 1;
  }

  /** What a one-cell border encloses. */
  get inner(): Rect {
    return Rect.of(this.x + 1, this.y + 1, this.width - 2, this.height - 2);
  }

  contains({ x, y }: Point): boolean {
    return x >= this.x && x <= this.right && y >= this.y && y <= this.bottom;
  }

  /** The nearest cell inside, counted from this rectangle's own corner. */
  local({ x, y }: Point): Point {
    return { x: clamp(x - this.x, 0, this.width - 1), y: clamp(y - this.y, 0, this.height - 1) };
  }

  equals(other: Rect): boolean {
    return samePoint(this, other) && sameSize(this, other);
  }
}
