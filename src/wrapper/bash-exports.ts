/** Reads what bash's `declare -px` and `declare -fx` print, into the variables that a program would get. */

import { textFromBytes } from '../system/bytes';
import { type Environment } from '../system/proc';

const DOUBLE_QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
/** From bash 5.2 on, a value with a character that can't be printed is spelled in this way. */
const DOLLAR_QUOTED = String.raw`\$'[^'\\]*(?:\\.[^'\\]*)*'`;
const QUOTED = `${DOUBLE_QUOTED}|${DOLLAR_QUOTED}`;
const ARRAY = String.raw`\((?:${QUOTED}|[^\n"'])*\)`;
const VARIABLE = String.raw`declare -\w+ (?<name>[^=\n]+)(?:=(?<value>${QUOTED})|=${ARRAY})?\n`;
const FUNCTION = String.raw`(?:function )?(?<routine>[^ \n]+) \(\) \n(?<body>\{.*?)\ndeclare -f\w* \k<routine>\n`;
const DECLARATION = new RegExp(`${VARIABLE}|${FUNCTION}`, 'gsy');

const CONTROLS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

function unescaped(escape: string): string {
  return /\d/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : (CONTROLS[escape] ?? escape);
}

function unquoted(value: string): string {
  if (value.startsWith('"')) return value.slice(1, -1).replace(/\\([$`"\\])/g, '$1');
  return value.slice(2, -1).replace(/\\(\d{3}|.)/g, (_, escape: string) => unescaped(escape));
}

const decoded = (latin1: string): string => textFromBytes(Buffer.from(latin1, 'latin1'));

/** Returns undefined unless all of it can be read. In a locale such as GBK, half of a character can look like an escape. */
export function parseBashExports(bytes: Buffer): Environment | undefined {
  const variables: Environment = {};
  let read = 0;
  for (const match of bytes.toString('latin1').matchAll(DECLARATION)) {
    const { name = '', value, routine, body } = match.groups!;
    if (routine !== undefined) variables[decoded(`BASH_FUNC_${routine}%%`)] = decoded(`() ${body}`);
    // bash also lists exported arrays and variables that are not set, but passes neither on.
    if (value !== undefined) variables[decoded(name)] = decoded(unquoted(value));
    read += match[0].length;
  }
  return read === bytes.length ? variables : undefined;
}
