import { cellText, cellWidth, Color, extraAt } from '../../src/screen/row';
import { feed, screenOf } from '../support/emulator';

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

test("a backdrop's sixel, kitty and iTerm2 pictures leave nothing behind", () => {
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

describe("Colours: a program's own", () => {
  const pens = (bytes: string) => {
    const { emulator } = feed(`a\x1b[31;48;5;20mb\x1b[m${bytes}`);
    const [{ cells }] = emulator.palette.apply(emulator.frame().rows);
    return [cells[1], cells[2], cells[4], cells[5]].map((word) =>
      (word & Color.Kind) === Color.Rgb ? (word & 0xffffff).toString(16).padStart(6, '0') : '',
    );
  };
  const ALL = '\x1b]4;1;rgb:f/80/000;20;#123456\x07\x1b]10;Dark Blue;#fff\x07';

  test.each([
    ['', ['00008b', 'f0f0f0', 'ff8000', '123456']],
    ['\x1b]104;20\x07\x1b]110\x07', ['', 'f0f0f0', 'ff8000', '']],
    ['\x1b]104\x07\x1b]111\x07', ['00008b', '', '', '']],
    ['\x1b]4;1;nonsense;256;red;x;red\x07\x1b]11;constructor\x07', ['00008b', 'f0f0f0', 'ff8000', '123456']],
  ])('recolour what is on the screen, and then %j', (bytes, expected) => {
    expect(pens(ALL + bytes)).toEqual(expected);
  });

  test('are what queries get, until a reset', () => {
    const ask = '\x1b]4;20;?\x07\x1b]11;?;?\x07\x1b[?996n';
    expect(feed(`${ALL}\x1b]12;green\x07${ask}\x1bc${ask}`).replies).toEqual([
      ...['4;20;rgb:1212/3434/5656', '11;rgb:f0f0/f0f0/f0f0', '12;rgb:0000/ffff/0000'].map(
        (text) => `\x1b]${text}\x07`,
      ),
      '\x1b[?997;2n',
      ...['4;20;rgb:0000/0000/d7d7', '11;rgb:0000/0000/0000', '12;rgb:e5e5/e5e5/e5e5'].map(
        (text) => `\x1b]${text}\x07`,
      ),
      '\x1b[?997;1n',
    ]);
  });
});

test('Sized text: OSC 66 prints its text at the usual size', () => {
  expect(screenOf(feed('a\x1b]66;s=2:w=1;big; 漢\x07b\x1b]66;;c\x1b\\').emulator)[0]).toBe('abig; 漢bc');
});

test.each([
  [['1;42'], { state: 'running', percent: 42 }],
  [['1;420'], { state: 'running', percent: 100 }],
  [['1;42', '2'], { state: 'failed', percent: 42 }],
  [['1;42', '3;0'], { state: 'running', percent: undefined }],
  [['4;7', '9;1', '1;x'], { state: 'paused', percent: 7 }],
  [['1;42', '0;0'], undefined],
])('Progress: %j', (reports, expected) => {
  const { emulator, signals } = feed(reports.map((report) => `\x1b]9;4;${report}\x1b\\`).join(''));
  expect([emulator.progress, signals]).toEqual([expected, []]);
});

test("Progress: a dead job's is gone when the next command starts", () => {
  expect(feed('\x1b]9;4;1;5\x07\x1b[?2004h\x1b[?2004l').emulator.progress).toBeUndefined();
});
