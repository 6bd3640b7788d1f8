import fc from 'fast-check';
import { Rect } from '../../src/core/rect';
import { Emulator } from '../../src/emulator/emulator';
import { abilitiesOf, EVERYTHING } from '../../src/screen/abilities';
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
