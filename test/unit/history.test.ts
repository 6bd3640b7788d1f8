import { Emulator } from '../../src/emulator/emulator';
import { textOf } from '../../src/history/lines';
import { matchesOn, patternOf } from '../../src/history/search';
import { spanOf } from '../../src/history/selection';

function linesOf(text: string) {
  const emulator = new Emulator({ width: 20, height: 3 }, 0);
  emulator.write(text);
  return emulator;
}

test.each([
  ['make', ['make', 'Make', 'MAKE']],
  ['Make', ['Make']],
  ['m.ke', []],
])('a search for %s finds %j', (query, expected) => {
  const lines = linesOf('make Make MAKE');
  expect(matchesOn(lines, 0, patternOf(query)).map((span) => textOf(lines, span))).toEqual(expected);
});

test('a drag takes a wide character whole, from either of its cells', () => {
  const lines = linesOf('a漢b字c');
  for (const start of [1, 2]) {
    for (const end of [4, 5]) {
      expect(spanOf(lines, { anchor: start, head: end, clicks: 1 })).toEqual({ from: 1, to: 6 });
      expect(spanOf(lines, { anchor: end, head: start, clicks: 1 })).toEqual({ from: 1, to: 6 });
    }
  }
});
