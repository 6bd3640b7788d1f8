/** What a shell writes at each prompt. Its last variable is FTOGGLE_WRITER, so a file without it is still being written. */

import { Variable } from '../protocol/addresses';
import { textFromBytes } from '../system/bytes';
import { type Environment, parseEnvironment } from '../system/proc';
import { parseBashExports } from './bash-exports';

export interface PromptVariables {
  readonly shell: number;
  readonly variables: Environment;
}

const LONGEST_LAST_ENTRY = 64;

/** A shell passes on a variable such as `my.key`, though it cannot list or change it. */
const isUnlisted = (name: string): boolean => !/^[A-Za-z_]\w*$/.test(name) && !name.startsWith('BASH_FUNC_');

/** A line that looks like an entry begins one, unless it is known to be part of an `inherited` value. */
function parseLines(bytes: Buffer, inherited: Environment): Environment {
  const text = textFromBytes(bytes);
  const variables: Environment = {};
  const entry = /([^=\n]+)=(.*?)\n(?=[^\s=]+=|$)/sy;
  for (let match = entry.exec(text); match; match = entry.exec(text)) {
    const [, name = '', value = ''] = match;
    const unchanged = `${name}=${inherited[name]}\n`;
    const isUnchanged = text.startsWith(unchanged, match.index) && unchanged.length > match[0].length;
    variables[name] = isUnchanged ? inherited[name]! : value;
    if (isUnchanged) entry.lastIndex = match.index + unchanged.length;
  }
  return variables;
}

interface Format {
  /** Matches the end of a whole file, and captures the writer's PID. */
  readonly end: RegExp;
  parse(bytes: Buffer, inherited: Environment): Environment | undefined;
}

const FORMATS: readonly Format[] = [
  // Most shells write NAME=VALUE entries, each ended by a NUL.
  { end: new RegExp(`(?:^|\\0)${Variable.Writer}=(\\d+)\\0$`), parse: parseEnvironment },
  // tcsh has no builtin that writes a NUL, and ends each entry with a newline.
  { end: new RegExp(`(?:^|\\n)${Variable.Writer}=(\\d+)\\n$`), parse: parseLines },
  // bash prints its declarations, which takes half as long as a loop over their names.
  { end: new RegExp(`\\ndeclare -x ${Variable.Writer}="(\\d+)"\\n$`), parse: parseBashExports },
];

/** `initial` gives the variables that a process started with. Returns undefined if `bytes` is not whole. */
export function parsePromptVariables(
  bytes: Buffer,
  initial: (pid: number) => Environment | undefined,
): PromptVariables | undefined {
  const end = bytes.subarray(-LONGEST_LAST_ENTRY).toString('latin1');
  const format = FORMATS.find((each) => each.end.test(end));
  if (!format) return undefined;
  const shell = Number(format.end.exec(end)![1]);
  const inherited = initial(shell) ?? {};
  const listed = format.parse(bytes, inherited);
  if (!listed) return undefined;
  delete listed[Variable.Writer];
  const unlisted = Object.entries(inherited).filter(([name]) => isUnlisted(name));
  return { shell, variables: { ...Object.fromEntries(unlisted), ...listed } };
}
