/** Every parser written here: it never throws, loses or reorders nothing, and ignores how input is split. */

import fc from 'fast-check';
import { parseConfig, printConfig } from '../../src/config/parse';
import { MAX_MESSAGE_BYTES } from '../../src/constants';
import { Emulator } from '../../src/emulator/emulator';
import { UserError } from '../../src/errors';
import { Decoder, type Token } from '../../src/input/decoder';
import { legacySequences, parseKeyName } from '../../src/input/key-names';
import { parseKey } from '../../src/input/keys';
import { parseMouse } from '../../src/input/mouse';
import { decode, encode, LineSplitter } from '../../src/protocol/framing';
import { toServer } from '../../src/protocol/messages';
import { withoutQueries } from '../../src/wrapper/query-filter';
import { UnfinishedSequence } from '../../src/wrapper/unfinished-sequence';
import { cuts, latin1, RUNS, soup, split } from '../support/fuzz';

const COMMON = [
  '\x1b',
  '\x1b[',
  '\x1b]',
  '\x1bP',
  '\x1b\\',
  '\x07',
  '\x18',
  ';',
  ':',
  '1',
  '24',
  '~',
  'a',
  latin1('é漢😀'),
  '\xe6',
];
const input = soup([
  ...COMMON,
  ...[
    '\x1b[200~',
    '\x1b[201~',
    '\x1b[24~',
    '\x1b[24;129:3~',
    '\x1b[93;5u',
    '\x1b[123;88;0;1;0;1_',
    '\x1bO',
    '\x1b[M',
  ],
  ...[
    '\x1b[<0;5;5M',
    '\x1b]11;rgb:0/0/0',
    '\x1bP1$r',
    '\x1b[?62c',
    '\x1b[I',
    '\x1b[[',
    '$',
    'u',
    '_',
    '99999999999',
  ],
]);
const output = soup([
  ...COMMON,
  ...[
    '\x1b[31m',
    '\x1b[6n',
    '\x1b[c',
    '\x1b]11;?',
    '\x1b]0;title',
    '\x1bP+q54',
    '\x1b_G',
    '\x1b(',
    '\r\n',
    '\x1b[?1049h',
  ],
  ...[
    '\x1b[2000000000',
    'b',
    'L',
    '@',
    'r',
    latin1('\u0301'),
    latin1('\u200d'),
    '\x1b[4h',
    '\x1b[?7l',
    '\x1bc',
  ],
]);

/** With runs of text joined, since a read may end anywhere in one. */
function tokensOf(chunks: string[]) {
  const decoder = new Decoder();
  const tokens: Token[] = [];
  const add = (token: Token) => {
    const last = tokens.at(-1);
    const joins = last?.kind === token.kind && (token.kind === 'text' || token.kind === 'paste');
    tokens.push(joins ? { kind: token.kind, bytes: tokens.pop()!.bytes + token.bytes } : token);
  };
  for (const chunk of chunks) {
    decoder.push(chunk);
    for (let token = decoder.next(); token; token = decoder.next()) add(token);
  }
  decoder.expire().forEach(add);
  return tokens;
}

test('the input decoder', () => {
  fc.assert(
    fc.property(input, cuts, (bytes, shares) => {
      const tokens = tokensOf([bytes]);
      expect(tokens.map((token) => token.bytes).join('')).toBe(bytes);
      expect(tokensOf(split(bytes, shares))).toEqual(tokens);
      expect(tokensOf([...bytes])).toEqual(tokens);
      for (const token of tokens) {
        if (token.kind === 'key') parseKey(token.bytes);
        if (token.kind === 'mouse') expect(parseMouse(token.bytes, 0).at.x).not.toBeNaN();
      }
    }),
    RUNS,
  );
});

test('the input decoder keeps each character in one token, wherever a read ends', () => {
  const typed = fc.string({ unit: fc.constantFrom('a', 'é', '漢', '😀', '\r', '\x1b[A'), size: 'medium' });
  fc.assert(
    fc.property(typed, cuts, (text, shares) => {
      const decoder = new Decoder();
      let read = '';
      for (const chunk of split(latin1(text), shares)) {
        decoder.push(chunk);
        for (let token = decoder.next(); token; token = decoder.next())
          read += Buffer.from(token.bytes, 'latin1').toString();
      }
      expect(read).toBe(text);
    }),
    RUNS,
  );
});

describe("the wrapper's scanner", () => {
  const tailOf = (chunks: string[]) => {
    const tail = new UnfinishedSequence();
    for (const chunk of chunks) tail.push(Buffer.from(chunk, 'latin1'));
    return tail.bytes;
  };

  test('finds the same unfinished end, which is the end of the stream', () => {
    fc.assert(
      fc.property(output, cuts, (bytes, shares) => {
        const tail = tailOf([bytes]);
        expect(bytes.endsWith(tail)).toBe(true);
        expect(tailOf(split(bytes, shares))).toBe(tail);
      }),
      RUNS,
    );
  });

  test('takes out queries and nothing else', () => {
    const query = fc.constantFrom(
      '\x1b[c',
      '\x1b[>0c',
      '\x1b[6n',
      '\x1b[?2004$p',
      '\x1b[?u',
      '\x1b[>q',
      '\x1b[14t',
      '\x1b]11;?\x07',
      '\x1b]4;1;?\x1b\\',
      '\x1bP+q544e\x1b\\',
      '\x1b_Gi=1,a=q;AAAA\x1b\\',
    );
    const other = fc.constantFrom(
      'text?',
      '\x1b[31m',
      '\x1b]0;what?\x07',
      '\x1b]52;c;aGk=\x07',
      '\x1b[22;0t',
      '\x1b[>1u',
      '\x1b[>4;2m',
      '\x1b[?25l',
      '\x1b_Ga=T;AAAA\x1b\\',
      '\xff',
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(other, query)), (pairs) => {
        expect(withoutQueries(pairs.flat().join(''))).toBe(pairs.map(([kept]) => kept).join(''));
      }),
      RUNS,
    );
  });
});

describe('socket frames', () => {
  test('carry any bytes', () => {
    fc.assert(
      fc.property(fc.array(input, { maxLength: 5 }), cuts, (payloads, shares) => {
        const messages = payloads.map((bytes) => ({ type: 'input', bytes }));
        const splitter = new LineSplitter();
        const chunks = split(latin1(messages.map(encode).join('')), shares);
        const lines = chunks.flatMap((chunk) => splitter.push(Buffer.from(chunk, 'latin1')));
        expect(lines.map((line) => decode(line as string, toServer))).toEqual(messages);
      }),
      RUNS,
    );
  });

  test('are limited one by one, and not in sum', () => {
    const splitter = new LineSplitter();
    const line = Buffer.from(`${'x'.repeat(MAX_MESSAGE_BYTES / 2)}\n`);
    const lines = [1, 2, 3, 4].flatMap(() => splitter.push(line));
    expect(lines.map((each) => typeof each)).toEqual(Array(4).fill('string'));
  });

  test('refuse anything else with an error', () => {
    const nearly = fc.record({
      v: fc.constantFrom(1, 2, '1'),
      type: fc.constantFrom('open', 'send', 'x'),
      bytes: fc.nat(),
    });
    fc.assert(
      fc.property(
        fc.oneof(
          input,
          fc.json(),
          nearly.map((value) => JSON.stringify(value)),
        ),
        (line) => {
          expect(decode(line, toServer)).toBeInstanceOf(UserError);
        },
      ),
      RUNS,
    );
  });
});

test('key names are refused, or name the key that their own bytes decode to', () => {
  const name = fc
    .array(
      fc.oneof(
        fc.constantFrom(
          'ctrl',
          'Alt',
          'C',
          'S',
          'shift',
          '+',
          '-',
          ' ',
          '^',
          'F12',
          'f3',
          'g',
          ']',
          'left',
          'PgUp',
          'space',
          'constructor',
        ),
        fc.string({ maxLength: 2 }),
      ),
      { maxLength: 5 },
    )
    .map((pieces) => pieces.join(''));
  const likely = fc
    .tuple(
      fc.subarray(['ctrl+', 'alt+', 'shift+']),
      fc.oneof(
        fc.constantFrom('f1', 'f12', 'up', 'home', 'space', 'tab'),
        fc.string({ minLength: 1, maxLength: 1 }),
      ),
    )
    .map(([modifiers, key]) => modifiers.join('') + key);
  fc.assert(
    fc.property(fc.oneof(name, likely), (text) => {
      let key: string;
      try {
        key = parseKeyName(text);
      } catch (error) {
        return expect(error).toBeInstanceOf(UserError);
      }
      expect(parseKeyName(key)).toBe(key);
      for (const bytes of legacySequences(key)) expect(parseKey(bytes)?.names).toContain(key);
    }),
    RUNS,
  );
});

test('any settings file gives settings that print and read back the same', () => {
  const line = fc.oneof(
    fc.constantFrom(
      '[window]',
      '[keys]',
      '[nope]',
      '[[window]]',
      'window = 1',
      'window.width = 50',
      '__proto__ = 1',
      '[',
    ),
    fc
      .tuple(
        fc.constantFrom('width', 'toggle', 'lock', 'shell', 'scrollback', 'hints', 'title', 'x'),
        fc.constantFrom(
          '1',
          '50',
          '"50%"',
          '"C-g"',
          '"none"',
          '["f1", 2]',
          'true',
          '{}',
          '1979-05-27',
          'x',
          '"',
          'nan',
        ),
      )
      .map(([key, value]) => `${key} = ${value}`),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const config = parseConfig(lines.join('\n'), 'config.toml');
      for (const problem of config.problems) expect(problem).toMatch(/^config\.toml:\d+: \P{Cc}+$/u);
      expect(parseConfig(printConfig(config), 'printed')).toMatchObject({
        settings: config.settings,
        problems: [],
      });
    }),
    RUNS,
  );
});

test('any output leaves the emulator with whole rows', () => {
  fc.assert(
    fc.property(output, cuts, fc.integer({ min: 2, max: 12 }), (bytes, shares, width) => {
      const emulator = new Emulator({ width: 8, height: 3 }, 5);
      for (const chunk of split(bytes, shares)) emulator.write(Buffer.from(chunk, 'latin1'));
      emulator.resize({ width, height: 4 });
      const { rows } = emulator.frame();
      const widths = rows.map(({ cells }) =>
        cells
          .filter((_, at) => at % 3 === 0)
          .map((content) => content >> 22)
          .join(''),
      );
      expect(widths).toEqual(Array(4).fill(expect.stringMatching(new RegExp(`^(?=.{${width}}$)(1|20)+$`))));
    }),
    RUNS,
  );
});
