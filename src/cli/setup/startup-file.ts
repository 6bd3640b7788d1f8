/** Puts ftoggle's one line into a start-up file, and takes it out again. Every other byte stays. */

import {
  closeSync,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../../errors';

const MARK = '# ftoggle setup';
/** Marks a file that setup made, so that undoing deletes it but keeps one that was merely empty. */
const MARK_OF_NEW_FILE = `${MARK} made this file`;
const MARKED_LINE = new RegExp(
  `^[^\\n]*/ftoggle/init\\.[^\\n]* ${MARK}( made this file)?\\r?(?:\\n|$)`,
  'gm',
);
/** A first line that works only as the first: `#!`, or the here-document by which a tmux.conf is also a script. */
const FIRST_LINE = /^#(?:!|[^\n]*<<)[^\n]*\n/;
const MAX_BYTES = 16 * 1024 * 1024;

/** Contents are latin1, one character a byte, so that any encoding survives. Undefined is no file. */
export interface Edit {
  readonly path: string;
  readonly before: string | undefined;
  readonly after: string | undefined;
}

export const marked = (code: string): string => `${code} ${MARK}`;

function read(path: string): string | undefined {
  const stat = statSync(path, { throwIfNoEntry: false });
  if (!stat) return undefined;
  if (!stat.isFile()) throw new UserError('it is not a regular file');
  if (stat.size > MAX_BYTES) throw new UserError(`it is too large: the limit is ${MAX_BYTES / 1024 ** 2} MB`);
  return readFileSync(path, 'latin1');
}

/** The edit that adds the line. An existing line is updated in place, wherever the user has moved it. */
export function addingLine(path: string, code: string): Edit {
  const before = read(path);
  const bytes = Buffer.from(code).toString('latin1');
  if (before === undefined) return { path, before, after: `${bytes} ${MARK_OF_NEW_FILE}\n` };
  if (before.search(MARKED_LINE) >= 0) {
    const after = before.replace(MARKED_LINE, (line) => bytes + line.slice(line.lastIndexOf(` ${MARK}`)));
    return { path, before, after };
  }
  const first = FIRST_LINE.exec(before)?.[0] ?? '';
  return { path, before, after: `${first}${marked(bytes)}\n${before.slice(first.length)}` };
}

export function removingLine(path: string): Edit {
  const before = read(path);
  const rest = before?.replace(MARKED_LINE, '');
  return { path, before, after: rest === '' && before?.includes(MARK_OF_NEW_FILE) ? undefined : rest };
}

function writeFully(fd: number, text: string, position: number): void {
  const bytes = Buffer.from(text, 'latin1');
  for (let at = 0; at < bytes.length;) at += writeSync(fd, bytes, at, bytes.length - at, position + at);
}

/** Writes in place, keeping links, owner, mode and attributes. Growing first makes a full disk harmless. */
function overwrite(path: string, before: string, after: string): void {
  // root could write it all the same, but whoever made it read-only meant that.
  if ((statSync(path).mode & 0o222) === 0) throw new UserError('it is read-only');
  const fd = openSync(path, 'r+');
  try {
    try {
      writeFully(fd, '\n'.repeat(Math.max(0, after.length - before.length)), before.length);
    } catch (error) {
      ftruncateSync(fd, before.length);
      throw error;
    }
    writeFully(fd, after, 0);
    ftruncateSync(fd, after.length);
  } finally {
    closeSync(fd);
  }
}

/** Applies the edit. For a dangling symlink the target is made, and on removal only the target goes. */
export function carryOut({ path, before, after }: Edit): void {
  if (after === undefined) return rmSync(realpathSync(path));
  if (before !== undefined) return overwrite(path, before, after);
  mkdirSync(dirname(path), { recursive: true });
  closeSync(openSync(path, 'a'));
  try {
    overwrite(path, '', after);
  } catch (error) {
    if (existsSync(path)) rmSync(realpathSync(path));
    throw error;
  }
}
