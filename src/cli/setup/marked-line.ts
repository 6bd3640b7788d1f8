/** Puts ftoggle's one line into the text of a start-up file, and takes it out again. All that the user wrote stays. */

const MARK = ' # ftoggle setup';
/** Marks a file that setup made, so that undoing deletes it but keeps one that was merely empty. */
const MADE = ' made this file';
/** Follows a target's name in the mark of a vacancy. */
const GOES_HERE = ' goes here';
/** The user may have written a note after it. */
const MARKS = new RegExp(`${MARK}(?:${MADE})?(?! \\w+${GOES_HERE})(?=\\s|$)`);
/** A first line that works only as the first: `#!`, or the here-document by which a tmux.conf is also a script. */
const FIRST_LINE = /^#(?:!|[^\n]*<<)[^\n]*\n/;
const NEEDS_COMMAND_AFTER = /(?:\b(?:then|else|do)|[{(:&|\\])\s*(?:#.*)?$/;
/** Stands for the path of the code in `Form.spellings`. */
export const ANY_CODE = '@CODE@';

/** The line of one target. */
export interface Form {
  readonly target: string;
  /** The command to write. */
  readonly command: string;
  /** That command, and what earlier releases wrote, with ANY_CODE for the path. */
  readonly spellings: readonly string[];
  /** A command that does nothing. */
  readonly nothing: string;
}

/** Where the line is. If `changed`, the user has indented it, put text around it, or edited it. */
export type Standing = 'absent' | 'first' | 'moved' | 'changed';

export const marked = (command: string): string => command + MARK;

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function commandPattern({ target, spellings }: Form): RegExp {
  const path = `[\\w./ -]*/ftoggle/init\\.${target}`;
  return new RegExp(spellings.map((each) => each.split(ANY_CODE).map(escaped).join(path)).join('|'));
}

const isCode = (line: string): boolean => !/^\s*(#|$)/.test(line);

const isMarkedWith = (line: string, code: string): boolean =>
  isCode(line) && MARKS.test(line) && line.includes(code);

const isOurs = (line: string, { target }: Form): boolean => isMarkedWith(line, `/ftoggle/init.${target}`);

export const hasMarkedCommand = (text: string, command: string): boolean =>
  text.split('\n').some((line) => isMarkedWith(line, command));

/** What `removeLine` leaves in a user's condition, so that the file still parses and `addLine` finds the place. */
const vacancyMark = ({ target }: Form): string => `${MARK} ${target}${GOES_HERE}`;

function fillVacancy(line: string, form: Form): string {
  const [code = '', end = ''] = line.split(vacancyMark(form));
  const nothing = new RegExp(`(?<=^|\\s)${escaped(form.nothing)}(?=$|[\\s;])`, 'g');
  const at = [...code.matchAll(nothing)].at(-1)?.index;
  if (at === undefined) return line;
  return marked(code.slice(0, at) + form.command + code.slice(at + form.nothing.length)) + end;
}

function renewed(line: string, form: Form): string {
  if (line.includes(vacancyMark(form))) return fillVacancy(line, form);
  return isOurs(line, form) ? line.replace(commandPattern(form), () => form.command) : line;
}

/** An existing line is brought up to date where the user has put it. Undefined is no file. */
export function addLine(text: string | undefined, form: Form): string {
  if (text === undefined) return `${marked(form.command)}${MADE}\n`;
  const lines = text.split('\n').map((line) => renewed(line, form));
  if (lines.some((line) => isOurs(line, form))) return lines.join('\n');
  const first = FIRST_LINE.exec(text)?.[0] ?? '';
  // Shells share ~/.profile, which goes with the last of their lines.
  const made = text.includes(MARK + MADE) ? MADE : '';
  return `${first}${marked(form.command)}${made}\n${text.slice(first.length)}`;
}

/** Whether the line at `index` is as setup wrote it, and the file would parse without it. */
function standsAlone(lines: readonly string[], index: number, form: Form): boolean {
  const around = lines[index]!.replace(MARKS, '').replace(commandPattern(form), '');
  return /^\r?$/.test(around) && !NEEDS_COMMAND_AFTER.test(lines.slice(0, index).findLast(isCode) ?? '');
}

/** Returns undefined if the file should go. A command that the user has edited stays. */
export function removeLine(text: string, form: Form): string | undefined {
  const lines = text.split('\n');
  const rest = lines.flatMap((line, index) => {
    if (!isOurs(line, form) || !commandPattern(form).test(line)) return [line];
    if (!standsAlone(lines, index, form))
      return [line.replace(commandPattern(form), form.nothing).replace(MARKS, vacancyMark(form))];
    // A last line with no end leaves the end of the one before it.
    return index === lines.length - 1 ? [''] : [];
  });
  const after = rest.join('\n');
  return after === '' && text.includes(MARK + MADE) ? undefined : after;
}

export function standingOf(text: string, form: Form): Standing {
  const lines = text.split('\n');
  const index = lines.findIndex((line) => isOurs(line, form));
  if (index < 0) return 'absent';
  if (!standsAlone(lines, index, form)) return 'changed';
  return lines.slice(0, index).some((line) => isCode(line) && !MARKS.test(line)) ? 'moved' : 'first';
}
