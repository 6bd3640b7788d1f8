import { Emulator } from '../../src/emulator/emulator';
import { textOf } from '../../src/history/lines';
import { matchesOn, patternOf } from '../../src/history/search';
import { spanOf } from '../../src/history/selection';

function linesOf(text: string) {
  const emulator = new Emulator({ width: 20, height: 3 }, 0);
  emulator.write(text);
  return emulator.lines;
}

test.each([
  ['make', ['make', 'Make', 'MAKE']],
  ['Make', ['Make']],
  ['m.ke', []],
])('a search for %s finds %j', (query, expected) => {
  const lines = linesOf('make Make MAKE');
  expect(matchesOn(lines, lines.screenTop, patternOf(query)).map((span) => textOf(lines, span))).toEqual(
    expected,
  );
});

test('a drag takes a wide character whole, from either of its cells', () => {
  const lines = linesOf('a漢b字c');
  const first = lines.screenTop * 20;
  const span = { from: first + 1, to: first + 6 };
  for (const start of [first + 1, first + 2]) {
    for (const end of [first + 4, first + 5]) {
      expect(spanOf(lines, { anchor: start, head: end, clicks: 1 })).toEqual(span);
      expect(spanOf(lines, { anchor: end, head: start, clicks: 1 })).toEqual(span);
    }
  }
});
