import { type Size } from '../../core/rect';
import { type Abilities } from '../../screen/abilities';
import { diff } from '../../screen/diff';
import { type Frame } from '../../screen/frame';
import { cursorTo } from '../../screen/painter';
import { byDepth, type Picture, type Work } from '../../screen/picture';
import { type Pacer } from '../../system/pacer';
import { BLOCK_CELL, drawBlocks, EditedRows } from './blocks';
import { Job } from './job';
import { type ImageRestore, KittyOutput } from './kitty-output';
import { joinRows, runsOf } from './shapes';
import { Sheets } from './sheets';
import { Damage, type Piece, SixelOutput } from './sixel-output';

/** How one terminal is sent pictures. */
export interface ImageOutput {
  readonly kind: 'kitty' | 'sixel' | 'blocks';
  /** In pixels. */
  readonly cell: Size;
  /** The colours that a sixel may have. */
  readonly colors: number;
  /** The terminal's background, as 0xRRGGBB. */
  readonly background: number;
}

export interface Painted {
  /** The text that the terminal now has, for the next diff. */
  readonly frame: Frame;
  readonly bytes: string;
}

/** How a painter has `paint` called again: to go on with its frame, or for a new one. */
type DrawRequests = Pick<Pacer, 'resume' | 'afterGesture'>;

/** A frame whose pictures are ready to be sent. */
interface Prepared {
  readonly frame: Frame;
  readonly sixels: readonly Piece[];
  readonly kittyBytes: string;
}

/** Draws frames with their pictures on one terminal, in place of `diff`. */
export class PicturePainter {
  private readonly fine: Sheets;
  private readonly coarse: Sheets;
  private readonly kitty: KittyOutput;
  private readonly sixel: SixelOutput;
  /** Prepares the next frame to be sent, if one turn was not enough for that. */
  private job: Job<Prepared> | undefined;

  constructor(
    readonly output: ImageOutput,
    private readonly requests: DrawRequests,
  ) {
    const postponed = (): void => requests.afterGesture();
    this.fine = new Sheets(output.cell, postponed);
    this.coarse = new Sheets(BLOCK_CELL, postponed);
    this.kitty = new KittyOutput(this.fine);
    this.sixel = new SixelOutput(this.fine, output.colors, output.background);
  }

  /** The bytes that remove the pictures which painting over does not. They may change with each frame. */
  get restore(): ImageRestore {
    return this.kitty.restore;
  }

  get isMidFrame(): boolean {
    return this.job !== undefined;
  }

  /**
   * A frame that takes more than a turn is finished by later calls. The terminal keeps the last one until then,
   * so that a video shows no gap.
   */
  paint(before: Frame | undefined, after: Frame, abilities: Abilities, isDragged: boolean): Painted {
    this.job ??= new Job(this.prepare(after, abilities, isDragged), () => this.requests.resume());
    const prepared = this.job.advance();
    if (!prepared)
      return before ? { frame: before, bytes: '' } : { frame: after, bytes: diff(before, after, abilities) };
    this.job = undefined;
    const { frame, sixels, kittyBytes } = prepared;
    const damage = sixels.length > 0 ? new Damage(frame.size) : undefined;
    const text = diff(before, frame, abilities, damage?.add);
    const images = damage ? this.sixel.draw(sixels, damage) : kittyBytes;
    const back = images && frame.cursor ? cursorTo(frame.cursor.x, frame.cursor.y) : '';
    return { frame, bytes: text + images + back };
  }

  /** While the window `isDragged`, a sixel shows as blocks: it would have to be sent whole for each step. */
  private *prepare(after: Frame, { utf8 }: Abilities, isDragged: boolean): Work<Prepared> {
    const { kind, background } = this.output;
    const pictures = (after.pictures ?? []).toSorted((a, b) => byDepth(a.placement, b.placement));
    const rows = new EditedRows(after.rows);
    const isCoarse = kind === 'blocks' || (kind === 'sixel' && isDragged);
    // A cell with text over a picture takes the picture's colour. Sixel has nothing under text, and kitty 0.26
    // leaves traces of all that moves while it has an image there.
    const cut = (hasText: boolean): Picture[] =>
      pictures.flatMap((picture) => {
        if (picture.placement.z >= 0) return hasText ? [] : picture;
        return runsOf(picture, (x) => rows.hasText(x, picture.y) === hasText);
      });
    for (const picture of yield* this.coarse.prepare(isCoarse ? pictures : cut(true))) {
      drawBlocks(rows, picture, this.coarse.of(picture), { background, utf8 });
      yield;
    }
    const fine = isCoarse ? [] : yield* this.fine.prepare(cut(false));
    const sixels = kind === 'sixel' ? yield* this.sixel.prepare(rows, fine) : [];
    const kittyBytes = kind === 'kitty' ? yield* this.kitty.draw(joinRows(fine)) : '';
    return { frame: { size: after.size, rows: rows.rows, cursor: after.cursor }, sixels, kittyBytes };
  }
}
