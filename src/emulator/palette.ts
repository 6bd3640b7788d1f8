/** The colours that a program has set for its own window, by OSC 4 and 10 to 12. The terminal's stay as they are. */

import { type Terminal } from '@xterm/headless';
import { parseColor, spellColor } from '../screen/color-names';
import { Color, Content, copyRow, type Row, WORDS } from '../screen/row';
import { type ModeTracker } from './mode-tracker';

/** Keys beyond the 256 indices. */
const enum Key {
  Foreground = 256,
  Background,
}

const KEY_OF_OSC: Readonly<Record<string, Key>> = { 10: Key.Foreground, 11: Key.Background };
/** OSC 110 to 112 reset what 10 to 12 set. */
const RESET_OFFSET = 100;
/** Enough for all 256 colours in one sequence. */
const MAX_FIELDS = 512;
const CURSOR = 12;

const isIndex = (field: string): boolean => /^\d{1,3}$/.test(field) && Number(field) < Key.Foreground;
const keyOf = (entry: string): number => KEY_OF_OSC[entry] ?? Number(entry.split(';')[1]);

export class Palette {
  private readonly colors = new Map<number, number>();
  private recolored = new WeakMap<Row, Row>();

  /** Takes over the OSCs for colours. `asked` gets each query's entry, spelt as in `Facts.osc`. */
  constructor(
    { parser }: Terminal,
    private readonly tracker: ModeTracker,
    asked: (entry: string) => void,
  ) {
    const osc = (code: number, act: (fields: string[]) => void): void => {
      parser.registerOscHandler(code, (data) => {
        act(data.split(';', MAX_FIELDS));
        return true;
      });
    };
    const handle = (entry: string, spelling: string): void => {
      const rgb = parseColor(spelling);
      if (spelling === '') return;
      if (spelling === '?') asked(entry);
      else if (entry === `${CURSOR}`) tracker.setCursorColor(spelling);
      else if (rgb !== undefined) this.change(keyOf(entry), rgb);
    };
    osc(4, (fields) => {
      for (let at = 0; at + 1 < fields.length; at += 2)
        if (isIndex(fields[at]!)) handle(`4;${Number(fields[at])}`, fields[at + 1]!);
    });
    osc(104, (fields) => {
      const keys = fields.join('') === '' ? [...this.colors.keys()] : fields.filter(isIndex).map(Number);
      for (const key of keys) if (key < Key.Foreground) this.change(key, undefined);
    });
    for (const code of [10, 11, CURSOR]) {
      // Each further field is about the next colour.
      osc(code, (fields) => {
        for (const [index, field] of fields.slice(0, CURSOR + 1 - code).entries())
          handle(`${code + index}`, field);
      });
      osc(code + RESET_OFFSET, () => {
        if (code === CURSOR) tracker.setCursorColor('');
        else this.change(keyOf(`${code}`), undefined);
      });
    }
  }

  /** What a query gets for a colour that the program has set. */
  spelling(entry: string): string | undefined {
    const isCursor = entry === `${CURSOR}`;
    const rgb = isCursor ? parseColor(this.tracker.modes.cursorColor) : this.colors.get(keyOf(entry));
    return rgb === undefined ? undefined : spellColor(rgb);
  }

  reset(): void {
    this.colors.clear();
  }

  /** The rows with the program's colours in place of the terminal's. An unchanged row gives the same object. */
  apply(rows: readonly Row[]): readonly Row[] {
    if (this.colors.size === 0) return rows;
    return rows.map((row) => {
      if (!this.recolored.has(row)) this.recolored.set(row, this.recolor(row));
      return this.recolored.get(row)!;
    });
  }

  private change(key: number, rgb: number | undefined): void {
    if (rgb === undefined) this.colors.delete(key);
    else this.colors.set(key, rgb);
    this.recolored = new WeakMap();
  }

  private recolor(source: Row): Row {
    const row = copyRow(source);
    const { cells, extras } = row;
    for (let at = 0; at < cells.length; at += WORDS) {
      // An empty cell keeps a plain foreground, so that it can still be drawn by an erase.
      if (cells[at] !== Content.Empty) cells[at + 1] = this.lookUp(cells[at + 1]!, Key.Foreground);
      cells[at + 2] = this.lookUp(cells[at + 2]!, Key.Background);
    }
    extras.forEach((extra, x) => {
      if (extra) extras[x] = { ...extra, underline: this.lookUp(extra.underline, undefined) };
    });
    return row;
  }

  /** `word` is a colour with flags above it. */
  private lookUp(word: number, fallback: Key | undefined): number {
    const kind = word & Color.Kind;
    const key = kind === Color.Default ? fallback : word & 0xff;
    const rgb = kind === Color.Rgb || key === undefined ? undefined : this.colors.get(key);
    return rgb === undefined ? word : (word & ~Color.Mask) | Color.Rgb | rgb;
  }
}
