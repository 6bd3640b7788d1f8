import { type Point } from '../core/rect';
import { Bg, Color, Fg, inverted, type Pen, restyle, type Row } from '../screen/row';
import { type Lines, type Span, textOf } from './lines';
import { find, matchesOn, patternOf } from './search';
import { type Selection, spanOf } from './selection';

const highlight =
  (color: number, flags: number) =>
  ({ bg }: Pen): Pen => ({ fg: Color.Basic | color | flags, bg: bg & Bg.Extended });
/** Matches are inverse, so that they still show on a terminal without colour. */
const MATCH = highlight(3, Fg.Inverse);
const CURRENT_MATCH = highlight(5, Fg.Inverse | Fg.Bold);

export interface Search {
  readonly query: string;
  readonly match: Span | undefined;
}

interface Marks {
  /** The first line in view. Absent while the view follows the output. */
  top?: number;
  selection?: Selection;
  /** The part of a finished selection that the program can still overwrite, and its text. */
  watched?: { span: Span; text: string };
  match?: Span;
  /** In place of `top` while a program redraws the scrollback that it erased: how far back the view is. */
  distance?: number;
}

/** Which part of the scrollback is in view, and what is selected or found there. */
export class Viewport {
  private query: string | undefined;
  private stored: Marks = {};
  private epoch: number;
  private wipes: number;
  /** How far back the view was when it was last looked at. */
  private lastDistance = 0;

  constructor(private readonly lines: Lines) {
    this.epoch = lines.epoch;
    this.wipes = lines.wipes;
  }

  /** The first line in view. It holds still under new output until it leaves the scrollback. */
  get top(): number {
    const { screenTop } = this.lines;
    const { top, distance = 0 } = this.marks;
    this.lastDistance = top === undefined ? distance : screenTop - top;
    return this.lines.keptFrom(Math.min(top ?? screenTop - distance, screenTop));
  }

  /** Whether the view shows the live screen with nothing marked. */
  get isPlain(): boolean {
    const { top, distance, selection } = this.marks;
    return top === undefined && !distance && selection === undefined && this.query === undefined;
  }

  /** Whether the view keeps its distance from the screen, because the text that it showed was erased. */
  get isAdrift(): boolean {
    return Boolean(this.marks.distance);
  }

  get search(): Search | undefined {
    return this.query === undefined ? undefined : { query: this.query, match: this.marks.match };
  }

  reset(): void {
    this.stored = {};
    this.lastDistance = 0;
    this.query = undefined;
  }

  scroll(lines: number): void {
    this.moveTo(this.top + lines);
  }

  /** Call it when output pauses: a redraw is over, so the view holds on to the text that it now shows. */
  settle(): void {
    if (this.isAdrift) this.moveTo(this.top);
  }

  select(at: Point, clicks: number): void {
    this.marks.selection = { anchor: this.cellAt(at), head: undefined, clicks };
    this.marks.watched = undefined;
  }

  extend(at: Point): void {
    const { selection } = this.marks;
    if (selection) this.marks.selection = { ...selection, head: this.cellAt(at) };
  }

  /** Returns the selected text. The selection stays marked until that text is overwritten. */
  finishSelection(): string {
    const { lines, selected, marks } = this;
    if (!selected) {
      marks.selection = undefined;
      return '';
    }
    const span = { ...selected, from: Math.max(selected.from, lines.screenTop * lines.size.width) };
    marks.watched = { span, text: textOf(lines, span) };
    return textOf(lines, selected);
  }

  /** Keeps the view and the search on their text while `reflow`, which says where rows have gone, runs. */
  across(reflow: (rows: number[]) => number[]): void {
    const { lines, top } = this;
    const { match } = this.marks;
    const isScrolled = top < lines.screenTop;
    const matchLine = match ? [lines.keptFrom(Math.floor(match.from / lines.size.width))] : [];
    const [newTop, newMatchLine] = reflow([top, ...matchLine]);
    this.moveTo(isScrolled ? newTop! : Infinity);
    if (newMatchLine !== undefined) this.goToMatch(newMatchLine * lines.size.width - 1, 1);
  }

  /** Searches upward from the bottom of the view, staying on the present match while it still fits. */
  searchFor(query: string): void {
    const { match } = this.marks;
    const { width, height } = this.lines.size;
    this.query = query;
    this.goToMatch(match ? match.from + 1 : (this.top + height) * width, -1);
  }

  nextMatch(direction: -1 | 1): void {
    const { match } = this.marks;
    this.goToMatch(match?.from ?? (this.top + this.lines.size.height) * this.lines.size.width, direction);
  }

  /** Leaves the view where the search took it. */
  endSearch(): void {
    this.query = undefined;
    this.marks.match = undefined;
  }

  /** Draws the selection and the matches on the rows in view. */
  mark(rows: readonly Row[]): readonly Row[] {
    if (this.isPlain) return rows;
    const { lines, top, selected } = this;
    const { width } = lines.size;
    const spans: [Span, (pen: Pen) => Pen][] = [];
    if (this.query) {
      const pattern = patternOf(this.query);
      for (let line = lines.keptFrom(top - 1); line < top + rows.length; line++) {
        for (const span of matchesOn(lines, line, pattern)) {
          spans.push([span, span.from === this.marks.match?.from ? CURRENT_MATCH : MATCH]);
        }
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

  private get marks(): Marks {
    const { epoch, wipes } = this.lines;
    if (this.epoch !== epoch) this.stored = {};
    else if (this.wipes !== wipes) this.stored = { distance: this.lastDistance };
    this.epoch = epoch;
    this.wipes = wipes;
    return this.stored;
  }

  private moveTo(line: number): void {
    const { marks, lines } = this;
    const top = Math.min(lines.keptFrom(line), lines.screenTop);
    marks.top = top < lines.screenTop ? top : undefined;
    marks.distance = undefined;
    this.lastDistance = lines.screenTop - top;
  }

  private get selected(): Span | undefined {
    const { marks, lines } = this;
    if (marks.watched && textOf(lines, marks.watched.span) !== marks.watched.text) {
      marks.selection = undefined;
      marks.watched = undefined;
    }
    return marks.selection && spanOf(lines, marks.selection);
  }

  private cellAt({ x, y }: Point): number {
    const { width, height } = this.lines.size;
    return (this.top + Math.min(y, height - 1)) * width + Math.min(x, width - 1);
  }

  private goToMatch(start: number, direction: -1 | 1): void {
    const { width, height } = this.lines.size;
    const match = this.query ? find(this.lines, patternOf(this.query), start, direction) : undefined;
    this.marks.match = match;
    const y = match ? Math.floor(match.from / width) - this.top : 0;
    if (y < 0 || y >= height) this.scroll(y - Math.floor(height / 2));
  }
}
