/** Stacks the window on its backdrop. */

import { type Point, type Rect, type Size } from '../core/rect';
import { type Frame } from './frame';
import { Bg, blankRow, copyRow, overlay, restyle, type Row, widthOf } from './row';

export interface Layers {
  readonly screen: Size;
  readonly backdrop: readonly Row[];
  readonly dimBackdrop: boolean;
  readonly window: Rect;
  /** The window's frame: as large as `window`, and opaque. */
  readonly chrome: readonly Row[];
  /** The program's rows. They are clipped to the border, since during a resize their size lags behind. */
  readonly content: readonly Row[];
  readonly cursor: Point | undefined;
}

export interface Composition {
  readonly layers: Layers;
  readonly frame: Frame;
}

/** Rows whose sources are as in `previous` are reused, which lets the diff skip them. */
export function compose(layers: Layers, previous: Composition | undefined): Composition {
  const { screen, window, cursor } = layers;
  const old = previous?.layers;
  const comparable = old?.screen.width === screen.width && old.dimBackdrop === layers.dimBackdrop;
  const rows: Row[] = [];
  for (let y = 0; y < screen.height; y++) {
    const chrome = layers.chrome[y - window.y];
    const unchanged =
      comparable &&
      old.backdrop[y] === layers.backdrop[y] &&
      old.chrome[y - old.window.y] === chrome &&
      (!chrome || (old.window.x === window.x && contentAt(old, y) === contentAt(layers, y)));
    rows.push((unchanged && previous?.frame.rows[y]) || composeRow(layers, y));
  }
  return { layers, frame: { size: screen, rows, cursor } };
}

function contentAt({ window, content }: Layers, y: number): Row | undefined {
  return y < window.bottom ? content[y - window.y - 1] : undefined;
}

function composeRow(layers: Layers, y: number): Row {
  const { window } = layers;
  const chrome = layers.chrome[y - window.y];
  if (!chrome) return backdropRow(layers, y);
  const row = copyRow(backdropRow(layers, y));
  const content = contentAt(layers, y);
  overlay(row, chrome, window.x, window.width);
  if (content) overlay(row, content, window.x + 1, window.width - 2);
  return row;
}

function backdropRow({ backdrop, screen, dimBackdrop }: Layers, y: number): Row {
  const source = backdrop[y];
  const fits = source !== undefined && widthOf(source) === screen.width;
  const row = fits ? source : blankRow(screen.width);
  if (source && !fits) overlay(row, source, 0, screen.width);
  return dimBackdrop && source ? restyle(row, ({ fg, bg }) => ({ fg, bg: bg | Bg.Dim })) : row;
}
