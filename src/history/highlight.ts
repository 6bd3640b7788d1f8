import { Bg, Color, Fg, inverted, type Pen, restyle, type Row } from '../screen/row';
import { type Lines, type Span } from './lines';
import { matchesOn, patternOf } from './search';

const highlight =
  (color: number, flags: number) =>
  ({ bg }: Pen): Pen => ({ fg: Color.Basic | color | flags, bg: bg & Bg.Extended });
/** Matches are inverse, so that they still show on a terminal without colour. */
const MATCH = highlight(3, Fg.Inverse);
const CURRENT_MATCH = highlight(5, Fg.Inverse | Fg.Bold);

interface Highlights {
  readonly query?: string;
  readonly match?: Span;
  readonly selected: Span | undefined;
}

/** Draws a search's matches and a selection on `rows`, which are those of `lines` from `top`. */
export function highlighted(
  rows: readonly Row[],
  lines: Lines,
  top: number,
  { query, match, selected }: Highlights,
): Row[] {
  const { width } = lines.size;
  const spans: [Span, (pen: Pen) => Pen][] = [];
  if (query) {
    const pattern = patternOf(query);
    for (let line = lines.keptFrom(top - 1); line < top + rows.length; line++) {
      for (const span of matchesOn(lines, line, pattern))
        spans.push([span, span.from === match?.from ? CURRENT_MATCH : MATCH]);
    }
  }
  if (selected) spans.push([selected, inverted]);
  return rows.map((plain, y) => {
    const start = (top + y) * width;
    return spans
      .filter(([{ from, to }]) => from < start + width && to > start)
      .reduce(
        (row, [{ from, to }, style]) => restyle(row, style, Math.max(0, from - start), to - start),
        plain,
      );
  });
}
