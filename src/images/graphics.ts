import { MAX_PICTURE_LAYERS } from '../constants';
import { Rect, type Size } from '../core/rect';
import { type Stream } from '../emulator/internals/streams';
import { type Surface } from '../emulator/internals/surface';
import { type Frame } from '../screen/frame';
import { byDepth, type ImagePlacement, type Picture, type Strip } from '../screen/picture';
import { Gallery } from './gallery';
import { FileDecoder } from './in/file-decoder';
import { ItermReader } from './in/iterm';
import { KittyReader } from './in/kitty';
import { resolvePlaceholders } from './in/placeholders';
import { beginSixel } from './in/sixel';

export interface GraphicsEvents {
  /** The size of a cell in pixels, as the program is told it. */
  cell(): Size;
  reply(bytes: string): void;
  /** An image that was being decoded can now be drawn. */
  decoded(): void;
}

function picturesOf({ placement, x, from, to, row, rows }: Strip, y: number, height: number): Picture[] {
  return Array.from({ length: Math.min(rows, height - y) }, (_, below) => ({
    placement,
    image: placement.image!,
    x: from,
    y: y + below,
    tiles: Rect.of(from - x, row + below, to - from, 1),
  }));
}

/** The highest placements that together cover no more than MAX_PICTURE_LAYERS screens. */
function topLayers(rows: readonly (readonly Strip[])[], screen: Size): Set<ImagePlacement> {
  const cells = new Map<ImagePlacement, number>();
  for (const [y, strips] of rows.entries()) {
    for (const { placement, from, to, rows: height } of strips) {
      const width = Math.max(1, Math.min(to, screen.width) - from);
      const area = width * Math.min(height, screen.height - y);
      if (placement.image) cells.set(placement, (cells.get(placement) ?? 0) + area);
    }
  }
  const kept = new Set<ImagePlacement>();
  let room = MAX_PICTURE_LAYERS * screen.width * screen.height;
  for (const placement of [...cells.keys()].sort(byDepth).reverse()) {
    room -= cells.get(placement)!;
    if (room < 0) break;
    kept.add(placement);
  }
  return kept;
}

/** A program's images: it reads all three protocols, and says where pictures are in a frame. Its readers may throw. */
export class Graphics {
  readonly gallery: Gallery;
  readonly kitty: KittyReader;
  private readonly iterm: ItermReader;

  constructor(surface: Surface, { cell, reply, decoded }: GraphicsEvents) {
    const files = new FileDecoder(decoded);
    this.gallery = new Gallery(surface, cell);
    this.kitty = new KittyReader(this.gallery, files, reply);
    this.iterm = new ItermReader(this.gallery, files);
  }

  beginSixel(parameters: readonly number[]): Stream {
    return beginSixel(this.gallery, parameters);
  }

  /** `command` is what an OSC 1337 has before its first `=`, and the stream takes what follows. */
  beginIterm(command: string): Stream {
    return this.iterm.begin(command);
  }

  /** Call it when the scrollback has been erased. */
  forgetHistory(): void {
    this.gallery.store.forgetHistory();
    this.gallery.sweep();
  }

  /** An emulator's frame with its pictures, and without the placeholders that stand for some. */
  illustrate(frame: Frame): Frame {
    const resolved = frame.rows.map((row) => resolvePlaceholders(row, this.gallery.store));
    const rows = frame.rows.map(({ strips = [] }, y) => [...strips, ...resolved[y]!.strips]);
    const kept = topLayers(rows, frame.size);
    const pictures = rows.flatMap((strips, y) =>
      strips
        .filter(({ placement }) => kept.has(placement))
        .flatMap((strip) => picturesOf(strip, y, frame.size.height)),
    );
    return { ...frame, rows: resolved.map(({ row }) => row), pictures };
  }
}
