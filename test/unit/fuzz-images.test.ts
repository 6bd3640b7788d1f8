/** The image parsers: nothing is thrown but a refusal, no split matters, and the output that follows shows. */

import fc from 'fast-check';
import { encode as encodeJpeg } from 'jpeg-js';
import { Decoder } from 'sixel/lib/Decoder';
import { asIterm, asKitty, asSixel, png } from '../../scripts/rig/pictures';
import { Graphics } from '../../src/images/graphics';
import { ImageError } from '../../src/images/image';
import { Base64Reader } from '../../src/images/in/base64';
import { readHeader } from '../../src/images/in/headers';
import { feed, screenOf } from '../support/emulator';
import { cuts, RUNS, soup, split } from '../support/fuzz';
import { CELL, drawing, imageScreen, wholePainter } from '../support/images';

const FLAG = drawing('RG', 'B.');
const FILES = [png(FLAG), encodeJpeg(FLAG).data];
const number = fc.oneof(fc.nat(9), fc.constantFrom(24, 32, 100, 999, 2 ** 31, 2 ** 32 - 1, -1));
const keys = fc
  .tuple(
    fc.constantFrom(
      ...['t', 'T', 'T', 'p', 'p', 'q', 'f', 'x'].map((a) => `a=${a}`),
      ...[...'aAiIcpqxyzrRnf'].map((d) => `a=d,d=${d}`),
    ),
    fc.constantFrom('f=100', 's=8,v=12', 'i=1', 'i=1,f=100', 'o=z,s=1,v=1'),
    fc.array(
      fc.tuple(fc.constantFrom(...'svfiIpmqxywhXYcrCUzP'), number).map((pair) => pair.join('=')),
      { maxLength: 4 },
    ),
  )
  .map((parts) => parts.flat().join(','));
const damaged = fc
  .tuple(fc.constantFrom(...FILES), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }), fc.nat(9))
  .map(([file, changes, cut]) => {
    const copy = Buffer.from(file);
    for (const [at, value] of changes) copy[at % copy.length] = value;
    return copy.subarray(0, cut === 0 ? copy.length >> 1 : undefined);
  });

test('a header gives a size within the limits, or a refusal', () => {
  fc.assert(
    fc.property(damaged, (file) => {
      try {
        const { width, height } = readHeader(file);
        expect(width * height).toBeLessThanOrEqual(4096 ** 2);
      } catch (error) {
        expect(error).toBeInstanceOf(ImageError);
      }
    }),
    RUNS,
  );
});

test('base64 gives the bytes of its parts, each padded or not, however it is split', () => {
  fc.assert(
    fc.property(
      fc.array(fc.uint8Array()),
      fc.constantFrom('', '\r\n', ' *\x80'),
      cuts,
      (parts, junk, shares) => {
        const reader = new Base64Reader();
        const text = parts
          .map((part) => Buffer.from(part).toString('base64'))
          .join(junk)
          .replace(/.{9}/g, `$&${junk}`);
        for (const piece of split(text.replace(/=+$/, ''), shares)) reader.put(Buffer.from(piece, 'latin1'));
        expect([...reader.bytes()]).toEqual([...Buffer.concat(parts)]);
      },
    ),
    RUNS,
  );
});

test('a sixel has the pixels that another decoder gives it', () => {
  const command = fc.constantFrom(
    ...[...'~?@A_o-$\n', '!3~', '!20N', '!0B', '!5?', '#1', '#2', '#1;2;10;50;100', '#3;1;120;50;100'],
  );
  const declared = fc.constantFrom('', '"1;1', '"1;1;7;8', '"1;1;40;30');
  const other = new Decoder();
  fc.assert(
    fc.property(declared, fc.array(command, { maxLength: 30, size: 'max' }), (size, commands) => {
      const data = `${size}#2~${commands.join('')}-`;
      other.init(0);
      other.decodeString(data);
      const screen = imageScreen(`\x1bPq${data}\x1b\\`, 8, 40);
      const bitmap = screen.frame().pictures![0].image.load()!;
      expect([bitmap.width, bitmap.height]).toEqual([other.width, other.height]);
      expect(Buffer.from(bitmap.data).equals(Buffer.from(other.data8))).toBe(true);
    }),
    RUNS,
  );
});

test("kitty's commands never throw, and what they place can be painted in every way", () => {
  const command = fc.tuple(keys, fc.constantFrom(FLAG.data, png(FLAG), Buffer.alloc(0)));
  fc.assert(
    fc.property(fc.array(command, { maxLength: 8 }), (commands) => {
      const { emulator, replies } = feed('', 8, 5);
      const graphics = new Graphics(emulator.surface, {
        cell: () => CELL,
        reply: (reply) => replies.push(reply),
        decoded() {},
      });
      for (const [given, data] of commands) {
        const stream = graphics.kitty.begin();
        stream.put(Buffer.from(`${given};${data.toString('base64')}`));
        stream.end(true);
      }
      for (const reply of replies) expect(reply).toMatch(/^\x1b_G[iI]=\d+(,[Ip]=\d+)*;[ -~]+\x1b\\$/);
      const frame = graphics.illustrate(emulator.frame());
      const pictures = frame.pictures!.filter(({ x, tiles }) => x + tiles.width <= 8);
      for (const kind of ['kitty', 'sixel', 'blocks'] as const) {
        const { paint } = wholePainter({ kind, cell: { width: 5, height: 9 }, colors: 16, background: 0 });
        expect(paint({ ...frame, pictures })).not.toMatch(/NaN|undefined/);
      }
    }),
    RUNS,
  );
});

test('any mix of images and their pieces shows the same however it is split, and leaves the screen working', () => {
  const pieces = soup([
    ...[
      asSixel(FLAG),
      asKitty('a=T,f=100', png(FLAG)),
      asIterm(png(FLAG)),
      '\x1bPq',
      '\x1b_G',
      '\x1b]1337;File=inline=1',
      '\x1b\\',
    ],
    ...[
      '\x07',
      '\x18',
      '"1;1;9;9',
      '#1;2;100;0;0',
      '!99',
      '~~',
      '-',
      '$',
      'a=T,s=1,v=1',
      'm=1',
      ';AAAAAA==',
      ':',
      '\r\n',
    ],
  ]);
  fc.assert(
    fc.property(pieces, damaged, cuts, (text, file, shares) => {
      const bytes = text + asIterm(file);
      const [whole, parts] = [imageScreen(), imageScreen()];
      whole.write(Buffer.from(bytes, 'latin1'));
      for (const chunk of split(bytes, shares)) parts.write(Buffer.from(chunk, 'latin1'));
      const places = ({ frame }: typeof whole) => frame().pictures?.map(({ x, y, tiles }) => [x, y, tiles]);
      expect(places(parts)).toEqual(places(whole));
      whole.write('\x1bcok');
      expect([screenOf(whole.emulator)[0], whole.shown()]).toEqual(['ok', '']);
    }),
    RUNS,
  );
});
