/** What bash declares is compared with what it passes to a program. */

import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { parseEnvironment } from '../../src/system/proc';
import { parseBashExports } from '../../src/wrapper/bash-exports';
import { RUNS } from '../support/fuzz';
import { needing } from '../support/home-test';

const PIECES = [
  '"',
  "'",
  '\\',
  '$',
  '`',
  '\n',
  ' ',
  'n',
  '123',
  '(',
  ')',
  '\xc3\xa9',
  '\ndeclare -x A="b"\n',
];
const byte = fc.integer({ min: 1, max: 255 }).map((code) => String.fromCharCode(code));
const value = fc.array(fc.oneof(byte, fc.constantFrom(...PIECES))).map((pieces) => pieces.join(''));
const spelled = (latin1: string) =>
  `$'${latin1.replace(/./gs, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;

const KINDS = String.raw`
  export UNSET EMPTY=; declare -ix NUMBER=4; declare -rx FIXED=1
  declare -ax LIST=($'a\n"' "'"); declare -Ax TABLE=([$'a\n]']=b); export LIST_AFTER=1
  plain() { echo "one  $1"; }; a-b.c() ( cat <<END
plain () 
END
  ) 2>&1; private() { :; }; export -f plain a-b.c; readonly -f plain
`;

const isFunction = ([name]: [string, string]) => name.startsWith('BASH_FUNC_');

for (const bash of ['bash', 'old-bash']) {
  for (const LANG of ['C', 'C.UTF-8']) {
    needing(bash)(`${bash} in ${LANG} declares what it passes on`, async () => {
      const run = (input: string, env = {}) =>
        execFileSync(bash, ['--norc'], { input, env: { PATH: process.env.PATH, LANG, ...env } });
      const exports = fc.sample(value, RUNS).map((each, index) => `export V${index}=${spelled(each)}\n`);
      const script = exports.join('') + KINDS;
      const declared = Object.entries(parseBashExports(run(`${script}declare -px; declare -fx`))!);
      const passed = parseEnvironment(run(`${script}env -u _ -0; :`));
      expect(Object.fromEntries(declared.filter((entry) => !isFunction(entry)))).toEqual(
        Object.fromEntries(Object.entries(passed).filter((entry) => !isFunction(entry))),
      );
      const functions = Object.fromEntries(declared.filter(isFunction));
      expect(Object.keys(functions)).toEqual(['BASH_FUNC_a-b.c%%', 'BASH_FUNC_plain%%']);
      expect(run('plain two; a-b.c', functions).toString()).toBe('one  two\nplain () \n');
    });
  }
}
