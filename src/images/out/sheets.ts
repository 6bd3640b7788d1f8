import { Rect, type Size } from '../../core/rect';
import { type Area, type Bitmap, type ImagePlacement, type Picture, type Work } from '../../screen/picture';
import { steadyTime } from '../../system/pacer';
import { renderTiles } from './scale';

/** Tiles of a placement, drawn for one size of cell. */
export interface Sheet {
  readonly bitmap: Bitmap;
  readonly tiles: Rect;
  /** The whole image, as it came. */
  readonly original: Bitmap;
}

/** A placement up to this size is drawn whole, so that scrolling it needs no new sheet. */
const WHOLE_PIXELS = 2_500_000;
/** The most pixels that one frame's sheets may have. Pictures past that are left out. */
const MAX_PIXELS = 40_000_000;
/** A frame starts no new sheet after this long or this many pixels, so that its text does not wait for many. */
const FRAME = { ms: 40, pixels: 1_000_000 };

const covers = (outer: Rect, inner: Rect): boolean =>
  outer.contains(inner) && outer.contains({ x: inner.right, y: inner.bottom });

function boundsOf(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return Rect.of(x, y, Math.max(a.right, b.right) - x + 1, Math.max(a.bottom, b.bottom) - y + 1);
}

/** The sheets of the placements in view, for one size of cell. */
export class Sheets {
  private sheets = new Map<ImagePlacement, Sheet>();

  /** `postponed` is called when a frame had no time for some, and another is needed. */
  constructor(
    readonly cell: Size,
    private readonly postponed: () => void,
  ) {}

  /** Keeps the sheets for these pictures alone, and makes those that are missing. Returns the pictures that have one. */
  *prepare(pictures: readonly Picture[]): Work<Picture[]> {
    const { cell, sheets: before } = this;
    const byPlacement = new Map<ImagePlacement, Picture[]>();
    for (const picture of pictures) {
      if (!byPlacement.has(picture.placement)) byPlacement.set(picture.placement, []);
      byPlacement.get(picture.placement)!.push(picture);
    }
    const deadline = steadyTime() + FRAME.ms;
    let pixels = 0;
    let newPixels = 0;
    this.sheets = new Map();
    for (const [placement, parts] of [...byPlacement].reverse()) {
      const needed = parts.map(({ tiles }) => tiles).reduce(boundsOf);
      const whole = Rect.of(0, 0, placement.grid.width, placement.grid.height);
      const pixelsOf = ({ width, height }: Rect): number => width * cell.width * height * cell.height;
      const tiles = pixelsOf(whole) <= WHOLE_PIXELS ? whole : needed;
      const old = before.get(placement);
      pixels += pixelsOf(tiles);
      if (pixels > MAX_PIXELS) break;
      if (old && covers(old.tiles, needed)) {
        this.sheets.set(placement, old);
      } else if (newPixels > FRAME.pixels || steadyTime() > deadline) {
        this.postponed();
      } else {
        yield* this.make(parts[0]!, tiles);
        if (this.sheets.has(placement)) newPixels += pixelsOf(tiles);
      }
    }
    return pictures.filter(({ placement }) => this.sheets.has(placement));
  }

  /** For a picture that `prepare` returned. */
  of({ placement }: Picture): Sheet {
    return this.sheets.get(placement)!;
  }

  /** The pixels of its sheet that a picture shows. */
  areaOf(picture: Picture): Area {
    const { width, height } = this.cell;
    const [{ tiles }, origin] = [picture, this.of(picture).tiles];
    const [x, y] = [(tiles.x - origin.x) * width, (tiles.y - origin.y) * height];
    return { x, y, width: tiles.width * width, height: tiles.height * height };
  }

  private *make({ image, placement }: Picture, tiles: Rect): Work<void> {
    const pixels = yield* image.loadInSteps();
    if (!pixels) return;
    const bitmap = yield* renderTiles(pixels, placement, tiles, this.cell);
    this.sheets.set(placement, { bitmap, tiles, original: pixels });
  }
}
