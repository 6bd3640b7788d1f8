/** What the image protocols need of a screen. The public interface can neither move the cursor nor write a cell. */

import { type Point, type Size } from '../../core/rect';
import { type Strip } from '../../screen/picture';
import { Color, Content, WORDS } from '../../screen/row';
import { blankCells, lineAt, rowOf, setStrips } from './cells';
import { type Core } from './core';
import { type ImageReceiver } from './streams';
import { hasStrips } from './strips';

export class Surface {
  constructor(
    private readonly core: Core,
    readonly receiver: ImageReceiver,
  ) {}

  get size(): Size {
    return { width: this.core._bufferService.cols, height: this.core._bufferService.rows };
  }

  get cursor(): Point {
    const { x, y } = this.core.buffers.active;
    return { x: Math.min(x, this.size.width - 1), y };
  }

  /** A column past the last leaves a wrap pending. */
  moveToColumn(x: number): void {
    this.core.buffers.active.x = Math.min(x, this.size.width);
  }

  /** Moves the cursor down, and scrolls if it must. */
  nextRow(): void {
    const screen = this.core.buffers.active;
    const { x } = screen;
    this.core._inputHandler.lineFeed();
    screen.x = x;
  }

  stripsAt(y: number, screen: 'active' | 'normal' = 'active'): readonly Strip[] {
    const line = lineAt(this.core.buffers[screen], y);
    return hasStrips(line) ? (rowOf(line, this.size.width).strips ?? []) : [];
  }

  /** Gives row `y` these images. The text in the columns of `covering` goes, and its background stays. */
  setStrips(y: number, strips: readonly Strip[], covering: Pick<Strip, 'from' | 'to'> | undefined): void {
    const line = lineAt(this.core.buffers.active, y);
    const cells = line._data;
    if (covering) {
      const from =
        cells[covering.from * WORDS] === Content.Tail ? Math.max(0, covering.from - 1) : covering.from;
      const to = cells[covering.to * WORDS] === Content.Tail ? covering.to + 1 : covering.to;
      for (let x = from; x < Math.min(to, line.length); x++)
        blankCells(cells, x, x + 1, cells[x * WORDS + 2]! & Color.Mask);
    }
    setStrips(line, strips);
  }
}
