/** Resource limits, as /proc lists them. */

import { closeSync, openSync, readFileSync } from 'node:fs';
import { UserError } from '../errors';
import { ifPresent } from './attempt';

/** Throws unless this many more files can be open at once. */
export function requireDescriptors(count: number): void {
  const opened: number[] = [];
  try {
    while (opened.length < count) opened.push(openSync('/dev/null', 'r'));
  } catch {
    throw new UserError('the limit on open files (ulimit -n) is too low');
  } finally {
    for (const fd of opened) closeSync(fd);
  }
}

/** `resource` is the words after "Max". */
export function softLimitOf(pid: number, resource: string): number {
  const limits = ifPresent(() => readFileSync(`/proc/${pid}/limits`, 'utf8')) ?? '';
  return Number(new RegExp(`^Max ${resource} +(\\d+)`, 'm').exec(limits)?.[1] ?? Infinity);
}
