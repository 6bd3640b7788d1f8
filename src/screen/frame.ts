import { type Point, type Size } from '../core/rect';
import { type Row } from './row';

/** A picture of a screen. A row that has not changed keeps its identity from frame to frame. */
export interface Frame {
  readonly size: Size;
  readonly rows: readonly Row[];
  /** Absent while the cursor is hidden. */
  readonly cursor: Point | undefined;
}
