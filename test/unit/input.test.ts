import { parseKeyName, tmuxKeyName } from '../../src/input/key-names';
import { parseKey } from '../../src/input/keys';
import { encodeMouse, parseMouse } from '../../src/input/mouse';
import { TokenReader } from '../../src/input/reader';
import { DEFAULT_MODES } from '../../src/screen/modes';

test.each([
  ['\x1b[24~', 'f12', 'press'],
  ['\x1b[24;129~', 'f12', 'press'],
  ['\x1b[24;129:3~', 'f12', 'release'],
  ['\x1b[24;1:2~', 'f12', 'repeat'],
  ['\x1b[123;88;0;1;0;1_', 'f12', 'press'],
  ['\x1b[123;88;0;0;32;1_', 'f12', 'release'],
  ['\x1b[24$', 'shift+f12', 'press'],
  ['\x1d', 'ctrl+]', 'press'],
  ['\x1b[93;133u', 'ctrl+]', 'press'],
  ['\x1b[27;5;93~', 'ctrl+]', 'press'],
  ['\x1b[221;27;29;1;8;1_', 'ctrl+]', 'press'],
  ['\x1b[1087::103;5u', 'ctrl+g', 'press'],
  ['\x1b[1;5D', 'ctrl+left', 'press'],
  ['\x1bOd', 'ctrl+left', 'press'],
  ['\x1b[d', 'shift+left', 'press'],
  ['\x1bOA', 'up', 'press'],
  ['\x1bG', 'alt+shift+g', 'press'],
])('%j is %s (%s)', (bytes, name, phase) => {
  expect(parseKey(bytes)).toMatchObject({ name, phase });
});

test.each(['Ctrl-G', 'ctrl+g', 'C-g', '^G', ' Control + G '])('%j names Ctrl+G', (text) => {
  expect(parseKeyName(text)).toBe('ctrl+g');
});

test.each([
  ['ctl+lfet', "did you mean 'ctrl+left'?"],
  ['crtl+g', "did you mean 'ctrl+g'?"],
  ['g', 'needed for typing'],
  ['C-i', 'the same as Tab'],
])('%j is refused: %s', (text, reason) => {
  expect(() => parseKeyName(text)).toThrow(reason);
});

test("keys get tmux's names", () => {
  expect(['f12', 'ctrl+g', 'alt+shift+g', 'ctrl+shift+pageup'].map(tmuxKeyName)).toEqual([
    'F12',
    'C-g',
    'M-G',
    'C-S-PageUp',
  ]);
});

describe('over time', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  function read(...steps: (string | number)[]) {
    const tokens: string[] = [];
    const reader = new TokenReader({
      token: ({ kind, bytes }) => tokens.push(`${kind} ${bytes}`),
      expectsReply: () => false,
    });
    for (const step of steps) {
      if (typeof step === 'number') jest.advanceTimersByTime(step);
      else reader.feed(step);
    }
    return tokens;
  }

  test('ESC, 60 ms, o is Esc and then o', () => {
    expect(read('\x1b', 60, 'o')).toEqual(['key \x1b', 'text o']);
  });

  test('ESC, 5 ms, [A is one Up', () => {
    expect(read('\x1b', 5, '[A', 100)).toEqual(['key \x1b[A']);
  });

  test('what can only be a sequence waits out a slow link', () => {
    expect(read('\x1b[2', 500, '4~')).toEqual(['key \x1b[24~']);
  });

  test('a paste that never ends is given up, and keys work again', () => {
    expect(read('\x1b[200~a\x1b[24~', 2100, '\x1b[24~')).toEqual([
      'paste-start \x1b[200~',
      'paste a\x1b[24~',
      'paste-end ',
      'key \x1b[24~',
    ]);
  });
});

describe('Mouse', () => {
  const EVENTS = ['\x1b[<0;9;9M', '\x1b[<32;9;9M', '\x1b[<0;9;9m', '\x1b[<35;9;9M', '\x1b[<80;9;9M'];
  const encode = (bytes: string, mouse: number, mouseEncoding: number, x = 2) =>
    encodeMouse(
      parseMouse(bytes, 0),
      { x, y: 4 },
      { ...DEFAULT_MODES, mouse, mouseEncoding },
      { width: 10, height: 20 },
    );

  test.each([
    [0, ''],
    [9, '0M'],
    [1000, '0M 0m 80M'],
    [1002, '0M 32M 0m 80M'],
    [1003, '0M 32M 0m 35M 80M'],
  ])('mode %i gets only its events', (mode, expected) => {
    const sent = EVENTS.map((bytes) => encode(bytes, mode, 1006).replace(/\x1b\[<|;3;5/g, ''));
    expect(sent.filter(Boolean).join(' ')).toBe(expected);
  });

  test.each([
    [0, '\x1b[M#\xff%'],
    [1005, '\x1b[M#\xc5\x8d%'],
    [1006, '\x1b[<0;301;5m'],
    [1015, '\x1b[35;301;5M'],
    [1016, '\x1b[<0;3001;81m'],
  ])('a release in column 301 in encoding %i', (encoding, expected) => {
    expect(encode('\x1b[<0;9;9m', 1000, encoding, 300)).toBe(expected);
  });
});
