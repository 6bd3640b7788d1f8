import fc from 'fast-check';
import { Viewport } from '../../src/history/viewport';
import { parseKey } from '../../src/input/keys';
import { readingInput } from '../../src/server/view/reading-keys';
import { feed } from '../support/emulator';
import { RUNS } from '../support/fuzz';

const TEXT = [
  'old line',
  'one two-three  漢字 x',
  '  a line that wraps around the edge',
  '',
  'last',
  '$ ',
].join('\r\n');

function copying(text = TEXT) {
  const { emulator } = feed(text, 22, 4);
  const viewport = new Viewport(emulator.lines);
  viewport.startCopying();
  /** Returns what the keys copy. */
  const press = (keys: string) =>
    keys
      .match(/\x1b\[[\d;]*[~A-Z]|[\0-\x1f]|[^\0-\x1f]+/g)!
      .map((bytes) =>
        readingInput(viewport, bytes < ' ' ? parseKey(bytes) : undefined, bytes < ' ' ? '' : bytes, false),
      )
      .at(-1);
  return { emulator, viewport, press };
}

test.each([
  ['ky', 'last'],
  ['gjvey', 'one'],
  ['gjwvee\r', 'two-'],
  ['gjwwwwvly', '漢字'],
  ['gj$vbby', 'three  漢字 x'],
  ['gjj^v$y', 'a line that wraps ar'],
  ['gjjwwwwwvey', 'around'],
  ['gjjjVy', '  a line that wraps around the edge'],
  ['gVjy', 'old line\none two-three  漢字 x'],
  ['gvlVy', 'old line'],
  ['gvllvy', 'old line'],
  ['\x1b[A\x1b[H \x1b[C\r', 'la'],
  ['\x1b[5~\x1b[5~y', 'old line'],
  ['g\x06\x04\x1b[Fvy', 't'],
  ['gGky', 'last'],
  ['/two\x1bvey', 'two'],
  ['/line\tnv0y', 'old l'],
])('%j copies %j', (keys, expected) => {
  const { press, viewport } = copying();
  expect([press(keys), viewport.isPlain]).toEqual([expected, true]);
});

test('letters of any script, digits and underscores make one word', () => {
  expect(copying('né_2x.y').press('0vey')).toBe('né_2x');
});

test('a paste is no command, but is text for a search', () => {
  const { viewport, press } = copying();
  const paste = (text: string) => readingInput(viewport, undefined, text, true);
  press('k');
  expect([...['g', 'y', 'q', '/', 'kkVy\r'].map(paste), press('y')]).toEqual([...Array(5), 'last']);
  viewport.startCopying();
  press('/');
  paste('two-\r');
  expect(press('\tvey')).toBe('two');
});

test.each([
  ['/a\tny', 'a 2'],
  ['/a\tnnNy', 'a 2'],
  ['/a\r\ty', 'a 2'],
  ['/a\x1b[A\x1b[A\x1b[B\ty', 'a 2'],
  ['/a 12\b\ty', 'a 1'],
  ['/a 1😀\b\ty', 'a 1'],
  ['/.\ty', 'x.[(*'],
  ['/[(*\ty', 'x.[(*'],
  ['\x15y', 'a 3'],
  ['g\x04y', 'a 2'],
  ['\x02y', 'a 2'],
])('among three matches, %j copies %j', (keys, expected) => {
  expect(copying('x.[(*\r\na 1\r\na 2\r\na 3\r\nend\r\n').press(keys)).toBe(expected);
});

describe('a line that is torn apart by a scroll down is not copied as one with its new neighbour', () => {
  const [HEAD, TAIL] = ['a'.repeat(22), 'tail'];
  const copied = (output: string) => copying(output).press('gVGy')!.trimEnd().split('\n');

  describe.each([
    ['CSI T', '\x1b[T'],
    ['CSI L', '\x1b[L'],
    ['a reverse index', '\x1bM'],
  ])('by %s', (_, down) => {
    test('at the top of the screen', () => {
      expect(copied(`${HEAD}${TAIL}\r\n\n\n\x1b[H${down}new`)).toEqual([HEAD, 'new', TAIL]);
    });

    test('at the top of a region', () => {
      expect(copied(`${HEAD}${TAIL}\x1b[2;4r\x1b[2H${down}new`)).toEqual([HEAD, 'new', TAIL]);
    });

    test('at the bottom of a region', () => {
      expect(copied(`one\r\n${HEAD}${TAIL}\x1b[1;2r${down}new`)).toEqual(['new', 'one', TAIL]);
    });

    test('though rows that move together stay one line', () => {
      expect(copied(`one\r\n${HEAD}${HEAD}${TAIL}\x1b[2;4r\x1b[2H${down}new`)).toEqual([
        'one',
        'new',
        HEAD + HEAD,
      ]);
    });
  });
});

test('a search leads into it, at the match', () => {
  const { viewport, press } = copying();
  press('q');
  viewport.searchFor('three');
  expect(press('\tvey')).toBe('three');
});

test('the cursor and the view hold still under output, and through a resize', () => {
  const { emulator, viewport, press } = copying();
  press('k');
  emulator.write('\r\nmore'.repeat(9));
  expect(viewport.copyCursor).toEqual({ x: 2, y: 2 });
  viewport.across((marks) => emulator.resize({ width: 7, height: 4 }, marks));
  expect(press('y')).toBe('last');
});

test('whatever is typed or printed, the cursor is in view and the mode keeps the keyboard', () => {
  const key = fc.constantFrom(...'hjklwbe0^$gGvVn\x02\x06\x15\x04');
  const output = fc.constantFrom(
    '',
    '',
    '',
    '漢漢漢\r\n',
    '\x1b[H\x1b[2J\x1b[3J',
    '\x1b[?1049h',
    '\x1b[?1049l',
    '\r\n'.repeat(200),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(output, key), { maxLength: 30, size: 'max' }), (steps) => {
      const { emulator, viewport, press } = copying();
      for (const [printed, typed] of steps) {
        emulator.write(printed);
        viewport.mark(emulator.frameFrom(viewport.top).rows);
        press(typed);
        const { x, y } = viewport.copyCursor!;
        expect([x >= 0 && x < 22, y >= 0 && y < 4, viewport.takesKeys]).toEqual([true, true, true]);
      }
      expect(typeof press('y')).toBe('string');
    }),
    RUNS,
  );
});
