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

test.each([
  ['ctrl+^', '\x1e', '\x1b[54:94;6u', '\x1b[54;6u', '\x1b[94;6u', '\x1b[27;6;94~', '\x1b[54;7;30;1;24;1_'],
  ['ctrl+shift+6', '\x1e', '\x1b[54:94;6u', '\x1b[54;134u', '\x1b[27;6;94~'],
  ['alt+?', '\x1b?', '\x1b[47:63;4u', '\x1b[223:63:45;4u', '\x1b[27;4;63~', '\x1b[219;12;63;1;18;1_'],
  ['ctrl+@', '\0', '\x1b[50:64;6u'],
  ['ctrl+/', '\x1f', '\x1b[47;5u', '\x1b[57410;5u'],
  ['ctrl++', '\x1b[61:43;6u', '\x1b[57413;5u', '\x1bO5k', '\x1b[107;78;0;1;8;1_'],
  ['ctrl+left', '\x1b[57417;5u', '\x1b[57417;133u'],
  ['shift+pageup', '\x1b[57421;2u'],
  ['enter', '\x1b[57414u', '\x1bOM'],
  ['shift+f1', '\x1bO2P', '\x1b[1;2P', '\x1b[11;2~'],
  ['shift+tab', '\x1b[Z', '\x1b[9;2u'],
])('%s is known in every encoding', (name, ...encodings) => {
  expect(encodings.filter((bytes) => !parseKey(bytes)?.names.includes(name))).toEqual([]);
});

test('a symbol is not the key under it without Shift', () => {
  expect(['\x1b[54;5u', '\x1b6'].map((bytes) => parseKey(bytes)!.names)).toEqual([['ctrl+6'], ['alt+6']]);
});

test("the keypad types, in kitty's encoding and in application mode", () => {
  const kitty = Array.from({ length: 18 }, (_, index) => `\x1b[${57399 + index};129u`);
  expect(kitty.map((bytes) => parseKey(bytes)!.text).join('')).toBe('0123456789./*-+=,');
  expect([...'pqrstuvwxynojmkXl'].map((letter) => parseKey(`\x1bO${letter}`)!.text).join('')).toBe(
    '0123456789./*-+=,',
  );
  expect(['\x1b[49;2u', '\x1b[0;;229:97u', '\x1b[57376u'].map((bytes) => parseKey(bytes)!.text)).toEqual([
    '!',
    'åa',
    '',
  ]);
});

test.each([
  ['rxvt', '\x1b[31~', 'shift+f7'],
  ['rxvt', '\x1b[31^', 'ctrl+shift+f7'],
  ['rxvt', '\x1b[24@', 'ctrl+shift+f12'],
  ['rxvt', '\x1b\x1b[5~', 'alt+pageup'],
  ['linux', '\x1b[25~', 'shift+f1'],
  ['xterm', '\x1b[29~', undefined],
] as const)('in %s, %j is %s', (dialect, bytes, name) => {
  expect(parseKey(bytes, dialect)?.name).toBe(name);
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

  test('an answer that is due may be split anywhere, by most of a second', () => {
    const answer = '\x1b]11;rgb:0000/0000/0000\x1b\\';
    for (let at = 1; at < answer.length; at++) {
      const tokens: object[] = [];
      const reader = new TokenReader({ token: (token) => tokens.push(token), expectsReply: () => true });
      reader.feed(answer.slice(0, at));
      jest.advanceTimersByTime(900);
      reader.feed(answer.slice(at));
      expect(tokens).toEqual([{ kind: 'reply', bytes: answer }]);
    }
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
