import { type Settings } from '../../config/settings';
import { colorOf, NO_FACTS } from '../../emulator/facts';
import type { ImageOutput, PicturePainter } from '../../images/out/picture-painter';
import { parseColor } from '../../screen/color-names';
import { type Frame } from '../../screen/frame';
import { type Pacer } from '../../system/pacer';
import { type Traits } from '../hosts/host';
import { loadImages } from '../window/load-images';
import { type Display } from './display';
import { type Findings, type Probe } from './probe';

type Choice = Settings['terminal']['images'];

function kindFor(choice: Choice, { facts, graphics }: Findings, traits: Traits): ImageOutput['kind'] {
  if (!traits.takesImages) return 'blocks';
  if (choice !== 'auto' && choice !== 'off') return choice;
  if (graphics.kitty) return 'kitty';
  // A sixel can be cropped to the border only if the size of a cell is known.
  return graphics.sixel && facts.cell !== NO_FACTS.cell ? 'sixel' : 'blocks';
}

/** Chooses how one showing draws pictures. It asks the terminal only when there is one to draw. */
export class ViewImages {
  private painter: PicturePainter | undefined;
  /** Whether a covered program may have images on the very screen that the window is drawn on. */
  private mayCoverImages: boolean;

  constructor(
    private readonly probe: Probe,
    private readonly display: Display,
    private readonly traits: Traits,
    private readonly pacer: Pacer,
  ) {
    this.mayCoverImages = traits.takesImages && !traits.switchesScreens;
  }

  /** Whether the last frame's pictures are still being prepared. */
  get isMidFrame(): boolean {
    return this.painter?.isMidFrame ?? false;
  }

  /** Gives the display the painter that this frame needs. */
  prepare({ pictures }: Frame, choice: Choice): void {
    const isNeeded = choice !== 'off' && (this.painter || pictures?.length);
    // A program that has begun to send images has an empty list, so the answers can come while it goes on.
    const isKnown = pictures !== undefined && choice !== 'off' && this.probe.knowsGraphics();
    if (!isNeeded) this.painter = undefined;
    else if (isKnown) this.choosePainter(choice);
    this.display.usePainter(this.painter);
  }

  probed(): void {
    if (!this.mayCoverImages || !this.probe.knowsGraphics()) return;
    this.mayCoverImages = false;
    if (this.probe.findings.graphics.kitty) this.display.hideCoveredImages();
  }

  /** A resize may move or drop the terminal's images, and may come of a new font. */
  resized(): void {
    this.painter = undefined;
    this.probe.refreshCell();
  }

  private choosePainter(choice: Choice): void {
    const { findings } = this.probe;
    const output = {
      kind: kindFor(choice, findings, this.traits),
      cell: findings.facts.cell,
      colors: findings.graphics.colors,
      background: parseColor(colorOf(findings.facts, '11')) ?? 0,
    };
    if (output.kind === 'blocks' && this.display.abilities.colors === 'none') this.painter = undefined;
    else if (JSON.stringify(output) !== JSON.stringify(this.painter?.output))
      this.painter = new (loadImages().PicturePainter)(output, this.pacer);
  }
}
