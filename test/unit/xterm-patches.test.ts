/** What the patches in src/emulator/internals/ are for, where no other test would miss one. */

import { execFileSync } from 'node:child_process';
import { ROOT } from '../../scripts/rig/home';
import { asKitty, asSixel, png } from '../../scripts/rig/pictures';
import { MAX_ESCAPE_STRING } from '../../src/constants';
import { Color, extraAt } from '../../src/screen/row';
import { feed, historyOf, screenOf } from '../support/emulator';
import { drawing, imageScreen } from '../support/images';
import { costOf, loadParsers } from '../support/meter';

describe('scrolling', () => {
  test.each([
    ['RI', '\x1b[2;4r\x1b[2H\x1bM', 'aaaa\n\nbbbbcccc'],
    ['SD', '\x1b[2;4r\x1b[T', 'aaaa\n\nbbbbcccc'],
    ['IL', '\x1b[2H\x1b[L', 'aaaa\n\nbbbbccccdd'],
    ['DL', '\x1b[2H\x1b[M', 'aaaa\nccccdd'],
    ['SU', '\x1b[2;3r\x1b[S', 'aaaa\ncccc\n\ndd'],
    ['LF', '\x1b[2;3r\x1b[3H\n', 'aaaa\ncccc\n\ndd'],
  ])('rows that %s parts are no longer copied as one line', (_, bytes, expected) => {
    expect(historyOf(feed(`aaaabbbbccccdd${bytes}`, 4, 5).emulator)).toBe(expected);
  });

  test("the row that SD brings has the pen's background", () => {
    expect(feed('\x1b[44m\x1b[T').emulator.frame().rows[0].cells[2]).toBe(Color.Basic | 4);
  });

  test('a line that is used again has lost its image', () => {
    const screen = imageScreen(asKitty('a=T,f=100', png(drawing('RG'))));
    expect(screen.shown()).toBe('RG');
    screen.write('\n'.repeat(5));
    expect([screen.shown(), screen.shown(1)]).toEqual(['', 'RG']);
  });

  test('an image beside text outlasts a resize and then a scroll', () => {
    const screen = imageScreen(`\x1b[4Gx\r${asSixel(drawing('RG'))}`);
    screen.emulator.resize({ width: 9, height: 5 });
    screen.write('\x1b[S');
    expect(screen.shown(1)).toBe('RG');
  });
});

describe('a row is read again', () => {
  const rewritten = (first: string, second: string) => {
    const { emulator } = feed(first);
    emulator.frame();
    emulator.write(`\r${second}`);
    return extraAt(emulator.frame().rows[0], 0);
  };

  test('if only a combining mark has changed', () => {
    expect(rewritten('e\u0301', 'e\u0302')?.text).toBe('e\u0302');
  });

  test('if only a link has changed', () => {
    expect(rewritten('\x1b]8;;http://a\x07x', '\x1b]8;;http://b\x07x')?.link?.uri).toBe('http://b');
  });

  test.each([
    ['the same text', '\rab', 'ab'],
    ['an erase of blanks', '\x1b[3G\x1b[K', 'ab'],
    ['a move', '\r', 'ab    cut'],
  ])('after %s on a cropped row, which loses its end only by a write', (_, bytes, expected) => {
    const { emulator } = feed('ab\x1b[7Gcut');
    emulator.crop({ width: 5, height: 4 });
    emulator.write(bytes);
    expect(emulator.frame().rows[0].cells.filter((_, at) => at % 3 === 2)).toEqual(new Uint32Array(5));
    emulator.resize({ width: 20, height: 4 });
    expect(screenOf(emulator)[0]).toBe(expected);
  });
});

test.each([...'KJ'])('CSI %s also erases what a narrowed alternate screen hides', (final) => {
  const { emulator } = feed('\x1b[?1049habcdefgh');
  emulator.resize({ width: 4, height: 4 });
  emulator.write(`\x1b[3G\x1b[${final}`);
  emulator.resize({ width: 20, height: 4 });
  expect(screenOf(emulator)[0]).toBe('ab');
});

test('DECCOLM clears the screen, drops the margins and homes the cursor', () => {
  const { emulator } = feed('\x1b[2;3r\x1b[?6hold\x1b[?40h\x1b[?3hnew');
  expect([screenOf(emulator), emulator.layout.margins]).toEqual([
    ['new', '', '', ''],
    [0, 3],
  ]);
});

test('the parser goes on with text after a handler has thrown', () => {
  const { emulator } = feed('');
  const fail = () => {
    throw new Error('broken');
  };
  emulator.surface.receiver.start({ sixel: fail, kitty: fail, iterm: fail });
  emulator.write('\x1bPq');
  emulator.write('ok');
  expect(screenOf(emulator)[0]).toBe('ok');
});

test('an answer ends in BEL if its question did, within one read', () => {
  expect(feed('\x1b]11;?\x07').replies).toEqual(['\x1b]11;rgb:0000/0000/0000\x07']);
});

test('a string that has not ended takes a few bytes a character', () => {
  const script = `
    const { emulator } = require('./test/support/emulator').feed('\\x1b]2;');
    const heap = () => (gc(), process.memoryUsage().heapUsed);
    const before = heap();
    for (let n = 0; n < 256; n++) emulator.write('t'.repeat(${MAX_ESCAPE_STRING / 512}));
    console.log(heap() - before, emulator.title);`;
  const flags = ['--expose-gc', '--require', 'tsx/cjs', '--eval', script];
  const bytes = parseInt(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' }));
  expect(bytes / (MAX_ESCAPE_STRING / 2)).toBeLessThan(4);
});

describe('counted cost', () => {
  let parsers: Awaited<ReturnType<typeof loadParsers>>;
  beforeAll(async () => {
    parsers = await loadParsers();
  });
  const COUNT = 200;
  const costOfEach = (bytes: string, start = '') => {
    const { emulator } = parsers.startProgram({ width: 80, height: 24 }).program;
    emulator.write(start + bytes);
    const { work, memory } = costOf(() => emulator.write(bytes.repeat(COUNT)));
    return { work: work / COUNT, memory: memory / COUNT };
  };

  test('a plain character takes a few steps', () => {
    expect(costOfEach(`\r${'a漢'.repeat(25)}`).work / 50).toBeLessThan(6);
  });

  test.each(['\n', '\x1bM', '\x1b[L', '\x1b[M', '\x1b[S', '\x1b[T'])(
    '%j in a region makes no new line',
    (bytes) => {
      const start = `\x1b[2;9r\x1b[${bytes === '\n' ? 9 : 2}H`;
      expect(costOfEach(bytes, start).memory).toBeLessThan(50);
    },
  );

  test.each([...'IZbLMST'])('the count of CSI %s is cut to the screen', (final) => {
    expect(costOfEach(`\rx\x1b[20000${final}`).work).toBeLessThan(40_000);
  });
});
