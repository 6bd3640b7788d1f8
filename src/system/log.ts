/** The opt-in log of errors and lifecycle events. Keys and screen text must never reach it. */

import { closeSync, constants, fstatSync, openSync, writeSync } from 'node:fs';
import { resolve } from 'node:path';
import { MAX_LOG_BYTES } from '../constants';
import { describe, errorCode, printable, UserError } from '../errors';

const STACK_FRAMES = 3;

/** Each part of the build has its own copy of this module, so the path is kept in the environment. */
export function logTo(path: string | undefined, cwd: string): void {
  if (path) process.env.FTOGGLE_LOG = resolve(cwd, path);
}

/** Appends only to the user's own regular file: in /tmp another account could have put a link or a file. */
function append(path: string, text: string): void {
  const { O_WRONLY, O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK, O_NOCTTY } = constants;
  const fd = openSync(path, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY, 0o600);
  try {
    const stat = fstatSync(fd);
    if (!stat.isFile()) throw new UserError('it is not a regular file');
    if (stat.uid !== process.getuid!()) throw new UserError('another user owns it');
    if (stat.size > MAX_LOG_BYTES) throw new UserError(`it has passed ${MAX_LOG_BYTES / 1024 ** 2} MB`);
    writeSync(fd, text);
  } finally {
    closeSync(fd);
  }
}

/** Returns why the line was not written, if a log was asked for and it was not. */
export function log(event: string): string | undefined {
  const path = process.env.FTOGGLE_LOG;
  if (!path) return undefined;
  try {
    append(path, `${new Date().toISOString()} [${process.pid}] ${printable(event)}\n`);
    return undefined;
  } catch (error) {
    return errorCode(error) === 'ELOOP' ? 'it is a symlink' : describe(error);
  }
}

/** Only our own messages and the kernel's are kept: a parser's or a TypeError's may quote its input. */
function summary(error: unknown): string {
  if (!(error instanceof Object)) return 'an unknown error';
  const { name, message, stack = '' } = error as Error;
  if (error instanceof UserError || 'syscall' in error) return message;
  const frames = stack.slice(stack.indexOf(message) + message.length).match(/(?<=^ {4}at ).*/gm) ?? [];
  return `${errorCode(error) ?? name} at ${frames.slice(0, STACK_FRAMES).join(', ')}`;
}

/** `action` completes "cannot …". */
export function logFailure(action: string, error: unknown): void {
  if (process.env.FTOGGLE_LOG) log(`cannot ${action}: ${summary(error)}`);
}
