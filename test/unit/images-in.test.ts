import { execFileSync } from 'node:child_process';
import { deflateSync } from 'node:zlib';
import { encode as encodeJpeg } from 'jpeg-js';
import { asIterm, asKitty, asSixel, png } from '../../scripts/rig/pictures';
import { MAX_IMAGE_STORE } from '../../src/constants';
import { decodeFile } from '../../src/images/in/codecs';
import { readHeader } from '../../src/images/in/headers';
import { historyOf, screenOf } from '../support/emulator';
import { homeTest } from '../support/home-test';
import { drawing, imageScreen } from '../support/images';

const FLAG = drawing('RG', 'BW');
const RAW = 's=8,v=12';
const rgb = Buffer.from(FLAG.data.filter((_, at) => at % 4 !== 3));
const kitty = (keys: string, data: Buffer = Buffer.alloc(0)) => asKitty(keys, data);
const base64 = png(FLAG).toString('base64');
const stored = kitty('i=7,q=1,f=100', png(FLAG));
const SENT = {
  sixel: asSixel(FLAG),
  'sixel with no size': asSixel(FLAG).replace(/"[\d;]+/, ''),
  'kitty RGBA': kitty(`a=T,${RAW}`, FLAG.data),
  'kitty RGB with zlib': kitty(`a=T,f=24,o=z,${RAW}`, deflateSync(rgb)),
  'kitty PNG in chunks': `\x1b_Ga=T,f=100,m=1\x1b\\\x1b_Gm=1;${base64.slice(0, 40)}\x1b\\\x1b_Gm=0;${base64.slice(40)}\x1b\\`,
  'iTerm2 PNG': asIterm(png(FLAG)),
  'iTerm2 in parts': [
    'MultipartFile=inline=1',
    `FilePart=${base64.slice(0, 41)}`,
    `FilePart=${base64.slice(41)}`,
    'FileEnd',
  ]
    .map((part) => `\x1b]1337;${part}\x1b\\`)
    .join(''),
  'iTerm2 JPEG': asIterm(encodeJpeg(FLAG, 100).data),
};

describe.each(Object.entries(SENT))('%s', (name, bytes) => {
  test('shows at the cursor, which ends on its last row, wherever a read ends', () => {
    const screen = imageScreen('\r\n ');
    for (const char of bytes) screen.write(char);
    expect(screen.shown()).toBe('|.RG|.BW');
    expect(screen.emulator.cursor).toEqual({ x: name.startsWith('sixel') ? 1 : 3, y: 2 });
  });

  test('scrolls into the scrollback, and goes with a clear', () => {
    const screen = imageScreen(`${bytes}\n\n\n\n`);
    expect([screen.shown(), screen.shown(1)]).toEqual(['BW', 'RG|BW']);
    screen.write('\x1b[H\x1b[2J');
    expect([screen.shown(), screen.shown(2)]).toEqual(['', 'RG|BW']);
  });

  test('is there once, however often its rows leave the screen and come back', () => {
    // The first line stays in the scrollback throughout.
    const screen = imageScreen(`first\r\n${bytes}\r\n\n\n\n\n\n`);
    const rowsWithPictures = (back: number) => screen.frame(back).pictures!.map(({ y }) => y);
    for (let round = 0; round < 2; round++) {
      screen.emulator.resize({ width: 8, height: 8 });
      expect(rowsWithPictures(0)).toEqual([0, 1]);
      screen.emulator.resize({ width: 8, height: 5 });
      expect([rowsWithPictures(3), rowsWithPictures(0)]).toEqual([[0, 1], []]);
    }
    screen.write('\n'.repeat(7));
    expect([10, 5, 0].map(rowsWithPictures)).toEqual([[0, 1], [], []]);
  });

  test('is on one row of a line that wraps in the scrollback', () => {
    const screen = imageScreen(`12345678\r${bytes}\x1b[5G5678\r\n\n\n\n\n`);
    screen.emulator.resize({ width: 4, height: 5 });
    expect(screen.shown(4)).toBe('RG||BW');
  });

  test('is cropped by a resize, and whole again after', () => {
    const { emulator, shown } = imageScreen(`\x1b[4G${bytes}\r\n`);
    for (const [width, height, expected] of [
      [4, 2, '...B'],
      [2, 1, ''],
      [8, 5, '...RG|...BW'],
    ] as const) {
      emulator.resize({ width, height });
      expect(shown()).toBe(expected);
    }
  });

  test('moves with its lines, and stays on its own screen', () => {
    const screen = imageScreen(`${bytes}\x1b[2H\x1b[L`);
    expect(screen.shown()).toBe('RG||BW');
    screen.write('\x1b[?1049h');
    expect(screen.shown()).toBe('');
    screen.write(`\x1b[4H${bytes}\x1b[?1049l`);
    expect(screen.shown()).toBe('RG||BW');
  });

  test("is replaced by text and erases, unless it is kitty's", () => {
    const screen = imageScreen(`${bytes}\x1b[Hx\x1b[2;2H\x1b[K`);
    expect(screen.shown()).toBe(name.startsWith('kitty') ? 'RG|BW' : '.G|B');
  });

  test('is dropped while images are off, and when it is cancelled', () => {
    const screen = imageScreen(`${bytes.slice(0, -12)}\x18`);
    screen.images.isOn = false;
    screen.write(`\x1b[H${bytes}ok`);
    expect([screen.shown(), screenOf(screen.emulator)[0]]).toEqual(['', 'ok']);
  });
});

test.each([
  [';width=4', 'RRGG|RRGG|BBWW|BBWW'],
  [';width=50%;height=12px', 'RG|BW'],
  [';width=4;height=2;preserveAspectRatio=0', 'RRGG|BBWW'],
])('iTerm2 sizes: %s', (more, expected) => {
  expect(imageScreen(asIterm(png(FLAG), more)).shown()).toBe(expected);
});

test('an iTerm2 picture is cropped at the edge, but one far wider is fitted', () => {
  const shown = (cells: number) =>
    imageScreen(asIterm(png(drawing(...Array(3).fill('R'.repeat(cells) + 'G'.repeat(cells)))))).shown();
  expect([shown(6), shown(12)]).toEqual(['RRRRRRGG|RRRRRRGG|RRRRRRGG', 'RRRRGGGG']);
});

test('iTerm2 shows no download, and moves the cursor only if it may', () => {
  const download = imageScreen(SENT['iTerm2 PNG'].replace('inline=1', 'inline=0'));
  const still = imageScreen(asIterm(png(FLAG), ';doNotMoveCursor=1'));
  expect([download.shown(), still.shown(), still.emulator.cursor]).toEqual(['', 'RG|BW', { x: 0, y: 0 }]);
});

test("a sixel's unset pixels keep the last frame only if it asks for that", () => {
  const corner = (background: number) => `\x1b[H\x1bP0;${background}q"1;1;8;12#1;2;0;0;100!4~\x1b\\`;
  expect([1, 0].map((background) => imageScreen(SENT.sixel + corner(background)).shown())).toEqual([
    'BG|BW',
    'B',
  ]);
});

describe("kitty's protocol", () => {
  test.each([
    ['x=4,y=6', 'W'],
    ['w=4', 'R|B'],
    ['c=4,r=2', 'RRGG|BBWW'],
    ['c=4', 'RRGG|RRGG|BBWW|BBWW'],
    ['X=3', '.RG|.BW'],
    ['p=1,C=1\x1b\\\x1b[2;3H\x1b_Ga=p,i=7,p=1', '|..RG|..BW'],
    ['z=1,C=1\x1b\\ \x1b_Ga=p,i=7,z=-1', 'RGG|BWW'],
  ])('places with %j', (keys, expected) => {
    expect(imageScreen(`${stored}\x1b_Ga=p,i=7,${keys}\x1b\\`).shown()).toBe(expected);
  });

  test('what hangs below the screen comes into view', () => {
    const screen = imageScreen(`${stored}\x1b[5H${kitty('a=p,i=7,C=1')}`);
    screen.write('\n');
    expect(screen.shown()).toBe('|||RG|BW');
  });

  const [FIRST, SECOND] = ['RG|BW', '...RG|...BW'];
  test.each([
    ['d=a', ''],
    ['d=i,i=7', SECOND],
    ['d=i,i=7,p=9', 'RG.RG|BW.BW'],
    ['d=n,I=5', FIRST],
    ['d=c', FIRST],
    ['d=p,x=2,y=2', SECOND],
    ['d=q,x=2,y=2,z=3', 'RG.RG|BW.BW'],
    ['d=x,x=5', FIRST],
    ['d=y,y=2', ''],
    ['d=z,z=3', FIRST],
    ['d=r,x=2,y=9', SECOND],
  ])('deletes with %s', (keys, expected) => {
    const second = kitty('a=T,I=5,z=3,C=1,f=100', png(FLAG));
    expect(
      imageScreen(`${stored}${kitty('a=p,i=7,p=2,C=1')}\x1b[4G${second}${kitty(`a=d,${keys}`)}`).shown(),
    ).toBe(expected);
  });

  describe('a delete takes a picture at columns 3 and 4, rows 2 and 3, and z 5', () => {
    const placed = `${stored}\x1b[2;3H${kitty('a=p,i=7,z=5,q=1')}`;
    const isDeletedBy = (bytes: string) => imageScreen(placed + bytes).shown() === '';
    const hits = (command: (n: number) => string) =>
      [1, 2, 3, 4, 5, 6, 7, 8].filter((n) => isDeletedBy(command(n)));

    test.each([
      ['x,x=#', [3, 4]],
      ['y,y=#', [2, 3]],
      ['z,z=#', [5]],
      ['p,x=#,y=2', [3, 4]],
      ['p,x=4,y=#', [2, 3]],
      ['q,x=#,y=3,z=5', [3, 4]],
      ['q,x=3,y=#,z=5', [2, 3]],
      ['q,x=3,y=2,z=#', [5]],
      ['r,x=#,y=9', [1, 2, 3, 4, 5, 6, 7]],
      ['r,x=1,y=#', [7, 8]],
      ['i,i=#', [7]],
      ['f,i=#', []],
    ])('by d=%s only for %j', (keys, expected) => {
      for (const letter of [keys[0], keys[0].toUpperCase()])
        expect(hits((n) => kitty(`a=d,d=${letter}${keys.slice(1).replace('#', `${n}`)}`))).toEqual(expected);
    });

    test('by d=c only under the cursor', () => {
      expect(hits((n) => `\x1b[2;${n}H${kitty('a=d,d=c')}`)).toEqual([3, 4]);
      expect(hits((n) => `\x1b[${n};3H${kitty('a=d,d=c')}`)).toEqual([2, 3]);
    });
  });

  test.each(['a', 'c', 'i,i=1', 'n,I=5', 'r,x=1,y=1', 'p,x=1,y=1', 'q,x=1,y=1', 'x,x=1', 'y,y=1', 'z'])(
    'd=%s keeps the upload, and its capital frees it',
    (keys) => {
      const answerAfter = (keys: string) =>
        imageScreen(kitty('a=T,I=5,C=1,q=1,f=100', png(FLAG)) + kitty(`a=d,d=${keys}`) + kitty('a=p,i=1'))
          .replies;
      expect([keys, keys[0].toUpperCase() + keys.slice(1)].flatMap(answerAfter)).toEqual([
        expect.stringContaining('OK'),
        expect.stringContaining('ENOENT'),
      ]);
    },
  );

  test('a capital frees no image that still shows elsewhere, and no delete takes a sixel', () => {
    const twice = `${stored}${kitty('a=p,i=7,C=1')}\x1b[4G${kitty('a=p,i=7,C=1')}\x1b[7G${SENT.sixel}`;
    expect(['X,x=1', 'A'].map((keys) => imageScreen(twice + kitty(`a=d,d=${keys}`)).shown())).toEqual([
      '...RG.RG|...BW.BW',
      '......RG|......BW',
    ]);
  });

  test('an upload under an id in use takes the old picture off the screen', () => {
    const screen = imageScreen(stored + kitty('a=p,i=7,C=1') + kitty('i=7,f=100', png(drawing('W'))));
    expect(screen.shown()).toBe('');
    screen.write(kitty('a=p,i=7'));
    expect(screen.shown()).toBe('W');
  });

  test.each([
    [kitty('a=q,i=31,s=1,v=1,f=24', Buffer.alloc(3)) + kitty('a=p,i=31'), ['i=31;OK', 'i=31;ENOENT']],
    [stored + kitty('a=p,i=7,p=3') + kitty('a=d,d=i,i=7') + kitty('a=p,i=7'), ['i=7,p=3;OK', 'i=7;OK']],
    [stored + kitty('a=d,d=I,i=7') + kitty('a=p,i=7,q=1') + kitty('a=p,i=7,q=2'), ['i=7;ENOENT']],
    [kitty(`I=4,${RAW}`, FLAG.data) + kitty('a=p,I=4'), ['i=1,I=4;OK', 'i=1,I=4;OK']],
    [kitty(`i=1,${RAW}`, rgb), ['i=1;ENODATA']],
    [kitty('i=1,s=5000,v=5000', Buffer.alloc(9000)), ['i=1;EFBIG']],
    [kitty(`i=1,o=z,${RAW}`, deflateSync(Buffer.alloc(1e7))), ['i=1;EINVAL']],
    [kitty('i=1,f=100', png(FLAG).fill(0, 45, 60)), ['i=1;EBADPNG']],
    [stored + kitty(`a=f,i=7,${RAW}`, Buffer.alloc(9000)), ['i=7;OK']],
  ])('answers case %#', (bytes, expected) => {
    const { replies } = imageScreen(bytes);
    expect(replies.map((reply) => reply.replace(/^\x1b_G|(:.*)?\x1b\\$/g, ''))).toEqual(expected);
  });

  homeTest('reads regular files, and deletes only temporary ones that are named for it', async (home) => {
    const names = ['plain.png', 'tty-graphics-protocol.png', 'tty-graphics-protocol-kept.png'];
    for (const name of names) home.write(name, png(FLAG));
    execFileSync('mkfifo', [home.path('fifo')]);
    const answer = (medium: string, path: string) =>
      /;(\w+)/.exec(imageScreen(kitty(`i=1,f=100,t=${medium}`, Buffer.from(path))).replies[0])![1];
    expect(names.map((name, index) => answer('ttf'[index], home.path(name)))).toEqual(['OK', 'OK', 'OK']);
    expect(names.map((name) => home.has(name))).toEqual([true, false, true]);
    const refused = [
      home.path('fifo'),
      home.dir,
      home.path('none'),
      '/dev/zero',
      '/proc/self/status',
      'plain.png',
    ];
    expect(refused.map((path) => answer('f', path))).toEqual(refused.map(() => 'EBADF'));
  });

  test('Unicode placeholders show their tiles, and are blank as text', () => {
    const [cell, zero, one] = ['\u{10eeee}', '\u0305', '\u030d'];
    const cells = `\x1b[38;5;7m\x1b[C${cell}${zero}${cell}\r\n${cell}${one}${one}\x1b[38;5;8m${cell}`;
    const screen = imageScreen(stored + kitty('a=p,U=1,i=7,c=2,r=2') + cells);
    expect(screen.shown()).toBe('.RG|W');
    expect(
      screen
        .frame()
        .rows.some(({ cells: words }) => words.some((word, at) => at % 3 === 0 && word !== 1 << 22)),
    ).toBe(false);
  });
});

test('images are advertised only while they are on', () => {
  const screen = imageScreen('\x1b[c\x1b[?1;1;0S\x1b[?2;1;0S');
  screen.images.isOn = false;
  screen.write(`\x1b[c\x1b[?2;1;0S${kitty('a=q,i=1,s=1,v=1', Buffer.alloc(4))}`);
  expect(screen.replies).toEqual([
    '\x1b[?62;4;22;52c',
    '\x1b[?1;0;256S',
    '\x1b[?2;0;32;30S',
    '\x1b[?62;22;52c',
  ]);
});

describe.each([0, 1])('a PNG with interlacing %i', (interlacing) => {
  /** The first column and row of each pass, and its steps across and down. */
  const ADAM7 = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'];
  const passes = (interlacing ? ADAM7 : ['0011']).map((pass) => [...pass].map(Number));
  const rowBytesOf = (width: number, height: number, bits: number) =>
    passes.reduce((sum, [x, y, across, down]) => {
      const [columns, rows] = [Math.ceil((width - x) / across), Math.ceil((height - y) / down)];
      return columns > 0 && rows > 0 ? sum + rows * (1 + Math.ceil((columns * bits) / 8)) : sum;
    }, 0);
  /** Its checksum is left 0. */
  const chunk = (type: string, data: Buffer) => {
    const bytes = Buffer.concat([Buffer.from(`size${type}`), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    return bytes;
  };
  const decode = (width: number, height: number, depth: number, colorType: number, rowBytes: number) => {
    const file = Buffer.concat([
      png(FLAG).subarray(0, 8),
      chunk('IHDR', Buffer.of(0, 0, 0, width, 0, 0, 0, height, depth, colorType, 0, 0, interlacing)),
      chunk('PLTE', Buffer.alloc(3)),
      chunk('IDAT', deflateSync(Buffer.alloc(rowBytes))),
      chunk('IEND', Buffer.alloc(0)),
    ]);
    return decodeFile(readHeader(file));
  };

  test.each([
    [0, 1, 1],
    [0, 16, 16],
    [2, 8, 24],
    [3, 4, 4],
    [4, 8, 16],
    [6, 8, 32],
    [6, 16, 64],
  ])('of colour type %i and depth %i decodes, but not with a byte missing', (colorType, depth, bits) => {
    for (const width of [1, 2, 5, 9, 64]) {
      for (const height of [1, 3, 9, 200]) {
        const rowBytes = rowBytesOf(width, height, bits);
        expect(decode(width, height, depth, colorType, rowBytes).data.length).toBe(4 * width * height);
        expect(() => decode(width, height, depth, colorType, rowBytes - 1)).toThrow();
      }
    }
  });

  test('is refused if it has too few rows, and is not inflated far past its size', () => {
    expect(() => decode(64, 200, 8, 6, rowBytesOf(64, 2, 32))).toThrow('too few rows');
    expect(() => decode(8, 8, 8, 6, 1e6)).toThrow(expect.objectContaining({ code: 'ERR_BUFFER_TOO_LARGE' }));
    expect(() => decode(8, 8, 255, 6, 1e6)).toThrow('unknown kind of pixel');
  });
});

describe('limits', () => {
  const withSize = (width: number, height: number) => {
    const file = png(FLAG);
    file.writeUInt32BE(width, 16);
    file.writeUInt32BE(height, 20);
    return file;
  };
  const large = (keys: string) => kitty(`${keys},f=100,q=2`, withSize(4000, 3000));

  test.each([
    ['a PNG of too many pixels', asIterm(withSize(5000, 5000))],
    [
      'a PNG with a second header',
      asIterm(Buffer.concat([png(FLAG).subarray(0, 33), withSize(9000, 9000).subarray(8)])),
    ],
    ['a sixel that declares too many', '\x1bPq"1;1;9000;9000#1~\x1b\\'],
    ['a sixel that grows too wide', '\x1bPq#1!99999999~\x1b\\'],
    ['a sixel that grows too tall', `\x1bPq#1${'~-'.repeat(2000)}\x1b\\`],
    ['a placement of too many cells', stored + kitty('a=p,i=7,c=4000000000,r=4000000000')],
  ])('%s is dropped, and the text around it is kept', (_, bytes) => {
    const screen = imageScreen(`a${bytes}b`);
    expect([screen.frame().pictures, historyOf(screen.emulator)]).toEqual([[], 'ab']);
  });

  test('past the store, the oldest image goes', () => {
    const screen = imageScreen(SENT.sixel + large('i=1') + large('i=2'));
    expect(screen.shown()).toBe('RG|BW');
    screen.write(large('i=3') + [1, 2, 3].map((id) => kitty(`a=p,U=1,q=1,i=${id}`)).join(''));
    expect([screen.shown(), screen.replies]).toEqual(['', [expect.stringContaining('i=1;ENOENT')]]);
  });

  test.each([
    ['deleted', (id: number) => large(`i=${id}`) + kitty(`a=d,d=I,i=${id}`)],
    ['replaced', () => large('i=1')],
    ['given no id and no place', () => large('a=t')],
  ])('uploads that were %s take no room in the store', (_, upload) => {
    const screen = imageScreen(SENT.sixel + [1, 2, 3, 4, 5].map(upload).join(''));
    expect(screen.shown()).toBe('RG|BW');
  });

  test('past the count of the store, the oldest upload goes, and no other', () => {
    const ids = Array.from({ length: MAX_IMAGE_STORE.count + 1 }, (_, n) => n + 1);
    const uploads = ids.map((id) => kitty(`i=${id},q=2,s=1,v=1`, Buffer.alloc(4))).join('');
    const { replies } = imageScreen(uploads + kitty('a=p,i=1,q=1') + kitty('a=p,i=2,q=1'));
    expect(replies).toEqual([expect.stringContaining('i=1;ENOENT')]);
  });

  test('pictures that went with the scrollback take no room in the store', () => {
    const screen = imageScreen(stored);
    for (let round = 0; round < 4; round++) screen.write(`${large('a=T,c=2,r=1')}\x1b[2J\x1b[3J`);
    screen.write(kitty('a=p,i=7,q=1'));
    expect(screen.replies).toEqual([]);
  });

  test("a video's frames do not push out other images", () => {
    const screen = imageScreen(`${SENT.sixel}\r\n`);
    for (let frame = 0; frame < 9; frame++)
      screen.write(kitty('a=T,C=1,c=2,r=1,f=100', withSize(2000, 3000)));
    expect(screen.frame().pictures!.map(({ y }) => y)).toEqual([0, 1, 2]);
  });

  test('no large image is refused for coming in one read with others', () => {
    const screen = imageScreen(kitty('i=1,o=z,s=4000,v=4000', deflateSync(Buffer.alloc(64e6))).repeat(5));
    expect(screen.replies).toEqual(Array(5).fill('\x1b_Gi=1;OK\x1b\\'));
  });
});
