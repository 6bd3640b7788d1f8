import fc from 'fast-check';
import { Emulator } from '../../src/emulator/emulator';
import { Resizer } from '../../src/emulator/resizer';
import { Block } from '../../src/history/block';
import { firstOf } from '../../src/history/lines';
import { Viewport } from '../../src/history/viewport';
import { EVERYTHING } from '../../src/screen/abilities';
import { diff } from '../../src/screen/diff';
import { feed, historyOf, lineOf, screenOf } from '../support/emulator';
import { RUNS } from '../support/fuzz';

const numbered = (count: number, text = '') => Array.from({ length: count }, (_, n) => `${n}${text}`);
const printed = (lines: string[]) => lines.map((line) => `${line}\r\n`).join('');
const size = fc.record({ width: fc.integer({ min: 2, max: 30 }), height: fc.integer({ min: 1, max: 8 }) });
const text = fc.string({
  unit: fc.constantFrom('a', 'word ', '漢字', 'e\u0301', '😀', '👩\u200d💻', '\r\n'),
  size: 'medium',
  maxLength: 30,
});
const trimmed = (lines: string) => lines.replace(/ *\r/g, '').trimEnd();

afterEach(() => {
  jest.restoreAllMocks();
  jest.useRealTimers();
});

test('no mix of output and resizes loses, repeats or splits text', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(text, size, fc.boolean())), (steps) => {
      const { emulator } = feed('', 10, 4, 1000);
      for (const [output, next, isCroppedFirst] of steps) {
        emulator.write(output);
        if (isCroppedFirst) emulator.crop(next);
        emulator.resize(next);
      }
      expect(historyOf(emulator)).toBe(trimmed(steps.map(([output]) => output).join('')));
    }),
    RUNS,
  );
});

test('a row keeps its number, text and looks as it scrolls off', () => {
  const styled = fc.constantFrom(
    ...['abc', '漢', 'e\u0301', '\r\n', '\r\n', '\t', '\x1b[3C', '\x1b[K', '\x1b[A\x1b[5G\x1b[K\x1b[B'],
    ...[
      '\x1b[9;38;2;1;2;3m',
      '\x1b[44m',
      '\x1b[m',
      '\x1b[4:3;58;5;9m',
      '\x1b]8;id=1;http://a\x07',
      '\x1b]8;;\x07',
    ],
  );
  /** What a terminal shows of a frame: an empty cell and a space are the same there. The last column may be padding. */
  const shown = (frame: ReturnType<Emulator['frame']>) =>
    frame.rows.map((row) => [
      lineOf(row),
      [...row.cells.subarray(0, -3)].map((word, at) => (at % 3 === 2 ? word & 0x3ffffff : 0)),
    ]);
  fc.assert(
    fc.property(fc.array(styled, { maxLength: 40, size: 'max' }), (pieces) => {
      const { emulator } = feed(pieces.join(''), 7, 30);
      const { screenTop } = emulator.lines;
      const before = emulator.frame();
      emulator.write('\x1b[30S');
      expect(shown(emulator.frameFrom(screenTop))).toEqual(shown(before));
      expect(emulator.lines.screenTop).toBe(screenTop + 30);
    }),
    RUNS,
  );
});

test('colours, underlines, links and clusters come back from the scrollback', () => {
  const line =
    '\x1b[9;38;2;1;2;3;44ma漢\x1b[0;4:3;58;5;9me\u0301\x1b]8;id=1;http://a\x07b\x1b[m😀\x1b]8;;\x07c\x1b[41m\x1b[K\x1b[m';
  const { emulator } = feed(`${line}\r\n`);
  const drawn = () => diff(undefined, emulator.frame(), EVERYTHING);
  const before = drawn();
  emulator.resize({ width: 2, height: 1 });
  emulator.resize({ width: 20, height: 4 });
  expect(drawn()).toBe(before);
});

test('the limit counts logical lines, however narrow the window', () => {
  const lines = numbered(3000, 'x'.repeat(50));
  const { emulator } = feed(printed(lines), 8, 1, 2000);
  expect(historyOf(emulator)).toBe(lines.slice(1000).join('\n'));
  emulator.keepLines(5);
  expect(historyOf(emulator)).toBe(lines.slice(-5).join('\n'));
});

test('a line of any length stays one line, and an endless one takes bounded memory', () => {
  const long = numbered(40_000).join(' ');
  const { emulator } = feed(printed([long, 'next']), 80, 4, 2);
  emulator.resize({ width: 33, height: 4 });
  expect(historyOf(emulator)).toBe(`${long}\nnext`);
  emulator.write('x'.repeat(5e6));
  expect(historyOf(emulator).length).toBeLessThan(1.1e6);
});

test('a resize looks at no more of a long history than of a short one, also when scrolled', () => {
  const blocksWrapped = (count: number) => {
    const { emulator } = feed(printed(numbered(count, '漢'.repeat(30))), 80, 10, count);
    const viewport = new Viewport(emulator.lines);
    viewport.scroll(-50);
    const wrapping = jest.spyOn(Block.prototype, 'rowCount').mockClear();
    viewport.across((marks) => emulator.resize({ width: 8, height: 10 }, marks));
    emulator.frameFrom(viewport.top);
    emulator.lines.depthOf(viewport.top);
    return new Set(wrapping.mock.contexts).size;
  };
  expect(blocksWrapped(30_000)).toBeLessThanOrEqual(2);
});

test.each([
  ['SU', '\x1b[2S', 2],
  ['SU in a region at the top', '\x1b[1;3r\x1b[2S', 2],
  ['line feeds in a region at the top', '\x1b[1;3r\x1b[3H\n\n', 2],
  ['SU in a lower region', '\x1b[2;3r\x1b[2S', 0],
  ['SU on the alternate screen', '\x1b[?1049hx\x1b[2S\x1b[?1049l', 0],
  ['a clear', '\x1b[H\x1b[2J', 3],
  ['two clears', '\x1b[H\x1b[2J\x1b[2J', 3],
  ['a clear with E3', '\x1b[H\x1b[2J\x1b[3J', 0],
  ['a clear of the alternate screen', '\x1b[?1049hx\x1b[2J\x1b[?1049l', 0],
  ['DECCOLM where it is allowed', '\x1b[?40h\x1b[?3l', 3],
])('the scrollback gets what leaves by %s', (_, bytes, count) => {
  const { lines } = feed(`0\r\n1\r\n2${bytes}`).emulator;
  const saved = Array.from({ length: lines.screenTop - firstOf(lines) }, (_, n) =>
    lineOf(lines.row(firstOf(lines) + n)),
  );
  expect(saved).toEqual(numbered(count));
});

test('a larger screen fills from the scrollback, but not with what was cleared', () => {
  const { emulator } = feed(printed(numbered(9)));
  emulator.resize({ width: 20, height: 6 });
  expect(screenOf(emulator)).toEqual(['4', '5', '6', '7', '8', '']);
  emulator.write('\x1b[H\x1b[2J\x1b[6Hnew');
  emulator.resize({ width: 20, height: 8 });
  expect(screenOf(emulator)).toEqual(['', '', '', '', '', 'new', '', '']);
});

test('a shorter screen keeps the text below the cursor', () => {
  const { emulator } = feed('0\r\n1\r\n2\r\n3\x1b[H');
  emulator.resize({ width: 20, height: 2 });
  expect(historyOf(emulator)).toBe('0\n1\n2\n3');
});

test('the main screen and its saved cursor reflow under the alternate one', () => {
  const { emulator } = feed('0123456789abcde\x1b[?1049h');
  emulator.resize({ width: 4, height: 3 });
  emulator.write('\x1b[?1049lfg');
  expect(historyOf(emulator)).toBe('0123456789abcdefg');
});

describe('under a line editor', () => {
  function narrowed() {
    jest.useFakeTimers();
    const { emulator, replies } = feed('output0123456789\r\nprompt>>>>>>>>>>\r\n$ typed-command', 20, 8);
    const resizer = new Resizer(emulator, (change) => change([]));
    resizer.resize({ width: 10, height: 8 }, () => true);
    return { emulator, replies, write: (bytes: string) => resizer.write(Buffer.from(bytes)) };
  }

  test('the rows that it draws again are its own, and the others are reflowed', () => {
    const { emulator, write } = narrowed();
    write('\r\x1b[A\x1b[Jprompt>>>\r\n$ typed-command');
    jest.runAllTimers();
    expect(screenOf(emulator).join('|')).toBe('output0123|456789|prompt>>>|$ typed-co|mmand|||');
  });

  test('all is reflowed if it draws nothing', () => {
    const { emulator } = narrowed();
    jest.runAllTimers();
    expect(screenOf(emulator).join('|')).toBe('output0123|456789|prompt>>>>|>>>>>>|$ typed-co|mmand||');
  });

  test.each(['!', '\x1b[32m!', '\r\n'.repeat(9)])('nothing is lost if %j comes first', (bytes) => {
    const { emulator, write } = narrowed();
    write(bytes);
    jest.runAllTimers();
    expect(historyOf(emulator)).toMatch(/^output0123456789\nprompt>{10}\n\$ typed-command!?$/);
  });

  test('a program that asks for the cursor is told where it will stay', () => {
    const { replies, write } = narrowed();
    write('\x1b[?25l\x1b[6n');
    expect(replies).toEqual(['\x1b[6;6R']);
  });
});
