import { type CopyEvent, type CopyMode, startCopyMode, updateCopyMode } from '../core/copy-mode';
import { clamp, type Point } from '../core/rect';
import { type Row } from '../screen/row';
import { copySpanOf, copyTextOf } from './copy-text';
import { highlighted } from './highlight';
import { type Lines, type Span, textOf } from './lines';
import { find, patternOf } from './search';
import { type Selection, spanOf } from './selection';

export interface Search {
  readonly query: string;
  readonly match: Span | undefined;
}

interface Marks {
  /** The first line in view. Absent while the view follows the output. */
  readonly top?: number;
  /** How far back the view was when the marks last changed. It stands in for a `top` that a program has erased. */
  readonly distance: number;
  readonly selection?: Selection;
  /** The part of a finished selection that the program can still overwrite, and its text. */
  readonly watched?: { span: Span; text: string };
  readonly match?: Span;
  readonly copying?: CopyMode;
}

const NO_MARKS: Marks = { distance: 0 };

/** Which part of the scrollback is in view, and what is selected or found there. */
export class Viewport {
  private query: string | undefined;
  private lastQuery = '';
  private isCopying = false;
  /** The marks as they were set, with the `Lines.epoch` and `Lines.wipes` in which they hold. */
  private stored = { marks: NO_MARKS, epoch: 0, wipes: 0 };

  constructor(private readonly lines: Lines) {}

  /** The first line in view. It holds still under new output until it leaves the scrollback. */
  get top(): number {
    const { screenTop } = this.lines;
    const { top, distance } = this.marks;
    return this.lines.keptFrom(Math.min(top ?? screenTop - distance, screenTop));
  }

  /** Whether the view shows the live screen with nothing marked. */
  get isPlain(): boolean {
    const { top, distance, selection } = this.marks;
    return top === undefined && !distance && selection === undefined && !this.takesKeys;
  }

  /** Whether a search or copy mode has the keyboard. */
  get takesKeys(): boolean {
    return this.query !== undefined || this.isCopying;
  }

  /** If its text goes, copy mode starts afresh at the cursor: leaving it would send its keys to the program. */
  get copying(): CopyMode | undefined {
    const { lines } = this;
    if (!this.isCopying) return undefined;
    return this.marks.copying ?? startCopyMode({ x: lines.cursor.x, y: lines.cursorLine }, copyTextOf(lines));
  }

  /** Copy mode's cursor, counted from the corner of the view, and kept inside it. */
  get copyCursor(): Point | undefined {
    const cursor = this.copying?.cursor;
    return cursor && { x: cursor.x, y: clamp(cursor.y - this.top, 0, this.lines.size.height - 1) };
  }

  /** Whether the view keeps its distance from the screen, because the text that it showed was erased. */
  get isAnchoredByDistance(): boolean {
    const { top, distance } = this.marks;
    return top === undefined && distance > 0;
  }

  get search(): Search | undefined {
    return this.query === undefined ? undefined : { query: this.query, match: this.marks.match };
  }

  reset(): void {
    this.stored = { ...this.stored, marks: NO_MARKS };
    this.query = undefined;
    this.isCopying = false;
  }

  /** Copy mode's cursor stays in view. */
  scroll(lines: number): void {
    this.moveTo(this.top + lines);
    const { copyCursor } = this;
    if (copyCursor) this.updateCopying({ kind: 'jump', to: { x: copyCursor.x, y: this.top + copyCursor.y } });
  }

  /** Call it before each frame: it notes how far back the view now is, and drops an overwritten selection. */
  syncWithText(): void {
    const { watched } = this.marks;
    const isOverwritten = watched && textOf(this.lines, watched.span) !== watched.text;
    if (isOverwritten) this.setMarks({ selection: undefined, watched: undefined });
    this.setMarks({ copying: this.copying });
  }

  /** Call it when output pauses: a redraw is over, so the view holds on to the text that it now shows. */
  anchorToText(): void {
    if (this.isAnchoredByDistance) this.moveTo(this.top);
  }

  select(at: Point, clicks: number): void {
    this.stopCopying();
    this.setMarks({ selection: { anchor: this.cellAt(at), head: undefined, clicks }, watched: undefined });
  }

  extend(at: Point): void {
    const { selection } = this.marks;
    if (selection) this.setMarks({ selection: { ...selection, head: this.cellAt(at) } });
  }

  /** Returns the selected text. The selection stays marked until that text is overwritten. */
  finishSelection(): string {
    const { lines, selected } = this;
    if (!selected) {
      this.setMarks({ selection: undefined });
      return '';
    }
    const span = { ...selected, from: Math.max(selected.from, lines.screenTop * lines.size.width) };
    this.setMarks({ watched: { span, text: textOf(lines, span) } });
    return textOf(lines, selected);
  }

  /** Keeps the view and the search on their text while `reflow`, which says where rows have gone, runs. */
  across(reflow: (rows: number[]) => number[]): void {
    const { lines, top } = this;
    const { match } = this.marks;
    const isScrolled = top < lines.screenTop;
    const cursor = this.copying?.cursor;
    const rows = [top, match ? Math.floor(match.from / lines.size.width) : top, cursor?.y ?? top];
    const [newTop = 0, matchLine = 0, cursorLine = 0] = reflow(rows.map((row) => lines.keptFrom(row)));
    this.moveTo(isScrolled ? newTop : Infinity);
    if (cursor) this.updateCopying({ kind: 'jump', to: { x: cursor.x, y: cursorLine } });
    if (match) this.goToMatch(matchLine * lines.size.width - 1, 1);
  }

  /** Searches upward from the bottom of the view, staying on the present match while it still fits. */
  searchFor(query: string): void {
    const { match } = this.marks;
    const { width, height } = this.lines.size;
    this.query = query;
    this.lastQuery = query || this.lastQuery;
    this.goToMatch(match ? match.from + 1 : (this.top + height) * width, -1);
  }

  nextMatch(direction: -1 | 1): void {
    const { match } = this.marks;
    this.goToMatch(match?.from ?? (this.top + this.lines.size.height) * this.lines.size.width, direction);
  }

  /** Leaves the view where the search took it, and copy mode's cursor on the match. */
  endSearch(): void {
    const { match } = this.marks;
    this.query = undefined;
    this.setMarks({ match: undefined });
    if (match) this.jumpTo(match);
  }

  /** Gives the keyboard back to the program. */
  endReading(): void {
    this.stopCopying();
    this.endSearch();
  }

  /** Starts at the match if there is one, else at the cursor or as near it as the view goes. The view holds still. */
  startCopying(): void {
    this.isCopying = true;
    this.setMarks({ selection: undefined, watched: undefined });
    this.scroll(0);
    this.endSearch();
  }

  updateCopying(event: CopyEvent): void {
    const { copying, lines, top } = this;
    if (!copying) return;
    const next = updateCopyMode(copying, event, copyTextOf(lines));
    this.setMarks({ copying: next });
    this.moveTo(clamp(top, next.cursor.y - lines.size.height + 1, next.cursor.y));
  }

  /** Takes copy mode's cursor to the next match of the last search. */
  repeatSearch(direction: -1 | 1): void {
    const { lines, lastQuery, copying } = this;
    if (!copying || lastQuery === '') return;
    const match = find(
      lines,
      patternOf(lastQuery),
      copying.cursor.y * lines.size.width + copying.cursor.x,
      direction,
    );
    if (match) this.jumpTo(match);
  }

  /** Leaves copy mode, and returns what was selected, or else the cursor's line. */
  finishCopying(): string {
    const span = this.copying && copySpanOf(this.lines, this.copying);
    this.reset();
    return span ? textOf(this.lines, span) : '';
  }

  /** Draws the selection and the matches on the rows in view. */
  mark(rows: readonly Row[]): readonly Row[] {
    if (this.isPlain) return rows;
    return highlighted(rows, this.lines, this.top, { ...this.search, selected: this.selected });
  }

  /** Those of the stored marks that still hold. */
  private get marks(): Marks {
    const { marks, epoch, wipes } = this.stored;
    if (epoch !== this.lines.epoch) return NO_MARKS;
    return wipes === this.lines.wipes ? marks : { distance: marks.distance };
  }

  private setMarks(change: Partial<Marks>): void {
    const { epoch, wipes, screenTop } = this.lines;
    const marks = { ...this.marks, ...change };
    if (marks.top !== undefined) marks.distance = screenTop - marks.top;
    this.stored = { marks, epoch, wipes };
  }

  private moveTo(line: number): void {
    const { lines } = this;
    const top = lines.keptFrom(line);
    const holdsStill = top < lines.screenTop || this.isCopying;
    this.setMarks({ top: holdsStill ? Math.min(top, lines.screenTop) : undefined, distance: 0 });
  }

  private stopCopying(): void {
    this.isCopying = false;
    this.setMarks({ copying: undefined });
    this.moveTo(this.top);
  }

  private jumpTo({ from }: Span): void {
    const { width } = this.lines.size;
    this.updateCopying({ kind: 'jump', to: { x: from % width, y: Math.floor(from / width) } });
  }

  private get selected(): Span | undefined {
    const { marks, lines, copying } = this;
    if (copying) return copying.selection && copySpanOf(lines, copying);
    return marks.selection && spanOf(lines, marks.selection);
  }

  private cellAt({ x, y }: Point): number {
    const { width, height } = this.lines.size;
    return (this.top + Math.min(y, height - 1)) * width + Math.min(x, width - 1);
  }

  private goToMatch(start: number, direction: -1 | 1): void {
    const { width, height } = this.lines.size;
    const match = this.query ? find(this.lines, patternOf(this.query), start, direction) : undefined;
    this.setMarks({ match });
    const y = match ? Math.floor(match.from / width) - this.top : 0;
    if (y < 0 || y >= height) this.moveTo(this.top + y - Math.floor(height / 2));
  }
}
