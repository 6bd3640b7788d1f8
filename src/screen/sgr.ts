/** Select Graphic Rendition: from one style to another in bytes. */

import { type Abilities } from './abilities';
import { channels, reduce } from './color';
import { Bg, Color, Fg, type Link, type Pen, UNDERLINE_STYLE_SHIFT } from './row';

export interface Style extends Pen {
  /** The underline's colour and style, packed as in `Extra.underline`. */
  readonly underline: number;
}

export const PLAIN: Style = { fg: 0, bg: 0, underline: 0 };

const FG_CODES = [
  [Fg.Bold, 1],
  [Fg.Underline, 4],
  [Fg.Blink, 5],
  [Fg.Inverse, 7],
  [Fg.Invisible, 8],
  [Fg.Strikethrough, 9],
] as const;
const BG_CODES = [
  [Bg.Dim, 2],
  [Bg.Italic, 3],
  [Bg.Overline, 53],
] as const;

/** `base` is 30 for the foreground, 40 for the background. */
function colorCode(word: number, base: number, { colors }: Abilities): string {
  const color = reduce(word & Color.Mask, colors);
  const low = color & 255;
  switch (color & Color.Kind) {
    case Color.Rgb:
      return `;${base + 8};2;${(color >> 16) & 255};${(color >> 8) & 255};${low}`;
    case Color.Indexed:
      return `;${base + 8};5;${low}`;
    case Color.Basic:
      return `;${low < 8 ? base + low : base + 52 + low}`;
    default:
      return `;${base + 9}`;
  }
}

/** Underline style and colour, with colons so that a terminal without them keeps the plain underline. */
function underlineCodes(underline: number, { colors }: Abilities): string {
  const shape = underline >>> UNDERLINE_STYLE_SHIFT;
  const color = reduce(underline & Color.Mask, colors);
  const codes = shape > 1 ? `;4:${shape}` : '';
  if ((color & Color.Kind) === Color.Default) return codes;
  if ((color & Color.Kind) === Color.Rgb) return `${codes};58:2::${channels(color).join(':')}`;
  return `${codes};58:5:${color & 255}`;
}

export function sgr(from: Style, to: Style, abilities: Abilities): string {
  let codes = '';
  let base = from;
  if (((from.fg ^ to.fg) | (from.bg ^ to.bg)) & ~Color.Mask || from.underline !== to.underline) {
    base = PLAIN;
    codes = ';0';
    for (const [flag, code] of FG_CODES) if (to.fg & flag) codes += `;${code}`;
    for (const [flag, code] of BG_CODES) if (to.bg & flag) codes += `;${code}`;
    if (to.fg & Fg.Underline && abilities.modern && !abilities.mayBeGnuScreen)
      codes += underlineCodes(to.underline, abilities);
  }
  if ((base.fg ^ to.fg) & Color.Mask) codes += colorCode(to.fg, 30, abilities);
  if ((base.bg ^ to.bg) & Color.Mask) codes += colorCode(to.bg, 40, abilities);
  return codes && `\x1b[${codes.slice(1)}m`;
}

/** OSC 8: opens `link`, or closes the open one. */
export function hyperlink(link: Link | undefined): string {
  return link ? `\x1b]8;id=${link.id};${link.uri}\x1b\\` : '\x1b]8;;\x1b\\';
}

export function sameLink(a: Link | undefined, b: Link | undefined): boolean {
  return a === b || (a?.id === b?.id && a?.uri === b?.uri);
}
