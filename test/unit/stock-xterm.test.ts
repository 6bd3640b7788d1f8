/** Our printing, erasing and scrolling leave the screen that stock xterm.js would, apart from its faults. */

import { Terminal } from '@xterm/headless';
import fc from 'fast-check';
import { type Emulator } from '../../src/emulator/emulator';
import { cellText, WORDS } from '../../src/screen/row';
import { feed } from '../support/emulator';
import { cuts, RUNS, split } from '../support/fuzz';

const [WIDTH, HEIGHT] = [9, 6];
const csi = (...sequences: string[]) => sequences.map((sequence) => `\x1b[${sequence}`);
const MOVES = csi('9G', '2`', 'A', '2B', 'C', '3D', 'E', 'F');
const piece = fc.constantFrom(
  ...['a', 'long word', 'a line that wraps twice', '漢', '漢字漢字漢字', 'é', 'e\u0301', 'e\u0302'],
  ...['\r\n', '\n', '\n\n\n\n\n', '1\r\n2\r\n3\r\n', '\r', '\b', '\t'],
  ...['\r\x1b[?1049h', '\x1b(0q', '\x1b(B', '\x1bM', '\x1bD', '\x1bE', '\x1b]0;title\x07'],
  ...MOVES,
  ...csi('2;2H', '6H', 'H', '99;99H', ';3H', '3d', '?6h', '?6l', '4h', '4l', '20h', '20l', '3b', '?1049l'),
  // Stock SD leaves out the pen's background.
  ...csi('1;4r', '2;6r', '2;3r', '3;5r', 'r', 'L', '2L', 'M', '3M', 'S', '2S', '9S', '49m\x1b[2T'),
  ...csi('K', '1K', '2K', 'J', '1J', '2J', '2X', 'P', '2@'),
  ...csi('m', '1;31m', '44m', '39;49m', '38;5;200m', '48;2;1;2;3;1m', '38;5m', '32;7m', '4m', '38:5:9m'),
);

const times = <T>(length: number, make: (index: number) => T) => Array.from({ length }, (_, n) => make(n));
/** The top row's flag is left out, since it depends on the scrollback. */
const wrapFlags = (isWrapped: (y: number) => boolean) => times(HEIGHT - 1, (y) => isWrapped(y + 1));

class Stock {
  private readonly terminal = new Terminal({
    cols: WIDTH,
    rows: HEIGHT,
    scrollback: 0,
    allowProposedApi: true,
  });
  private readonly core = this.terminal['_core'];

  write(text: string) {
    if (MOVES.includes(text)) this.move(text);
    else for (const char of text) this.writeAndUnwrap(char);
  }

  get screen() {
    const { active } = this.terminal.buffer;
    const cellAt = (x: number, y: number) => active.getLine(y)!.getCell(x)!;
    const describe = (x: number, y: number) => {
      const cell = cellAt(x, y);
      const isTail = cell.getWidth() === 0 && x > 0 && cellAt(x - 1, y).getWidth() === 2;
      const lostTail = cell.getWidth() === 2 && cellAt(x + 1, y)?.getWidth() !== 0;
      return `${isTail ? '' : (!lostTail && cell.getChars()) || ' '} ${cell['fg']} ${cell['bg']}`;
    };
    return {
      cells: times(HEIGHT, (y) => times(WIDTH, (x) => describe(x, y)).join('|')),
      wraps: wrapFlags((y) => active.getLine(y)!.isWrapped),
      cursor: { x: active.cursorX, y: active.cursorY },
    };
  }

  /** In origin mode, xterm.js adds the top margin to these moves. */
  private move(sequence: string) {
    const modes = this.core.coreService.decPrivateModes;
    const { origin } = modes;
    this.core._inputHandler._restrictCursor();
    modes.origin = false;
    this.core._inputHandler.parse(sequence);
    modes.origin = origin;
  }

  /** xterm.js lets a row go on continuing the one above after a scroll has parted them. */
  private writeAndUnwrap(char: string) {
    const lines = () => times(HEIGHT, (y) => this.core.buffer.lines.get(y));
    const before = lines();
    this.core._inputHandler.parse(char);
    lines().forEach((line, y, after) => {
      const oldY = before.indexOf(line);
      const isNew = oldY < 0 || (oldY === 0 && y === HEIGHT - 1);
      if (!isNew && before[oldY - 1] !== after[y - 1])
        line['_isWrapped' in line ? '_isWrapped' : 'isWrapped'] = false;
    });
  }
}

function screenOf(emulator: Emulator) {
  const { lines, cursor } = emulator;
  const cells = emulator
    .frame()
    .rows.map((row) =>
      times(WIDTH, (x) => `${cellText(row, x)} ${row.cells[x * WORDS + 1]} ${row.cells[x * WORDS + 2]}`).join(
        '|',
      ),
    );
  return { cells, wraps: wrapFlags((y) => lines.isWrapped(lines.screenTop + y)), cursor };
}

test('text, colours, wrap flags and the cursor agree, whatever is mixed and wherever a read ends', () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), cuts, (pieces, shares) => {
      const stock = new Stock();
      for (const each of pieces) stock.write(each);
      const { emulator } = feed('', WIDTH, HEIGHT);
      for (const chunk of split(pieces.join(''), shares)) {
        emulator.write(chunk);
        emulator.frame();
      }
      expect(screenOf(emulator)).toEqual(stock.screen);
    }),
    { ...RUNS, numRuns: 2 * RUNS.numRuns },
  );
});
