import { Rect, type Size } from '../core/rect';
import { type Stream } from '../emulator/internals/streams';
import { type Surface } from '../emulator/internals/surface';
import { type Frame } from '../screen/frame';
import { type Picture, type Strip } from '../screen/picture';
import { Gallery } from './gallery';
import { FileDecoder } from './in/file-decoder';
import { ItermReader } from './in/iterm';
import { KittyReader } from './in/kitty';
import { resolvePlaceholders } from './in/placeholders';
import { SixelReader } from './in/sixel';

export interface GraphicsEvents {
  /** The size of a cell in pixels, as the program is told it. */
  cell(): Size;
  reply(bytes: string): void;
  /** An image that was being decoded can now be drawn. */
  decoded(): void;
}

function picturesOf({ placement, x, from, to, row, rows }: Strip, y: number, height: number): Picture[] {
  const { image } = placement;
  const length = image ? Math.min(rows, height - y) : 0;
  return Array.from({ length }, (_, below) => ({
    placement,
    image: image!,
    x: from,
    y: y + below,
    tiles: Rect.of(from - x, row + below, to - from, 1),
  }));
}

/** A program's images: it reads all three protocols, and says where pictures are in a frame. Its readers may throw. */
export class Graphics {
  readonly gallery: Gallery;
  private readonly sixels: SixelReader;
  private readonly kitty: KittyReader;
  private readonly iterm: ItermReader;

  constructor(surface: Surface, { cell, reply, decoded }: GraphicsEvents) {
    const files = new FileDecoder(decoded);
    this.gallery = new Gallery(surface, cell);
    this.sixels = new SixelReader(this.gallery);
    this.kitty = new KittyReader(this.gallery, files, reply);
    this.iterm = new ItermReader(this.gallery, files);
  }

  beginSixel(parameters: readonly number[]): Stream {
    return this.sixels.begin(parameters);
  }

  readKitty(payload: Buffer): void {
    this.kitty.read(payload);
  }

  readIterm(payload: Buffer): void {
    this.iterm.read(payload);
  }

  /** Call it when the scrollback has been erased. */
  forgetHistory(): void {
    this.gallery.store.forgetHistory();
    this.gallery.sweep();
  }

  /** An emulator's frame with its pictures, and without the placeholders that stand for some. */
  illustrate(frame: Frame): Frame {
    const resolved = frame.rows.map((row) => resolvePlaceholders(row, this.gallery.store));
    const pictures = frame.rows.flatMap(({ strips = [] }, y) =>
      [...strips, ...resolved[y]!.strips].flatMap((strip) => picturesOf(strip, y, frame.size.height)),
    );
    return { ...frame, rows: resolved.map(({ row }) => row), pictures };
  }
}
