/** The emulator goes on after an error in the parser, so only its log shows that there was one. */

import fc from 'fast-check';
import { asKitty, asSixel, png } from '../../scripts/rig/pictures';
import { Emulator } from '../../src/emulator/emulator';
import { widthOf } from '../../src/screen/row';
import { screenOf } from '../support/emulator';
import { RUNS } from '../support/fuzz';
import { drawing, imageScreen } from '../support/images';

jest.mock('../../src/system/log', () => ({
  logFailure(_: string, error: unknown) {
    throw error;
  },
}));

const FLAG = drawing('RGR', 'BWB');
const csi = (...bodies: string[]) => bodies.map((body) => `\x1b[${body}`);

const output = fc.constantFrom(
  ...['a', 'a line that wraps', '漢字', 'e\u0301', '\t', '\b', '\r', '\n', '\n'.repeat(9)],
  ...['\x1b7', '\x1b8', '\x1bD', '\x1bE', '\x1bM', '\x1bH', '\x1b#8', '\x1bc'],
  ...csi('?1049h', '?1049l', '?47h', '?47l', '?1047h', '?1047l', '?1048h', '?1048l'),
  ...csi('?6h', '?6l', '?7l', '?7h', '?45h', '4h', '4l', '!p', '?40h\x1b[?3h', '44m', '4:3m', 'm'),
  ...csi('r', '2;3r', '1;2r', '3;7r', 'H', '99;99H', '3;2H', '9A', '9B', '9C', '9d', 's', 'u'),
  ...csi('J', '1J', '2J', '3J', '?J', '?2K', 'K', '1K', '2K', '3X', '3P', '3@', '9b', 'Z'),
  ...csi('2L', '2M', '2S', '2T', '2 @', '2 A', "2'}", "2'~"),
  ...[asSixel(FLAG), asKitty('a=T,f=100', png(FLAG)), '\x1b_Ga=d\x1b\\'],
);
const size = fc.record({ width: fc.integer({ min: 2, max: 12 }), height: fc.integer({ min: 1, max: 8 }) });
const step = fc.oneof(
  { weight: 5, arbitrary: output },
  fc.record({ size, method: fc.constantFrom('resize' as const, 'crop' as const) }),
);

test.each(['\x1b[?1049h', '\x1b[?47h'])('a screen that has shrunk scrolls after %j', (toAlternate) => {
  const emulator = new Emulator({ width: 8, height: 5 }, 10);
  emulator.resize({ width: 8, height: 3 });
  emulator.write(`${toAlternate}1\r\n2\r\n3\r\n4\r\n5`);
  expect(screenOf(emulator).join('\n')).toBe('3\n4\n5');
});

test('any mix of output and resizes raises no error, and leaves a screen that scrolls', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      const screen = imageScreen();
      const { emulator } = screen;
      for (const each of steps) {
        if (typeof each === 'string') screen.write(each);
        else emulator[each.method](each.size);
        const { width, height } = emulator.size;
        expect(screen.frame().rows.map(widthOf)).toEqual(Array(height).fill(width));
      }
      const numbers = Array.from({ length: 10 }, (_, number) => number);
      screen.write(`\x1b[!p\x1b[2J\x1b[H${numbers.join('\r\n')}`);
      expect(screenOf(emulator).join('\n')).toBe(numbers.slice(-emulator.size.height).join('\n'));
    }),
    RUNS,
  );
});
