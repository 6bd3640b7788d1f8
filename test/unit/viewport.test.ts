import { FIRST_ROW } from '../../src/history/scrollback';
import { Viewport } from '../../src/history/viewport';
import { feed, lineOf } from '../support/emulator';

/** The first cell of a screen 20 wide. */
const START = FIRST_ROW * 20;
const numbers = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, n) => `L${from + n}\r\n`).join('');

test('a scrolled view holds still under new output, also while old lines are dropped', () => {
  const { emulator } = feed(numbers(0, 300));
  const viewport = new Viewport(emulator.lines);
  viewport.scroll(-20);
  emulator.write(numbers(300, 350));
  expect(lineOf(emulator.frameFrom(viewport.top).rows[0])).toBe('L277');
});

test.each([30, 300])(
  'a resize keeps the view, the search and the cursor on their text, after %i lines',
  (count) => {
    const { emulator } = feed(numbers(1000 - count, 1000).replaceAll('\r', ' is a long line\r'));
    const viewport = new Viewport(emulator.lines);
    const text = (line: number) => lineOf(emulator.lines.row(line));
    viewport.searchFor('L982');
    for (const size of [
      { width: 8, height: 8 },
      { width: 30, height: 5 },
    ]) {
      viewport.across((marks) => emulator.resize(size, marks));
      const found = Math.floor(viewport.search!.match!.from / size.width);
      expect([text(viewport.top), text(found)].map((line) => line.slice(0, 4))).toEqual(['L980', 'L982']);
      expect([text(emulator.lines.cursorLine - 1).slice(-2), text(emulator.lines.cursorLine)]).toEqual([
        'ne',
        '',
      ]);
    }
  },
);

test('a search that failed finds what was printed since', () => {
  const { emulator } = feed('');
  const viewport = new Viewport(emulator.lines);
  viewport.searchFor('LATE');
  emulator.write('LATER');
  viewport.searchFor('LATER');
  expect(viewport.search!.match).toEqual({ from: START, to: START + 5 });
});

test('a word goes on past a wide character that wrapped, and is unmarked once overwritten', () => {
  const word = `${'a'.repeat(19)}漢b`;
  const { emulator } = feed(`${word} `);
  const viewport = new Viewport(emulator.lines);
  const isMarked = () => {
    viewport.syncWithText();
    return viewport.mark(emulator.frame().rows)[0] !== emulator.frame().rows[0];
  };
  viewport.select({ x: 3, y: 0 }, 2);
  expect(viewport.finishSelection()).toBe(word);
  emulator.write('more');
  expect(isMarked()).toBe(true);
  emulator.write('\x1b[Hnew');
  expect(isMarked()).toBe(false);
});

test('a search goes upward, round the end, and across a wrapped line', () => {
  const { emulator } = feed(`${'-'.repeat(18)}Needle\r\n${numbers(0, 9)}needle\r\n${numbers(9, 20)}`);
  const viewport = new Viewport(emulator.lines);
  const found = () => viewport.search!.match;
  viewport.searchFor('needle');
  expect(found()).toEqual({ from: START + 11 * 20, to: START + 11 * 20 + 6 });
  viewport.nextMatch(-1);
  expect([found(), viewport.top]).toEqual([{ from: START + 18, to: START + 24 }, FIRST_ROW]);
  viewport.nextMatch(-1);
  expect(found()!.from).toBe(START + 11 * 20);
  viewport.searchFor('NEEDLE');
  expect(found()).toBeUndefined();
});

test.each([
  [1, 3, { x: 2, y: 2 }, ' ~/a-b.txt (漢字) and more\nnex'],
  [2, 6, undefined, '~/a-b.txt'],
  [2, 16, undefined, '漢字'],
  [3, 0, undefined, 'see ~/a-b.txt (漢字) and more'],
])('%i clicks at column %i select by character, word or line', (clicks, x, to, expected) => {
  const viewport = new Viewport(feed('see ~/a-b.txt (漢字) and more  \r\nnext').emulator.lines);
  viewport.select({ x, y: 0 }, clicks);
  if (to) viewport.extend(to);
  expect(viewport.finishSelection()).toBe(expected);
});

test.each(['\x1b[2J\x1b[3J\x1b[H', '\x1bc'])(
  'a view keeps its distance through a redraw after %j, then holds still',
  (erase) => {
    const { emulator } = feed(numbers(0, 80));
    const viewport = new Viewport(emulator.lines);
    const topLine = () => lineOf(emulator.frameFrom(viewport.top).rows[0]);
    viewport.scroll(-20);
    emulator.write(erase + numbers(30, 40));
    expect(topLine()).toBe('L30');
    emulator.write(numbers(40, 80));
    expect(topLine()).toBe('L57');
    viewport.anchorToText();
    emulator.write(numbers(80, 90));
    expect(topLine()).toBe('L57');
  },
);

test('the distance that a view keeps is that of its last frame, whatever was read since', () => {
  const { emulator } = feed(numbers(0, 80));
  const viewport = new Viewport(emulator.lines);
  const distance = () => emulator.lines.screenTop - viewport.top;
  viewport.scroll(-20);
  emulator.write(numbers(80, 85));
  viewport.syncWithText();
  emulator.write(numbers(85, 90));
  expect(distance()).toBe(30);
  emulator.write(`\x1bc${numbers(0, 80)}`);
  expect(distance()).toBe(25);
});

test('copy mode starts afresh when its text goes, and then holds still', () => {
  const { emulator } = feed(numbers(0, 80));
  const viewport = new Viewport(emulator.lines);
  viewport.startCopying();
  emulator.write('\x1bcab');
  viewport.syncWithText();
  emulator.write('cd');
  expect(viewport.copyCursor).toEqual({ x: 2, y: 0 });
});

test('a view follows the output again after a clear', () => {
  const { emulator } = feed(numbers(0, 80));
  const viewport = new Viewport(emulator.lines);
  viewport.scroll(-20);
  emulator.write('\x1b[H\x1b[2J\x1b[3J');
  viewport.anchorToText();
  emulator.write(numbers(0, 80));
  expect([viewport.top, viewport.isPlain]).toEqual([emulator.lines.screenTop, true]);
});

test('a view is anchored by its distance only from an erase until the output pauses', () => {
  const { emulator } = feed(numbers(0, 80));
  const viewport = new Viewport(emulator.lines);
  const steps = [
    () => undefined,
    () => viewport.scroll(-20),
    () => emulator.write(`\x1bc${numbers(0, 80)}`),
    () => viewport.anchorToText(),
  ];
  const anchored = steps.map((step) => {
    step();
    return viewport.isAnchoredByDistance;
  });
  expect(anchored).toEqual([false, false, true, false]);
});

test.each([
  ['a click that selects nothing', (view: Viewport) => view.select({ x: 0, y: 0 }, 1)],
  ['copy mode', (view: Viewport) => view.startCopying()],
  ['a search', (view: Viewport) => view.searchFor('L79')],
])('%s leaves the view plain when it ends', (_, begin) => {
  const viewport = new Viewport(feed(numbers(0, 80)).emulator.lines);
  begin(viewport);
  expect(viewport.isPlain).toBe(false);
  viewport.endReading();
  expect([viewport.finishSelection(), viewport.isPlain]).toEqual(['', true]);
});

test('copy mode drops the selection of the mouse, and begins anew each time', () => {
  const viewport = new Viewport(feed('one two').emulator.lines);
  viewport.select({ x: 0, y: 0 }, 2);
  viewport.startCopying();
  viewport.updateCopying({ kind: 'jump', to: { x: 1, y: FIRST_ROW } });
  viewport.endReading();
  expect(viewport.isPlain).toBe(true);
  viewport.startCopying();
  expect(viewport.copyCursor).toEqual({ x: 7, y: 0 });
});

test('a selection does not follow a program onto the alternate screen', () => {
  const { emulator } = feed('one two');
  const viewport = new Viewport(emulator.lines);
  viewport.select({ x: 0, y: 0 }, 2);
  emulator.write('\x1b[?1049h');
  expect(viewport.isPlain).toBe(true);
});
