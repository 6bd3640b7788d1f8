/** What is known of the real terminal, for answering a program's questions about it. */

import { FALLBACK_CELL } from '../constants';
import { type Size } from '../core/rect';
import { paletteRgb } from '../screen/color';
import { spellColor } from '../screen/color-names';

export interface Facts {
  /** The terminal's answers to OSC queries, by what was asked: `11`, `4;1`. */
  readonly osc: Readonly<Record<string, string>>;
  /** The size of a cell, in pixels. */
  readonly cell: Size;
  readonly kittyKeyboard: boolean;
  readonly otherKeys: boolean;
  /** True if the terminal has confirmed that it has an alternate screen. */
  readonly alternateScreen?: boolean;
}

export const NO_FACTS: Facts = { osc: {}, cell: FALLBACK_CELL, kittyKeyboard: false, otherKeys: false };

/** The key in `Facts.osc` for the clipboard's content. */
export const CLIPBOARD = '52';

/** An answer that depends on the real terminal. `ask` names the entry of `Facts.osc` it would like. */
export interface Deferred {
  readonly ask?: string;
  answer(facts: Facts): string;
}

export type Reply = string | Deferred;

/** The colour of an OSC entry. A terminal that has not told it is taken to be xterm, light on dark. */
export function colorOf(facts: Facts, entry: string): string {
  const known = facts.osc[entry] ?? (entry === '12' ? facts.osc['10'] : undefined);
  if (known) return known;
  const index = entry.startsWith('4;') ? Number(entry.slice(2)) : entry === '11' ? 0 : 7;
  return spellColor(paletteRgb(index));
}

function isDark(facts: Facts): boolean {
  const [r = 0, g = 0, b = 0] = (colorOf(facts, '11').match(/(?<=[:/])[\da-f]+/gi) ?? []).map(
    (hex) => parseInt(hex, 16) / (16 ** hex.length - 1),
  );
  return 0.2126 * r + 0.7152 * g + 0.0722 * b < 0.5;
}

/** The answer to `CSI ? 996 n`, which mode 2031 also sends unasked. */
export const themeReport = (facts: Facts): string => `\x1b[?997;${isDark(facts) ? 1 : 2}n`;

export const isThemeReport = (bytes: string): boolean => /^\x1b\[\?997;[12]n$/.test(bytes);
