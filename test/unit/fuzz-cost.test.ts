/** Every parser's work and memory are linear in its input and the stated limits. Both are counted, never timed. */

import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { encode as encodeJpeg } from 'jpeg-js';
import { asIterm, asKitty, landscape, png } from '../../scripts/rig/pictures';
import { MAX_IMAGE, MAX_IMAGE_STORE, MAX_PICTURE_LAYERS } from '../../src/constants';
import { EVERYTHING } from '../../src/screen/abilities';
import { type Frame } from '../../src/screen/frame';
import { placePictures } from '../../src/screen/picture';
import { cellText } from '../../src/screen/row';
import { Rect } from '../../src/core/rect';
import { latin1, RUNS } from '../support/fuzz';
import { homeTest } from '../support/home-test';
import { bytesHeldBy, type Cost, costOf, immediates, loadParsers, STEPS_PER_MS } from '../support/meter';

const MB = 1024 ** 2;
const PTY_READ = 4095;
const ST = '\x1b\\';
const WINDOW = { width: 80, height: 24 };
/** So few rows that their limit on images is soon reached. */
const STRIP = { width: 20, height: 2 };
const PIXEL = 's=1,v=1,q=2;/wAA/w==';
const kitty = (rest: string) => `\x1b_G${rest}${ST}`;
const sixel = (rest: string) => `\x1bP0;1q${rest}${ST}`;
const SMALL_PNG = png(landscape(2, 2));

let parsers: Awaited<ReturnType<typeof loadParsers>>;
beforeAll(async () => {
  parsers = await loadParsers();
});

/** Has a program print `output`, and gives the cost of each turn of the event loop that this takes. */
function print(output: string, size = WINDOW) {
  const { program, pty } = parsers.startProgram(size);
  const turns: Cost[] = [];
  for (const read of parsers.readsOf(output, PTY_READ)) {
    turns.push(costOf(() => pty.events.output(read)));
    while (immediates.length > 0) turns.push(costOf(immediates.shift()!));
  }
  const sum = (field: keyof Cost) => turns.reduce((all, turn) => all + turn[field], 0);
  const frame = () => program.frame(program.emulator.lines.screenTop);
  return { work: sum('work'), memory: sum('memory'), turns, program, pty, frame };
}

/** A start, a middle that is repeated with its number in place of each `№`, and an end. */
type Pumped = [string, string, string];

const pump = ([start, middle, end]: Pumped, count: number) =>
  start + Array.from({ length: count }, (_, n) => middle.replaceAll('№', `${10_000 + n}`)).join('') + end;

interface Parser {
  cost(input: string): Cost;
  /** How often the middle comes in the shorter input: enough to reach the limits that are small. */
  readonly count: number;
  readonly fragments: string[];
  readonly known: Record<string, Pumped>;
}

const whole = (parse: (input: string) => unknown) => (input: string) => costOf(() => parse(input));
const STRINGS = ['\x1b]11;', '\x1b]52;', '\x1bP$q', '\x1b_G', '\x1b[', '\x1b[?', '\x1b', ST, '\x07', '\x9c'];
const BYTES = ['1', ';', '?', 'a', ' ', '\n', '\x80', '\xe6', latin1('漢')];

const PARSERS: Record<string, Parser> = {
  sixel: {
    cost: (input) => print(`\x1bPq${input}${ST}`, STRIP),
    count: 300,
    fragments: [
      ...'~?@-$!#";19',
      '!300~',
      '#№;2;1;2;3',
      '"1;1;90;90',
      '"1;1;9;9000',
      `${ST}\x1bPq`,
      `${ST}\x1bP0;1q`,
    ],
    known: {
      'no declared size': ['', '!2000~-', ''],
      'a width that grows': ['', '~~~~', '-~'],
      'many small ones': ['', `~${ST}\n\x1bPq`, ''],
    },
  },
  kitty: {
    cost: (input) => print(kitty(`i=1,${PIXEL}`) + input, STRIP),
    count: 300,
    fragments: [
      ...['a=T,', 'a=T,C=1,', 'i=№,', 'a=T,i=№,', 'I=№,', 'I=7,', 'm=1,'].map((keys) => kitty(keys + PIXEL)),
      ...['', ',p=№', ',U=1', ',U=1,p=№', ',r=9', ',C=1,z=№'].map((keys) => kitty(`a=p,i=1${keys}`)),
      ...['a', 'A', 'i,i=1,p=№', 'I,i=№', 'n,I=7', 'p,x=9,y=1', 'R,x=2,y=99999'].map((d) =>
        kitty(`a=d,d=${d}`),
      ),
      ...[kitty('m=1;AAAA'), kitty('m=0'), '\x1b_G', 'A=', '\n', '\x1b[3J', latin1('\x1b[38;5;1m\u{10eeee}')],
    ],
    known: {
      'many ids': ['', kitty(`i=№,${PIXEL}`), ''],
      'many numbers': ['', kitty(`I=№,${PIXEL}`), ''],
      'many placements': ['', `${kitty('a=p,i=1,p=№')}\n`, ''],
      'many deletes': ['', kitty(`i=№,${PIXEL}`) + kitty('a=d,d=I,i=5'), ''],
      'many chunks': [kitty(`m=1,${PIXEL}`), kitty('m=1;AAAA'), kitty('m=0')],
    },
  },
  iTerm2: {
    cost: (input) => print(input, STRIP),
    count: 300,
    fragments: [
      ...['File=inline=1', 'MultipartFile=inline=1\x07', 'FilePart=', 'FileEnd\x07'].map(
        (it) => `\x1b]1337;${it}`,
      ),
      ...[...':=;A \n\x07', 'AAAA', asIterm(SMALL_PNG)],
    ],
    known: {
      'many small ones': ['', `${asIterm(SMALL_PNG)}\n`, ''],
      'many parts': [
        '\x1b]1337;MultipartFile=inline=1\x07',
        '\x1b]1337;FilePart=AA==\x07',
        '\x1b]1337;FileEnd\x07',
      ],
    },
  },
  'other output': {
    cost: (input) => print(input, STRIP),
    count: 300,
    fragments: [
      ...[
        ...STRINGS,
        ...BYTES,
        ':',
        'p=',
        'a=',
        latin1('\u0301'),
        '\x1bP+q',
        '\x1b[?2026h',
        '\x1b[?2026l',
        '\x1b[>1u',
      ],
      ...[0, 4, 8, 9, 66, 99, 104, 777].map((code) => `\x1b]${code};`),
      ...[...'@ILMPSTXZbnt'].map((final) => `\x1b[2147483647${final}`),
    ],
    known: { 'huge counts': ['', 'a\x1b[2147483647b\x1b[2147483647L\x1b[2147483647I', ''] },
  },
  'the query filter': {
    cost: whole((input) => parsers.withoutQueries(input)),
    count: 200,
    fragments: [...STRINGS, ...BYTES, ',a=q', ';?'],
    known: { 'an unended OSC': ['\x1b]52;', ';?', ''], 'an unended APC': ['\x1b_G', ',a=q', ''] },
  },
  'the unfinished sequence': {
    cost: whole((input) => parsers.findUnfinished(input, 3)),
    count: 100,
    fragments: [...STRINGS, ...BYTES],
    known: {},
  },
  'the input decoder': {
    cost: whole((input) => [1, 7, Infinity].map((size) => parsers.decodeKeys(input, size))),
    count: 200,
    fragments: [...STRINGS, ...BYTES, '\x1b[200~', '\x1b[201~'],
    known: {
      'a long reply': ['\x1b]52;', 'A', '\x07'],
      'ST inside characters': ['\x1b]52;', '\x80\x9c', ''],
    },
  },
  'socket frames': {
    cost: whole((input) => parsers.splitLines(input, 3)),
    count: 100,
    fragments: BYTES,
    known: {},
  },
  'raw bytes': {
    cost: whole((input) => parsers.bytesFromText(parsers.textFromBytes(Buffer.from(input, 'latin1')))),
    count: 100,
    fragments: BYTES,
    known: {},
  },
  settings: {
    cost: whole((input) => parsers.parseConfig(input, 'config.toml')),
    count: 300,
    fragments: [
      ...'[]{}"\'=#., \na1%',
      'k№=1\n',
      '[t№]\n',
      '[window]\nwidth="1',
      '[keys]\ntoggle=[',
      '"f1",',
    ],
    known: {
      'many unknown keys': ['', 'k№=1\n', ''],
      'spaces in a broken line': ['a = b', '    ', 'c'],
      'spaces in a size': ['[window]\nwidth="1', '    ', 'x"'],
    },
  },
};

describe.each(Object.entries(PARSERS))('%s', (_, { cost, count, fragments, known }) => {
  /** Four times the input may cost six times as much, since room that doubles is half empty at worst. */
  function expectLinear(input: Pumped) {
    const [short, long] = [cost(pump(input, count)), cost(pump(input, 4 * count))];
    expect(long.work).toBeLessThan(6 * short.work + 20_000);
    expect(long.memory).toBeLessThan(6 * short.memory + MB);
  }

  for (const [name, input] of Object.entries(known)) test(`is linear for ${name}`, () => expectLinear(input));

  test('is linear for anything that is repeated', () => {
    const part = (minLength: number) =>
      fc.array(fc.constantFrom(...fragments), { minLength, maxLength: 3 }).map((parts) => parts.join(''));
    fc.assert(fc.property(fc.tuple(part(0), part(1), part(0)), expectLinear), {
      ...RUNS,
      numRuns: Math.ceil(RUNS.numRuns / 20),
      endOnFailure: true,
    });
  });
});

describe('memory', () => {
  test.each([
    ['padding', '\x1b]1337;File=inline=1:', 'A='],
    ['line breaks', '\x1b]1337;File=inline=1:', 'A\n'],
    ['one long chunk', '\x1b_Gf=100;', 'AA'],
  ])('an image full of %s takes less than four times its size', (_, start, middle) => {
    expect(print(start + middle.repeat(MB / 4) + ST).memory).toBeLessThan(2 * MB);
  });

  test.each([
    ['a declared size', sixel('"1;1;4096;4096~')],
    ['deflated pixels', asKitty('a=T,o=z,s=2048,v=2048', deflateSync(Buffer.alloc(16 * MB)))],
  ])('an image with %s takes none until it is drawn', (_, image) => {
    expect(print(image).memory).toBeLessThan(MB);
  });

  test('a message that comes a byte at a time holds twice its size at most', () => {
    expect(bytesHeldBy(parsers.splitLines('a'.repeat(50_000), 1))).toBeLessThan(100_000);
  });

  test('placements stop at their limit, however many images have them', () => {
    const placements = (id: number) =>
      kitty(`i=${id},${PIXEL}`) + pump(['', kitty(`a=p,q=2,U=1,i=${id},p=№`), ''], 1024);
    const heldBy = (images: number) =>
      bytesHeldBy(print(Array.from({ length: images }, (_, n) => placements(n + 1)).join('')).program.images);
    const enough = MAX_IMAGE_STORE.placements / 1024;
    expect(heldBy(2 * enough)).toBeLessThan(1.1 * heldBy(enough));
  });
});

describe('refusals', () => {
  const jpeg = encodeJpeg(landscape(64, 64)).data;
  const scan = jpeg.subarray(jpeg.indexOf('ffda', 0, 'hex'), -2);
  const chunk = (type: string, length: number) => {
    const bytes = Buffer.alloc(length + 12);
    bytes.writeUInt32BE(length);
    bytes.write(type, 4);
    return bytes;
  };
  const afterHeader = (more: Buffer) => [SMALL_PNG.subarray(0, 33), more, SMALL_PNG.subarray(33)];

  test.each([
    ['a JPEG of many scans', [jpeg.subarray(0, -2), ...Array(100).fill(scan), jpeg.subarray(-2)], /scans/],
    ['a JPEG of padding', [jpeg.subarray(0, 2), Buffer.alloc(4 * MB, 0xff)], /frame/],
    ['a PNG with a huge palette', afterHeader(chunk('PLTE', 3 * MB)), /colours/],
    ['a PNG of empty chunks', afterHeader(Buffer.concat(Array(300_000).fill(chunk('teXt', 0)))), /short/],
  ])('%s is refused after little work', (_, parts, reason) => {
    const file = Buffer.concat(parts);
    let refusal = '';
    // An `expect` in here would be counted too.
    const { work } = costOf(() => {
      try {
        parsers.decodeImage(file);
      } catch (error) {
        refusal = (error as Error).message;
      }
    });
    expect(refusal).toMatch(reason);
    expect(work).toBeLessThan(500_000);
  });

  test('a sixel that paints over itself is dropped at its limit', () => {
    const { work, frame } = print(sixel('!9999~$'.repeat(20_000)));
    expect(frame().pictures).toEqual([]);
    expect(work).toBeLessThan(3 * MAX_IMAGE.pixels);
  });
});

describe('keys get their turn', () => {
  const LONGEST_TURN = 30 * STEPS_PER_MS;
  const longestOf = (turns: Cost[]) => Math.max(...turns.map(({ work }) => work));

  test.each([
    ['large sixels', sixel(`"1;1;4096;4096${'!4096~-'.repeat(683)}`).repeat(2)],
    ['tall placements', kitty(`i=1,${PIXEL}`) + kitty('a=p,i=1,q=2,c=80,r=2000').repeat(40)],
    ['resets', `${'\x1bc'.repeat(2000)}${sixel('~')}`],
  ])('between %s, and the last picture still shows', (_, output) => {
    const { turns, frame, pty } = print(output);
    expect(longestOf(turns)).toBeLessThan(LONGEST_TURN);
    expect(frame().pictures).not.toEqual([]);
    expect(pty.isReading).toBe(true);
  });

  homeTest('while a large file is read, and what follows it waits, as does the exit', async (home) => {
    home.write('pixels', Buffer.alloc(16 * MB));
    const image = asKitty('a=T,i=1,t=f,s=2048,v=2048,c=4,r=3', Buffer.from(home.path('pixels')));
    const exited = jest.fn();
    const { program, pty } = parsers.startProgram(WINDOW, exited);
    pty.events.output(Buffer.from(`${image}\x1b[6n`));
    pty.events.exit({ status: 0 } as never);
    expect([pty.isReading, pty.written, exited.mock.calls.length]).toEqual([false, '', 0]);
    while (immediates.length > 0) immediates.shift()!();
    expect([pty.written, exited.mock.calls.length]).toEqual([`\x1b_Gi=1;OK${ST}\x1b[3;5R`, 1]);
    expect(program.frame(program.emulator.lines.screenTop).pictures).toHaveLength(3);
  });

  homeTest('and no half of a synchronized update is drawn in between', async (home) => {
    home.write('pixels', Buffer.alloc(16 * MB));
    const image = asKitty('a=T,t=f,s=2048,v=2048,c=4,r=3', Buffer.from(home.path('pixels')));
    const update = (text: string) => `\x1b[?2026h${text}\x1b[?2026l`;
    const { pty, frame } = print('A');
    const firstLetter = () => cellText(frame().rows[0], 0);
    const letters = new Set([firstLetter()]);
    pty.events.output(Buffer.from(update(`\rB${image}\x1b[HC`) + update('')));
    while (immediates.length > 0) {
      letters.add(firstLetter());
      immediates.shift()!();
    }
    expect([...letters.add(firstLetter())]).toEqual(['A', 'C']);
  });

  const photo = asKitty('a=T,s=1600,v=1000,c=80,r=24', Buffer.alloc(4 * 1600 * 1000, landscape(97, 53).data));

  test.each([
    ['kitty', /\x1b_Ga=p/],
    ['sixel', /\x1bP0;1q/],
  ] as const)('while a photo is drawn as %s', async (kind, sent) => {
    const shown = print(photo).frame();
    const frame: Frame = { ...shown, pictures: placePictures(shown.pictures!, Rect.of(0, 0, 80, 24)) };
    let resume = () => {};
    const painter = new parsers.PicturePainter(
      { kind, cell: { width: 16, height: 32 }, colors: 256, background: 0 },
      { resume: () => resume(), afterGesture: () => resume() },
    );
    const turns: Cost[] = [];
    let bytes = '';
    while (!sent.test(bytes)) {
      const resumed = new Promise<void>((resolve) => (resume = resolve));
      turns.push(costOf(() => (bytes = painter.paint(frame, frame, EVERYTHING, false).bytes)));
      if (bytes === '') await resumed;
    }
    expect(longestOf(turns)).toBeLessThan(LONGEST_TURN);
  });

  test('since a frame has only the highest of a pile of pictures', () => {
    const { pictures } = print(
      kitty(`i=1,${PIXEL}`) + pump(['', kitty('a=p,i=1,C=1,c=80,r=24,z=№'), ''], 100),
    ).frame();
    expect(pictures).toHaveLength(MAX_PICTURE_LAYERS * WINDOW.height);
    expect(pictures!.at(-1)!.placement.z).toBe(10_099);
  });
});
