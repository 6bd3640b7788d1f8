import { type Abilities } from './abilities';
import { cellText, cellWidth, Content, extraAt, type Link, type Row, WORDS } from './row';
import { hyperlink, PLAIN, sameLink, sgr, type Style } from './sgr';
import { hasAgreedWidth, isZeroWidth } from './unicode';

const UNKNOWN = -1;

/** CUP, from 0. */
export const cursorTo = (x: number, y: number): string => `\x1b[${y + 1};${x + 1}H`;
/** CHA, from 0. */
export const columnTo = (x: number): string => `\x1b[${x + 1}G`;

/** ASCII for box drawing outside UTF-8, where programs draw DEC lines that the emulator has made Unicode. */
function asciiFor(text: string): string {
  if (/[─━═]/.test(text)) return '-';
  if (/[│┃║]/.test(text)) return '|';
  return /[\u2500-\u257f]/.test(text) ? '+' : text;
}

/** Builds output while tracking the terminal's cursor and pen. It starts and ends with a plain pen. */
export class Painter {
  private bytes = '';
  private x = UNKNOWN;
  private y = UNKNOWN;
  private style = PLAIN;
  private link: Link | undefined;

  constructor(private readonly abilities: Abilities) {}

  /** Moves to a cell of `row`, over a few letters by printing them again where that is shorter. */
  moveTo(x: number, y: number, row: Row): void {
    if (y !== this.y) this.bytes += cursorTo(x, y);
    else if (x !== this.x) this.bytes += this.lettersUpTo(x, row) ?? columnTo(x);
    this.x = x;
    this.y = y;
  }

  /** Draws the cell under the cursor, and returns how many cells after it may have been overrun. */
  draw(row: Row, x: number): number {
    const content = row.cells[x * WORDS]!;
    const width = cellWidth(row, x);
    const code = content & Content.CodePoint;
    const { utf8 } = this.abilities;
    if (!(content & Content.Cluster) && (utf8 ? hasAgreedWidth(code) : code < 0x7f)) {
      this.print(row, x);
      return 0;
    }
    // The terminal may draw this glyph narrower or wider, so blank its cells first and forget the column.
    this.usePenOf(row, x);
    this.bytes += ' '.repeat(width) + columnTo(x);
    this.print(row, x);
    this.x = UNKNOWN;
    return content & Content.Cluster || !utf8 ? 3 * cellText(row, x).length : 2 - width;
  }

  /** Prints a cell and trusts the terminal with its width. */
  print(row: Row, x: number): void {
    const content = row.cells[x * WORDS]!;
    let text = cellText(row, x);
    this.usePenOf(row, x);
    if ((content & (Content.Cluster | Content.CodePoint)) > 0x7e) {
      if (!this.abilities.utf8) text = asciiFor(text);
      // A mark with no base would attach to the cell before it.
      if (isZeroWidth(text.codePointAt(0)!)) text = ` ${text}`;
    }
    this.bytes += text;
    this.x += cellWidth(row, x);
  }

  /** Erases `count` cells (ECH), or to the end of the line (EL), and stays put. */
  erase(bg: number, count?: number): void {
    this.usePen(0, bg, 0, undefined);
    this.bytes += count === undefined ? '\x1b[K' : `\x1b[${count}X`;
  }

  newLine(): void {
    this.usePen(0, 0, 0, undefined);
    this.bytes += '\r\n';
  }

  finish(): string {
    this.usePen(0, 0, 0, undefined);
    return this.bytes;
  }

  private usePenOf(row: Row, x: number): void {
    const extra = extraAt(row, x);
    this.usePen(row.cells[x * WORDS + 1]!, row.cells[x * WORDS + 2]!, extra?.underline ?? 0, extra?.link);
  }

  private usePen(fg: number, bg: number, underline: number, link: Link | undefined): void {
    if (fg !== this.style.fg || bg !== this.style.bg || underline !== this.style.underline) {
      const style: Style = { fg, bg, underline };
      this.bytes += sgr(this.style, style, this.abilities);
      this.style = style;
    }
    if (link !== this.link && this.abilities.modern && !sameLink(link, this.link)) {
      this.bytes += hyperlink(link);
      this.link = link;
    }
  }

  private lettersUpTo(x: number, row: Row): string | undefined {
    if (this.x === UNKNOWN || x < this.x || x - this.x > 4) return undefined;
    let letters = '';
    for (let column = this.x; column < x; column++) {
      const at = column * WORDS;
      const samePen = row.cells[at + 1] === this.style.fg && row.cells[at + 2] === this.style.bg;
      const isAscii = row.cells[at]! >= Content.Empty && row.cells[at]! < Content.Empty + 0x7f;
      if (!samePen || !isAscii || extraAt(row, column)) return undefined;
      letters += cellText(row, column);
    }
    return letters;
  }
}
