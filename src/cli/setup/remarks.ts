/** What `setup` looks for in the user's own start-up code. */

import { Variable } from '../../protocol/addresses';
import { type Shell, SHELLS } from '../shell-names';

/** An earlier `init` line for the default window: an `eval`, or tmux's pasted binding. */
const INIT_LINE =
  /^(?![ \t]*#)(?!.*--name[ =](?!default\b)).*(?:ftoggle init (?:bash|zsh|fish)|FTOGGLE_TMUX_CLIENT)/;

/** What comes before a command: the start of a line, an operator, or a word such as `exec`. */
const BEFORE_COMMAND = String.raw`(?:^|[;&|{():]|\b(?:exec|command|then|else|and|or))\s*\^?(?:\S*/)?`;
/** tmux with no command of its own, or one that attaches; or oh-my-zsh's switch for the same. */
const STARTS_TMUX = new RegExp(
  String.raw`${BEFORE_COMMAND}tmux(?:\s+-[SLf]\s*\S+|\s+-\w+)*(?:\s+(?:a|at|attach|attach-session|new|new-session)(?![\w-])|\s*(?:$|[;&|}#]))|ZSH_TMUX_AUTOSTART=["']?true`,
);
/** A comment, or a definition that starts nothing yet. */
const IS_INERT = /^\s*(?:#|alias\b|abbr\b|aliases\[|bind(?:key)?\b|(?:function\s+)?[\w-]+\s*\(\))/;
/** oh-my-zsh's list, where `tmux` often has a line to itself. */
const PLUGINS = /^plugins=\([^()]*\)/gm;
const OPENS_BLOCK = /^\s*(?:if|elif|case)\b(?!.*(?:\b(?:fi|end|esac)|\})\s*$)|[{\\]\s*$/;
const CLOSES_BLOCK = /^\s*(?:(?:fi|end|endif|esac)\b|\})/;
/** `env` with its options and variables, up to its command. */
const BY_ENV = String.raw`(?:\S*/)?env +(?:(?:-u +\w+|-\S*|\w+=\S*) +)*`;
/** Longer lines are data, and would make the patterns here slow. */
const LONGEST_LINE = 1000;

const mayStartProgram = (line: string): boolean => line.length <= LONGEST_LINE && !IS_INERT.test(line);

/** The number of the first line that passes `test`. */
function findLine(
  text: string,
  test: (line: string, index: number, lines: string[]) => boolean,
): number | undefined {
  const index = text.split('\n').findIndex(test);
  return index < 0 ? undefined : index + 1;
}

export const findInitLine = (text: string): number | undefined =>
  findLine(text, (line) => INIT_LINE.test(line));

/** The index of the last line of the command that begins at `first`. */
function endOfCommand(lines: readonly string[], first: number): number {
  if (!OPENS_BLOCK.test(lines[first]!)) return first;
  const depth = lines[first]!.search(/\S/);
  const closes = (line: string): boolean => CLOSES_BLOCK.test(line) && line.search(/\S/) <= depth;
  const end = lines.findIndex((line, index) => index > first && closes(line));
  return end < 0 ? lines.length : end;
}

/** Whether a command that tests FTOGGLE_WINDOW holds that line, or leaves the file before it. */
function isGuarded(lines: readonly string[], index: number): boolean {
  return lines.slice(0, index + 1).some((line, first) => {
    if (!line.includes(Variable.Window) || /^\s*#/.test(line)) return false;
    const last = endOfCommand(lines, first);
    return last >= index || lines.slice(first, last + 1).some((each) => /\b(return|exit)\b/.test(each));
  });
}

/** In the window, such a line would attach to the very session that the window floats over. */
export function findUnguardedTmux(text: string): number | undefined {
  const code = text.replace(PLUGINS, (list) => list.replace(/.+/g, ''));
  const startsTmux = (line: string): boolean => mayStartProgram(line) && STARTS_TMUX.test(line);
  return findLine(code, (line, index, lines) => startsTmux(line) && !isGuarded(lines, index));
}

/** The shells that `text` runs by `exec`, as people do who cannot change their login shell. */
export function shellsStartedBy(text: string): Shell[] {
  const lines = text.split('\n').filter(mayStartProgram);
  return SHELLS.filter((shell) => {
    const start = new RegExp(String.raw`^[^#]*\bexec +(?:-l +)?(?:${BY_ENV})?["']?(?:[^\s=]*/)?${shell}\b`);
    return lines.some((line) => start.test(line));
  });
}
