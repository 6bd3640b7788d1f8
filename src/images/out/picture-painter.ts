import { type Size } from '../../core/rect';
import { type Abilities } from '../../screen/abilities';
import { diff } from '../../screen/diff';
import { type Frame } from '../../screen/frame';
import { cursorTo } from '../../screen/painter';
import { type Picture } from '../../screen/picture';
import { BLOCK_CELL, drawBlocks, EditedRows } from './blocks';
import { type ImageRestore, KittyOutput } from './kitty-output';
import { joinRows, runsOf } from './shapes';
import { Sheets } from './sheets';
import { Damage, SixelOutput } from './sixel-output';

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

const byDepth = ({ placement: a }: Picture, { placement: b }: Picture): number =>
  a.z - b.z || a.serial - b.serial;

/** Draws frames with their pictures on one terminal, in place of `diff`. */
export class PicturePainter {
  private readonly fine: Sheets;
  private readonly coarse: Sheets;
  private readonly kitty: KittyOutput;
  private readonly sixel: SixelOutput;

  /** `postponed` is called when a frame had no time for all its pictures. */
  constructor(
    readonly output: ImageOutput,
    postponed: () => void,
  ) {
    this.fine = new Sheets(output.cell, postponed);
    this.coarse = new Sheets(BLOCK_CELL, postponed);
    this.kitty = new KittyOutput(this.fine);
    this.sixel = new SixelOutput(this.fine, output.colors, output.background);
  }

  /** The bytes that remove the pictures which painting over does not. They may change with each frame. */
  get restore(): ImageRestore {
    return this.kitty.restore;
  }

  /** While the window `isDragged`, a sixel shows as blocks: it would have to be sent whole for each step. */
  paint(before: Frame | undefined, after: Frame, abilities: Abilities, isDragged: boolean): Painted {
    const { kind, background } = this.output;
    const pictures = (after.pictures ?? []).toSorted(byDepth);
    const rows = new EditedRows(after.rows);
    const isCoarse = kind === 'blocks' || (kind === 'sixel' && isDragged);
    // A cell with text over a picture takes the picture's colour. Sixel has nothing under text, and kitty 0.26
    // leaves traces of all that moves while it has an image there.
    const cut = (hasText: boolean): Picture[] =>
      pictures.flatMap((picture) => {
        if (picture.placement.z >= 0) return hasText ? [] : picture;
        return runsOf(picture, (x) => rows.hasText(x, picture.y) === hasText);
      });
    for (const picture of this.coarse.prepare(isCoarse ? pictures : cut(true)))
      drawBlocks(rows, picture, this.coarse.of(picture), { background, utf8: abilities.utf8 });
    const fine = isCoarse ? [] : this.fine.prepare(cut(false));
    const sixels = kind === 'sixel' ? this.sixel.reserve(rows, fine) : [];
    const frame = { size: after.size, rows: rows.rows, cursor: after.cursor };
    const damage = sixels.length > 0 ? new Damage(after.size) : undefined;
    const text = diff(before, frame, abilities, damage?.add);
    let images = damage ? this.sixel.draw(sixels, damage) : '';
    if (kind === 'kitty') images = this.kitty.draw(joinRows(fine));
    const back = images && frame.cursor ? cursorTo(frame.cursor.x, frame.cursor.y) : '';
    return { frame, bytes: text + images + back };
  }
}
