import { parsePromptVariables } from '../../src/wrapper/prompt-variables';

const WRITTEN = 'A=one\nB=two\0EMPTY=\0FTOGGLE_WRITER=42\0';
const parse = (text: string, initial = {}) =>
  parsePromptVariables(Buffer.from(text), (pid) => (pid === 42 ? initial : {}));

test('a file counts only once it is whole', () => {
  expect(parse(WRITTEN)).toEqual({ shell: 42, variables: { A: 'one\nB=two', EMPTY: '' } });
  for (let length = 0; length < WRITTEN.length; length++)
    expect(parse(WRITTEN.slice(0, length))).toBeUndefined();
  for (const text of ['A=FTOGGLE_WRITER=42\0', `${WRITTEN}B=1\0`]) expect(parse(text)).toBeUndefined();
  expect(parse('FTOGGLE_WRITER=42\0')).toEqual({ shell: 42, variables: {} });
});

test('of the initial variables, only those that a shell cannot name are kept', () => {
  const initial = {
    'my.key': 'kept',
    '1st': 'kept',
    UNSET: 'no',
    _9: 'no',
    'BASH_FUNC_unset%%': '() { :; }',
  };
  expect(parse(WRITTEN, initial)?.variables).toEqual({
    'my.key': 'kept',
    '1st': 'kept',
    A: 'one\nB=two',
    EMPTY: '',
  });
});

test("bash's declarations count only if all of them can be read", () => {
  const declared = (lines: string) => parse(`${lines}declare -x FTOGGLE_WRITER="42"\n`);
  expect(declared('declare -x A="b"\n')).toEqual({ shell: 42, variables: { A: 'b' } });
  for (const lines of [
    '+ trace\ndeclare -x A="b"\n',
    'declare -x A="\\"\ndeclare -x B="\\"\ndeclare -x C="c"\n',
  ])
    expect(declared(lines)).toBeUndefined();
  expect(parse('declare -x A="b"\ndeclare -x FTOGGLE_WRITER="42"\nmore')).toBeUndefined();
});

test("tcsh's lines keep values of several lines", () => {
  const text = 'KEY=one\n two=2\n\nthree\nOLD=a\nB=b\nCHANGED=a\nGROWN=a\nmore\nEMPTY=\nFTOGGLE_WRITER=42\n';
  expect(parse(text, { OLD: 'a\nB=b', CHANGED: 'a\nC=c', GROWN: 'a' })?.variables).toEqual({
    KEY: 'one\n two=2\n\nthree',
    OLD: 'a\nB=b',
    CHANGED: 'a',
    GROWN: 'a\nmore',
    EMPTY: '',
  });
  expect(parse(text.slice(0, -1))).toBeUndefined();
});
