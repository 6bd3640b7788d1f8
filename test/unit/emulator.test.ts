/** Also pins down all that src/emulator/internals/ assumes of xterm.js. */

import { Terminal } from '@xterm/headless';
import fc from 'fast-check';
import { Emulator } from '../../src/emulator/emulator';
import { NO_FACTS } from '../../src/emulator/facts';
import { type Signal } from '../../src/emulator/signals';
import { Viewport } from '../../src/history/viewport';
import { cellText, cellWidth, Color, extraAt, type Row, widthOf } from '../../src/screen/row';
import { RUNS } from '../support/fuzz';

function feed(bytes: string, width = 20, height = 4, scrollback = 100) {
  const [replies, signals] = [[] as string[], [] as Signal[]];
  const emulator = new Emulator({ width, height }, scrollback, {
    reply: (reply) => replies.push(typeof reply === 'string' ? reply : reply.answer(NO_FACTS)),
    signal: (signal) => signals.push(signal),
  });
  emulator.write(bytes);
  return { emulator, replies, signals };
}

const lineOf = (row: Row) =>
  Array.from({ length: widthOf(row) }, (_, x) => cellText(row, x))
    .join('')
    .trimEnd();
const screenOf = (emulator: Emulator) => emulator.frame().rows.map(lineOf);

test('the fast printing path leaves what xterm.js itself would', async () => {
  const piece = fc.constantFrom(
    'a',
    'long word',
    '漢',
    '漢字漢字漢字',
    '\r\n',
    '\b',
    '\x1b[2;2H',
    '\x1b[9G',
    '\x1b[4h',
    '\x1b[4l',
    '\x1b(0q',
    '\x1b(B',
    '\x1b[3b',
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20, size: 'max' }), async (pieces) => {
      const stock = new Terminal({ cols: 9, rows: 3, allowProposedApi: true });
      await new Promise<void>((done) => stock.write(pieces.join(''), done));
      const { active } = stock.buffer;
      const { emulator } = feed(pieces.join(''), 9, 3);
      const expected = [0, 1, 2].map((y) =>
        active
          .getLine(active.baseY + y)!
          .translateToString()
          .trimEnd(),
      );
      expect([screenOf(emulator), emulator.cursor]).toEqual([
        expected,
        { x: active.cursorX, y: active.cursorY },
      ]);
    }),
    { ...RUNS, numRuns: 200 },
  );
});

test('with autowrap off, what does not fit overwrites the last column or is dropped', () => {
  expect(screenOf(feed('\x1b[?7la漢字漢字漢\r\n0123456789ab', 9).emulator)).toEqual([
    'a漢字漢字',
    '01234567b',
    '',
    '',
  ]);
});

test('a row keeps its identity until its line changes', () => {
  const { emulator } = feed('one\r\ntwo');
  const before = emulator.frame().rows;
  emulator.write('!');
  expect(emulator.frame().rows.map((row, y) => row === before[y])).toEqual([true, false, true, true]);
});

test.each([
  ['漢', 2],
  ['😀', 2],
  ['🫠', 2],
  ['e\u0301', 1],
  ['☁', 1],
  ['☁\ufe0f', 2],
  ['👩\u200d💻', 2],
  ['👍🏽', 2],
  ['🇫🇷', 2],
  ['1\ufe0f\u20e3', 2],
  ['ที่', 1],
  ['\u1112\u1161\u11ab', 2],
])('Unicode: %s is one cell of width %i, however it is split', (text, width) => {
  const { emulator } = feed('');
  for (const byte of Buffer.from(`${text}|`)) emulator.write(Uint8Array.of(byte));
  const [row] = emulator.frame().rows;
  expect([cellText(row, 0), cellWidth(row, 0), cellText(row, width)]).toEqual([text, width, '|']);
});

test('Reflow: wrapped lines follow the width', () => {
  const { emulator } = feed('0123456789abcdef\r\n', 10);
  emulator.resize({ width: 20, height: 4 });
  expect(screenOf(emulator)[0]).toBe('0123456789abcdef');
});

test("the cursor's line is left for a line editor to redraw", () => {
  const { emulator } = feed('0123456789abcdef', 10);
  emulator.resize({ width: 20, height: 4 });
  expect(emulator.cursor).toEqual({ x: 6, y: 1 });
});

test('true colour is read with and without a colour space', () => {
  const pens = ['38;2;1;2;3', '38:2::1:2:3', '38:2:1:2:3'].map(
    (code) => feed(`\x1b[1;${code};48:2:4:5:6m`).emulator.layout.style,
  );
  expect(pens.map(({ fg, bg }) => [fg & 0xffffff, bg & 0xffffff])).toEqual(
    Array(3).fill([0x010203, 0x040506]),
  );
});

test('a restored cursor keeps its pending wrap', () => {
  expect(screenOf(feed('12345\x1b7\x1b[H\x1b86', 5).emulator)).toEqual(['12345', '6', '', '']);
});

test('modes can be saved and restored, and only resource 4 is modifyOtherKeys', () => {
  const { modes } = feed('\x1b[?1h\x1b[?1;1000s\x1b[?1l\x1b[?1000h\x1b[?1;1000r\x1b[>0;2m').emulator;
  expect(modes).toMatchObject({ cursorKeys: true, mouse: 0, otherKeys: 0 });
});

test.each(['\x07', '\x1b\\'])('an answer ends in %j as its question did, however that is split', (end) => {
  const { emulator, replies } = feed('\x07');
  for (const char of `\x1b]11;?${end}`) emulator.write(char);
  expect(replies).toEqual([`\x1b]11;rgb:0000/0000/0000${end}`]);
});

test('a notification does not ask the terminal to report back', () => {
  expect(feed('\x1b]99;i=1:a=focus,report:c=1;c=1\x07').signals).toEqual([
    { kind: 'notify', payload: '99;i=1;c=1' },
  ]);
});

test('Underlines: style and colour are kept, and SGR 59 is not white', () => {
  const [row] = feed('\x1b[4:3;58;2;255;255;255ma\x1b[59mb').emulator.frame().rows;
  expect([0, 1].map((x) => extraAt(row, x)!.underline)).toEqual([(3 << 26) | Color.Rgb | 0xffffff, 3 << 26]);
});

test('a link does not underline its text', () => {
  const [row] = feed('\x1b]8;id=7;http://a\x1b\\a\x1b]8;;\x1b\\b').emulator.frame().rows;
  expect([0, 1].map((x) => extraAt(row, x))).toEqual([
    { text: '', underline: 0, link: { id: '7', uri: 'http://a' } },
    undefined,
  ]);
});

test('in origin mode, relative moves stay where they should', () => {
  expect(feed('\x1b[2;4r\x1b[?6h\x1b[2C\x1b[5G\x1b[B\x1b[6n').replies).toEqual(['\x1b[2;5R']);
});

test.each([
  [
    'Device attributes',
    '\x1b[c\x1b[>c\x1b[=c',
    ['\x1b[?62;22;52c', '\x1b[>1;277;0c', '\x1bP!|00000000\x1b\\'],
  ],
  ['Cursor position', `${'x'.repeat(20)}\x1b[6n\x1b[?6n\x1b[5n`, ['\x1b[1;20R', '\x1b[?1;20R', '\x1b[0n']],
  [
    'DECRQM',
    '\x1b[?2004h\x1b[?2004$p\x1b[?1003$p\x1b[?2026$p\x1b[?2048$p\x1b[4$p',
    ['\x1b[?2004;1$y', '\x1b[?1003;2$y', '\x1b[?2026;2$y', '\x1b[?2048;0$y', '\x1b[4;2$y'],
  ],
  [
    'DECRQSS',
    '\x1b[1;38;2;1;2;3m\x1bP$qm\x1b\\\x1b[5 q\x1bP$q q\x1b\\',
    ['\x1bP1$r0;1;38;2;1;2;3m\x1b\\', '\x1bP1$r5 q\x1b\\'],
  ],
  ['XTVERSION', '\x1b[>q', [expect.stringMatching(/^\x1bP>\|ftoggle\([\d.]+\)\x1b\\$/)]],
  ['XTGETTCAP', '\x1bP+q436f\x1b\\\x1bP+q7878\x1b\\', ['\x1bP1+r436f=323536\x1b\\', '\x1bP0+r7878\x1b\\']],
  ['Sizes', '\x1b[18t\x1b[14t\x1b[16t', ['\x1b[8;4;20t', '\x1b[4;64;160t', '\x1b[6;16;8t']],
  [
    'Colour queries',
    '\x1b]11;?\x07\x1b]12;#ff8800\x07\x1b]12;?\x07\x1b]4;1;?;196;?\x1b\\',
    [
      '\x1b]11;rgb:0000/0000/0000\x07',
      '\x1b]12;rgb:ffff/8888/0000\x07',
      '\x1b]4;1;rgb:cdcd/0000/0000\x1b\\',
      '\x1b]4;196;rgb:ffff/0000/0000\x1b\\',
    ],
  ],
  ['Title', '\x1b]2;rm -rf\x07\x1b[21t', []],
])('%s: each query gets its one reply', (_, queries, expected) => {
  expect(feed(queries).replies).toEqual(expected);
});

test('Kitty keyboard: each screen has its own stack', () => {
  const { emulator } = feed('');
  const flagsAfter = (bytes: string) => {
    emulator.write(bytes);
    return emulator.modes.kittyFlags;
  };
  const steps = ['\x1b[>1u', '\x1b[?1049h', '\x1b[>3u', '\x1b[=8;2u', '\x1b[?1049l', '\x1b[<u', '\x1b[<9u'];
  expect(steps.map(flagsAfter)).toEqual([1, 0, 3, 11, 1, 0, 0]);
});

test('Images: sixel, kitty and iTerm2 pictures leave nothing behind', () => {
  const { emulator, replies } = feed(
    'a\x1bPq#0;2;0;0;0~~-\x1b\\b\x1b_Ga=q,i=1;AAAA\x1b\\c\x1b]1337;File=inline=1:AAAA\x07d',
  );
  expect([screenOf(emulator)[0], replies]).toEqual(['abcd', []]);
});

test("of OSC 9, 99 and 777 only notifications get out, not ConEmu's commands or queries", () => {
  const { signals } = feed('\x1b]9;hi\x07\x1b]9;7;"calc"\x07\x1b]99;i=1:p=?;\x07\x1b]777;run;x\x07');
  expect(signals).toEqual([{ kind: 'notify', payload: '9;hi' }]);
});

describe('limits', () => {
  test('an overlong string is dropped whole', () => {
    const { emulator, signals } = feed(
      `\x1b]52;c;${'A'.repeat(2 ** 21 + 4)}\x07\x1b]2;${'t'.repeat(2 ** 21 + 1)}\x07ok`,
    );
    expect([signals, emulator.title, screenOf(emulator)[0]]).toEqual([[], '', 'ok']);
  });

  test('huge counts are cut to the screen', () => {
    const { emulator } = feed(
      `x${[...'bLMSTIZ'].map((final) => `\x1b[2000000000${final}`).join('')}\x1b[Hok`,
    );
    expect(screenOf(emulator)[0]).toBe('ok');
  });

  test('a cell holds 16 code points', () => {
    expect(screenOf(feed(`e${'\u0301'.repeat(1000)}x`).emulator)[0]).toBe(`e${'\u0301'.repeat(15)}x`);
  });
});

describe('Scrollback', () => {
  const numbers = (from: number, to: number) =>
    Array.from({ length: to - from }, (_, n) => `L${from + n}\r\n`).join('');

  test('a scrolled view holds still under new output, also while old lines are dropped', () => {
    const { emulator } = feed(numbers(0, 300));
    const viewport = new Viewport(emulator);
    viewport.scroll(-20);
    emulator.write(numbers(300, 350));
    expect(lineOf(emulator.frameFrom(viewport.top).rows[0])).toBe('L277');
  });

  test.each([30, 300])(
    'a resize keeps the view, the search and the cursor on their text, after %i lines',
    (count) => {
      const { emulator } = feed(numbers(1000 - count, 1000).replaceAll('\r', ' is a long line\r'));
      const viewport = new Viewport(emulator);
      const text = (line: number) => lineOf(emulator.row(line));
      viewport.searchFor('L982');
      for (const size of [
        { width: 8, height: 8 },
        { width: 30, height: 5 },
      ]) {
        viewport.across(() => emulator.resize(size));
        const found = Math.floor(viewport.search!.match!.from / size.width);
        expect([text(viewport.top), text(found)].map((line) => line.slice(0, 4))).toEqual(['L980', 'L982']);
        expect([text(emulator.cursorLine - 1).slice(-2), text(emulator.cursorLine)]).toEqual(['ne', '']);
      }
    },
  );

  test('a search that failed finds what was printed since', () => {
    const { emulator } = feed('');
    const viewport = new Viewport(emulator);
    viewport.searchFor('LATE');
    emulator.write('LATER');
    viewport.searchFor('LATER');
    expect(viewport.search!.match).toEqual({ from: 0, to: 5 });
  });

  test('a word goes on past a wide character that wrapped, and is unmarked once overwritten', () => {
    const word = `${'a'.repeat(19)}漢b`;
    const { emulator } = feed(`${word} `);
    const viewport = new Viewport(emulator);
    const isMarked = () => viewport.mark(emulator.frame().rows)[0] !== emulator.frame().rows[0];
    viewport.select({ x: 3, y: 0 }, 2);
    expect(viewport.finishSelection()).toBe(word);
    emulator.write('more');
    expect(isMarked()).toBe(true);
    emulator.write('\x1b[Hnew');
    expect(isMarked()).toBe(false);
  });

  test('a search goes upward, round the end, and across a wrapped line', () => {
    const { emulator } = feed(`${'-'.repeat(18)}Needle\r\n${numbers(0, 9)}needle\r\n${numbers(9, 20)}`);
    const viewport = new Viewport(emulator);
    const found = () => viewport.search!.match;
    viewport.searchFor('needle');
    expect(found()).toEqual({ from: 11 * 20, to: 11 * 20 + 6 });
    viewport.nextMatch(-1);
    expect([found(), viewport.top]).toEqual([{ from: 18, to: 24 }, 0]);
    viewport.nextMatch(-1);
    expect(found()!.from).toBe(11 * 20);
    viewport.searchFor('NEEDLE');
    expect(found()).toBeUndefined();
  });

  test.each([
    [1, 3, { x: 2, y: 2 }, ' ~/a-b.txt (漢字) and more\nnex'],
    [2, 6, undefined, '~/a-b.txt'],
    [2, 16, undefined, '漢字'],
    [3, 0, undefined, 'see ~/a-b.txt (漢字) and more'],
  ])('%i clicks at column %i select by character, word or line', (clicks, x, to, expected) => {
    const viewport = new Viewport(feed('see ~/a-b.txt (漢字) and more  \r\nnext').emulator);
    viewport.select({ x, y: 0 }, clicks);
    if (to) viewport.extend(to);
    expect(viewport.finishSelection()).toBe(expected);
  });
});
