/** Pictures are painted, and a second emulator that takes images shows what a terminal would. */

import fc from 'fast-check';
import { Decoder } from 'sixel/lib/Decoder';
import { asIterm, asKitty, asSixel, landscape, png } from '../../scripts/rig/pictures';
import { Rect } from '../../src/core/rect';
import { quantise } from '../../src/images/out/quantise';
import { encodeSixel } from '../../src/images/out/sixel-encoder';
import { placePictures } from '../../src/screen/picture';
import { cellText } from '../../src/screen/row';
import { screenOf } from '../support/emulator';
import { RUNS } from '../support/fuzz';
import { CELL, drawing, finish, imageScreen, picturesOf, wholePainter } from '../support/images';

const FLAG = drawing('RGR', 'BWB');

function painting(kind: 'kitty' | 'sixel' | 'blocks') {
  const [program, terminal] = [imageScreen(), imageScreen('\x1b[?7l')];
  const { painter, paint } = wholePainter({ kind, cell: CELL, colors: 256, background: 0 });
  /** The last row is left out, as a window's border is. */
  const cropped = () => {
    const frame = program.frame();
    return { ...frame, pictures: placePictures(frame.pictures ?? [], Rect.of(0, 0, 7, 4)) };
  };
  const show = (output: string, isDragged = false) => {
    program.write(output);
    const bytes = paint(cropped(), isDragged);
    terminal.write(bytes);
    return bytes;
  };
  return { program, terminal, painter, show, cropped };
}

describe.each(['kitty', 'sixel'] as const)('as %s', (kind) => {
  test('the terminal shows just what the window has, after any output', () => {
    const step = fc.constantFrom(
      ...[
        asSixel(FLAG),
        asIterm(png(drawing('G.', 'GG'))),
        asKitty('a=T,f=100,C=1', png(drawing('WW', '.W'))),
      ],
      ...[
        asKitty('a=T,i=1,q=2,f=100', png(FLAG)),
        '\x1b_Ga=d\x1b\\',
        'x',
        '\n',
        '\r\n\n',
        '\x1b[H',
        '\x1b[2;6H',
      ],
      ...['\x1b[K', '\x1b[2J', '\x1b[L', '\x1b[S', '\x1b[1;4H'],
    );
    fc.assert(
      fc.property(fc.array(step, { maxLength: 12, size: 'max' }), (steps) => {
        const { terminal, show, cropped } = painting(kind);
        for (const output of steps) show(output);
        expect([terminal.shown(), terminal.emulator.cursor]).toEqual([
          picturesOf(cropped()),
          cropped().cursor,
        ]);
      }),
      RUNS,
    );
  });

  test('typing on both sides of a picture sends none of it', () => {
    const { show, terminal } = painting(kind);
    show(`  ${asSixel(FLAG)}`);
    expect(show('\x1b[Hab\x1b[6Gcd\x1b[3Hbelow')).not.toMatch(/\x1b[P_]/);
    expect(terminal.shown()).toBe('..RGR|..BWB');
  });

  test('text over a picture shows, on its colour', () => {
    const { show, terminal } = painting(kind);
    show(`${asKitty('a=T,f=100,z=-1,C=1', png(FLAG))} x`);
    const [row] = terminal.frame().rows;
    expect([terminal.shown(), cellText(row, 1), row.cells[5] & 0xffffff]).toEqual(['R.R|BWB', 'x', 0x00ff00]);
  });
});

test('kitty is sent a picture once, and the restore bytes remove it wherever the output was cut', () => {
  const { show, painter } = painting('kitty');
  const first = show(`\n${asIterm(png(landscape(60, 60)), ';doNotMoveCursor=1')}`);
  expect(show('\x1b[S')).not.toContain('a=t');
  const own = asKitty('a=T,i=5,q=2,f=100,C=1', png(drawing('R')));
  // The upload's length depends on Node's zlib, so it is sampled. What follows it is cut at every byte.
  const placingAt = first.indexOf('a=p');
  for (let cut = 0; cut <= first.length; cut = cut < placingAt ? Math.min(cut + 97, placingAt) : cut + 1) {
    const { first: before, last } = painter.restore;
    // A placement that is cut before `C=1` moves the cursor, so the screen has room for that not to scroll.
    const terminal = imageScreen(`${own}${first.slice(0, cut)}\x1b\\${before}${last}`, 8, 12);
    expect(terminal.shown()).toBe('R');
  }
});

test('kitty is told to free a picture that no longer shows', () => {
  const { show, terminal } = painting('kitty');
  const [, id] = /a=t,i=(\d+)/.exec(show(asSixel(FLAG)))!;
  show('\x1b[2J');
  terminal.write(`\x1b_Ga=p,i=${id}\x1b\\`);
  expect(terminal.replies).toEqual([expect.stringContaining('ENOENT')]);
});

test('a sixel is blocks while the window is dragged', () => {
  const { show, terminal } = painting('sixel');
  show(asSixel(FLAG));
  expect([show('', true).includes('\x1bP'), terminal.shown()]).toEqual([false, '']);
  show('');
  expect(terminal.shown()).toBe('RGR|BWB');
});

test('blocks are two pixels a cell, and leave what is transparent', () => {
  const { show, terminal } = painting('blocks');
  show(`abc\r${asKitty('a=T,f=100,c=3,r=1', png(drawing('R..', 'BG.')))}`);
  const [{ cells }] = terminal.frame().rows;
  expect(screenOf(terminal.emulator)[0]).toBe('▀▄c');
  expect([1, 2, 4, 5].map((at) => cells[at] & 0xffffff)).toEqual([0xff0000, 0x0000ff, 0x00ff00, 0]);
});

test.each([
  [256, 5],
  [16, 12],
])('a photograph as a sixel of %i colours is off by less than %i a channel', (colors, most) => {
  const photo = landscape(203, 101);
  const decoder = new Decoder();
  const sixel = finish(encodeSixel(finish(quantise(photo, colors, 0)), { x: 0, y: 0, ...photo }));
  decoder.init();
  decoder.decodeString(sixel.slice(sixel.indexOf('q') + 1, -2));
  const error = decoder.data8.reduce((sum, value, at) => sum + Math.abs(value - photo.data[at]), 0);
  expect([decoder.width, decoder.height, sixel.match(/#\d+;2/g)!.length <= colors]).toEqual([203, 101, true]);
  expect(error / (3 * 203 * 101)).toBeLessThan(most);
});
