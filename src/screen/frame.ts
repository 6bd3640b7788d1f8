import { type Point, type Size } from '../core/rect';
import { type Picture } from './picture';
import { blankRow, type Row } from './row';

/** A picture of a screen. A row that has not changed keeps its identity from frame to frame. */
export interface Frame {
  readonly size: Size;
  readonly rows: readonly Row[];
  /** Absent while the cursor is hidden. */
  readonly cursor: Point | undefined;
  /** Each is one row high. */
  readonly pictures?: readonly Picture[];
}

/** A screen just after a reset. */
export function blankFrame(size: Size): Frame {
  return { size, rows: new Array<Row>(size.height).fill(blankRow(size.width)), cursor: { x: 0, y: 0 } };
}
