/** The emulator's own reading, printing, erasing and scrolling leave the screen that xterm.js would. */

import { Terminal } from '@xterm/headless';
import fc from 'fast-check';
import { cellText, cellWidth, Color, Fg, WORDS } from '../../src/screen/row';
import { feed } from '../support/emulator';
import { cuts, RUNS, split } from '../support/fuzz';

const [WIDTH, HEIGHT] = [9, 6];
const csi = (...sequences: string[]) => sequences.map((sequence) => `\x1b[${sequence}`);
const piece = fc.constantFrom(
  ...[
    'a',
    'long word',
    '漢',
    '漢字漢字漢字',
    'é',
    '\r\n',
    '\n',
    '\n\n\n\n\n',
    '1\r\n2\r\n3\r\n',
    '\r',
    '\b',
    '\t',
  ],
  ...['\r\x1b[?1049h', '\x1b(0q', '\x1b(B', '\x1bM', '\x1bD', '\x1bE', '\x1b]0;title\x07'],
  ...csi('2;2H', '6H', 'H', '99;99H', ';3H', '9G', 'A', '4h', '4l', '20h', '20l', '3b', '?1049l'),
  ...csi('1;4r', '2;6r', '2;3r', '3;5r', 'r', 'L', '2L', 'M', '3M', 'S', '2S', '9S', '49m\x1b[2T'),
  ...csi('K', '1K', '2K', 'J', '1J', '2J', '2X', 'P', '2@'),
  ...csi(
    'm',
    '1;31m',
    '44m',
    '39;49m',
    '38;5;200m',
    '48;2;1;2;3;1m',
    '38;5m',
    '32;7m',
    '4m',
    '0;92m',
    '38:5:9m',
  ),
);

function stockScreen(bytes: string) {
  const stock = new Terminal({ cols: WIDTH, rows: HEIGHT, scrollback: 0, allowProposedApi: true });
  stock['_core']._inputHandler.parse(bytes);
  const { active } = stock.buffer;
  const cellAt = (x: number, y: number) => {
    const cell = active.getLine(y)!.getCell(x)!;
    return { text: cell.getChars(), fg: cell['fg'], bg: cell['bg'] };
  };
  return { cellAt, cursor: { x: active.cursorX, y: active.cursorY } };
}

test('whatever is mixed, and wherever a read ends', () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), cuts, (pieces, shares) => {
      const stock = stockScreen(pieces.join(''));
      const { emulator } = feed('', WIDTH, HEIGHT);
      for (const chunk of split(pieces.join(''), shares)) {
        emulator.write(chunk);
        emulator.frame();
      }
      const describe = (text: string, fg: number, bg: number) =>
        text.trim() ? `${text} ${fg & (Color.Mask | Fg.Bold | Fg.Inverse)} ${bg & Color.Mask}` : '';
      const [ours, theirs] = [[] as string[], [] as string[]];
      emulator.frame().rows.forEach((row, y) => {
        for (let x = 0; x < WIDTH; x++) {
          const { text, fg, bg } = stock.cellAt(x, y);
          // A cut wide character is mended by each in its own way.
          if (text > '\u3000' && cellWidth(row, x) !== 2) continue;
          ours.push(describe(cellText(row, x), row.cells[x * WORDS + 1], row.cells[x * WORDS + 2]));
          theirs.push(describe(text, fg, bg));
        }
      });
      expect([ours, emulator.cursor]).toEqual([theirs, stock.cursor]);
    }),
    RUNS,
  );
});
