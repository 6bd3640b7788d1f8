import { Terminal as Xterm } from '@xterm/headless';
import fc from 'fast-check';
import { Rect } from '../../src/core/rect';
import { Emulator } from '../../src/emulator/emulator';
import { abilitiesOf, EVERYTHING } from '../../src/screen/abilities';
import { paletteRgb, reduce } from '../../src/screen/color';
import { compose } from '../../src/screen/compose';
import { diff } from '../../src/screen/diff';
import { type Frame } from '../../src/screen/frame';
import { Bg, cellText, Color, extraAt, Fg, type Row, widthOf } from '../../src/screen/row';
import { RUNS } from '../support/fuzz';

const SIZE = { width: 24, height: 5 };

function frameOf(bytes: string, size = SIZE) {
  const emulator = new Emulator(size, 0);
  emulator.write(bytes);
  return emulator.frame();
}

const textOf = (row: Row) => Array.from({ length: widthOf(row) }, (_, x) => cellText(row, x)).join('');

/** What a person could tell apart. */
function looks({ rows, cursor }: Frame) {
  const cells = rows.map((row) =>
    Array.from({ length: widthOf(row) }, (_, x) => {
      const [text, fg, bg, extra] = [
        cellText(row, x),
        row.cells[x * 3 + 1],
        row.cells[x * 3 + 2],
        extraAt(row, x),
      ];
      // A plain underline is stored either with no style or as style 1.
      const underline =
        fg & Fg.Underline ? [(extra?.underline ?? 0) >>> 26 || 1, (extra?.underline ?? 0) & Color.Mask] : [];
      return (
        text &&
        [text.replace(/^(?=\p{M})/u, ' '), fg, bg & ~Bg.Extended, ...underline, extra?.link?.uri].join('|')
      );
    }),
  );
  return { cells, cursor };
}

const drawing = fc
  .array(
    fc.oneof(
      fc.constantFrom(
        'a',
        'word ',
        '漢',
        '字漢字',
        '😀',
        'e\u0301',
        '☁\ufe0f',
        '👩\u200d💻',
        '🇫🇷',
        '│',
        'ที่',
        '\r\n',
      ),
      fc
        .constantFrom(
          '',
          '1',
          '2',
          '3',
          '4',
          '4:3',
          '5',
          '7',
          '8',
          '9',
          '53',
          '31',
          '94',
          '42',
          '38;5;200',
          '48;2;1;2;3',
          '58;2;9;8;7',
          '59',
          '24',
        )
        .map((style) => `\x1b[${style}m`),
      fc.tuple(fc.nat(6), fc.nat(26)).map(([y, x]) => `\x1b[${y};${x}H`),
      fc.constantFrom(
        '\x1b[K',
        '\x1b[1K',
        '\x1b[2J',
        '\x1b[P',
        '\x1b[3@',
        '\x1b[12X',
        '\x1b[L',
        '\x1b[?25l',
        '\x1b[?25h',
      ),
      fc.constantFrom('\x1b]8;;http://a\x07', '\x1b]8;id=x;http://b\x07', '\x1b]8;;\x07'),
    ),
    { maxLength: 40, size: 'max' },
  )
  .map((pieces) => pieces.join(''));

test('replayed into a second emulator, each diff gives the next frame', () => {
  fc.assert(
    fc.property(drawing, fc.array(drawing, { minLength: 1, maxLength: 4 }), (junk, steps) => {
      const [source, copy] = [new Emulator(SIZE, 0), new Emulator(SIZE, 0)];
      copy.write(`${junk}\x1b[m\x1b]8;;\x07\x1b[?7l`);
      let before: Frame | undefined;
      for (const bytes of steps) {
        source.write(bytes);
        const after = source.frame();
        copy.write(diff(before, after, EVERYTHING));
        expect(looks(copy.frame())).toEqual(looks(after));
        before = after;
      }
    }),
    RUNS,
  );
});

const link = (uri: string) => `\x1b]8;;${uri}\x07`;
/** Each differs from some other in one thing only. */
const PENS = [
  ...['', '1', '2', '3', '5', '7', '8', '9', '53', '31', '32', '91', '38;5;200', '38;2;1;2;3', '38;2;1;2;4'],
  ...['41', '42', '48;5;200', '48;2;1;2;3', '4', '4:2', '4:3', '4:3;58;5;1', '4:3;58;5;2'],
]
  .map((style) => `\x1b[${style}m`)
  .concat(link('http://a'), link('http://b'));

test.each(['ab', '漢', 'e\u0301', ' '])('%j is redrawn when only its pen or its link changes', (text) => {
  const frames = PENS.map((pen) => frameOf(`<${pen}${text}\x1b[m${link('')}>`, { width: 6, height: 1 }));
  const copy = new Emulator(frames[0].size, 0);
  for (const before of frames) {
    for (const after of frames) {
      copy.write(diff(undefined, before, EVERYTHING) + diff(before, after, EVERYTHING));
      expect(looks(copy.frame())).toEqual(looks(after));
    }
  }
});

/** A terminal that joins nothing, and gives every character past Latin this width. */
function terminalWithWidth(width: 1 | 2) {
  const xterm = new Xterm({ cols: 60, rows: 1, allowProposedApi: true });
  const wcwidth = (code: number) => (code < 0x300 ? 1 : width);
  xterm.unicode.register({ version: 'odd', wcwidth, charProperties: (code) => wcwidth(code) << 1 });
  xterm.unicode.activeVersion = 'odd';
  xterm['_core']._inputHandler.parse('\x1b[?7l');
  return xterm;
}

test.each([1, 2] as const)('where a terminal draws emoji %i wide, the letters stay in place', (width) => {
  // Each takes two cells, so that one change leaves the rest of the row where it was.
  const pair = fc.constantFrom('ab', 'cd', '😀', '☁x', '☁\ufe0f', '👩\u200d💻', '🇫🇷', 'e\u0301y');
  const changes = fc.array(fc.tuple(fc.nat(7), pair), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(changes, (steps) => {
      const xterm = terminalWithWidth(width);
      const pairs = Array(12).fill('..');
      let before: Frame | undefined;
      for (const [index, text] of [[0, '..'] as const, ...steps]) {
        pairs[index] = text;
        const after = frameOf(pairs.join(''), { width: 60, height: 1 });
        xterm['_core']._inputHandler.parse(diff(before, after, EVERYTHING));
        before = after;
      }
      const line = xterm.buffer.active.getLine(0)!;
      const wanted = Array.from({ length: 24 }, (_, x) => cellText(before!.rows[0], x));
      const shown = wanted.map((text, x) => (/^[ -~]$/.test(text) ? line.getCell(x)!.getChars() : text));
      expect(shown).toEqual(wanted);
    }),
    RUNS,
  );
});

test('it sends nothing for an equal frame, and one cell for one change', () => {
  expect(diff(frameOf('hello'), frameOf('hello'), EVERYTHING)).toBe('');
  expect(diff(frameOf('hello\r\nworld'), frameOf('hello\r\nwOrld'), EVERYTHING)).toBe('\x1b[2;2HO\x1b[2;6H');
});

test.each([
  [{ TERM: 'xterm-256color', COLORTERM: 'truecolor' }, '38;2;255;0;0;48;5;21'],
  [{ TERM: 'xterm-256color', WT_SESSION: '1' }, '38;2;255;0;0;48;5;21'],
  [{ TERM: 'xterm-256color' }, '38;5;196;48;5;21'],
  [{ TERM: 'linux' }, '91;44'],
  [{ TERM: 'vt100' }, '39;49'],
])('Fewer colours: %j gets %s', (env, codes) => {
  const frame = frameOf('\x1b[38;2;255;0;0;48;5;21mx');
  expect(diff(frameOf(''), frame, abilitiesOf(env))).toContain(`\x1b[${codes}mx`);
});

test('on 256 colours, each colour of the palette past the first 16 is found exactly', () => {
  const indices = Array.from({ length: 240 }, (_, index) => 16 + index);
  const found = indices.map((index) => reduce(Color.Rgb | paletteRgb(index), '256'));
  expect(found).toEqual(indices.map((index) => Color.Indexed | index));
});

test('a terminal that erases without colour is sent spaces for a coloured blank', () => {
  const [before, after] = [frameOf(''), frameOf('\x1b[44m\x1b[K')];
  expect(diff(before, after, EVERYTHING)).toContain('\x1b[44m\x1b[K');
  expect(diff(before, after, { ...EVERYTHING, colorErase: false })).toContain(`\x1b[44m${' '.repeat(24)}`);
});

test.each([
  [2, '漢####漢漢'],
  [3, '漢 #### 漢'],
])('a window at column %i halves no wide character', (x, expected) => {
  const screen = { width: 10, height: 1 };
  const backdrop = frameOf('\x1b[41m漢漢漢漢漢', screen).rows;
  const chrome = frameOf('####', { width: 4, height: 1 }).rows;
  const layers = {
    screen,
    backdrop,
    dimBackdrop: false,
    window: Rect.of(x, 0, 4, 1),
    chrome,
    content: [],
    cursor: undefined,
  };
  const [row] = compose(layers, undefined).frame.rows;
  expect(textOf(row)).toBe(expected);
  // The cells on both sides keep the backdrop's background.
  expect([row.cells[(x - 1) * 3 + 2], row.cells[(x + 4) * 3 + 2]]).toEqual([
    Color.Basic | 1,
    Color.Basic | 1,
  ]);
});
