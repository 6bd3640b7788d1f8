/** Resource limits, as /proc lists them. */

import { closeSync, openSync, readFileSync } from 'node:fs';
import { UserError } from '../errors';
import { ifPresent } from './attempt';

/** By the words after "Max" in /proc/PID/limits, each with its option for prlimit(1). */
const RESOURCES = {
  'cpu time': 'cpu',
  'file size': 'fsize',
  'data size': 'data',
  'stack size': 'stack',
  'core file size': 'core',
  'resident set': 'rss',
  processes: 'nproc',
  'open files': 'nofile',
  'locked memory': 'memlock',
  'address space': 'as',
  'file locks': 'locks',
  'pending signals': 'sigpending',
  'msgqueue size': 'msgqueue',
  'nice priority': 'nice',
  'realtime priority': 'rtprio',
  'realtime timeout': 'rttime',
} as const;

export type Resource = keyof typeof RESOURCES;

/** The soft and hard limit of each resource. Unlimited is Infinity. */
export type Limits = Readonly<Partial<Record<Resource, { readonly soft: number; readonly hard: number }>>>;

const parse = (word: string): number => (word === 'unlimited' ? Infinity : Number(word));
const spell = (limit: number): string => (limit < Number.MAX_SAFE_INTEGER ? String(limit) : 'unlimited');

export function limitsOf(pid: number): Limits {
  const table = ifPresent(() => readFileSync(`/proc/${pid}/limits`, 'utf8')) ?? '';
  const rows = [...table.matchAll(/^Max ([a-z ]+?) {2,}(\w+) +(\w+)/gm)];
  return Object.fromEntries(
    rows.map(([, name, soft, hard]) => [name, { soft: parse(soft!), hard: parse(hard!) }]),
  );
}

/** The limits that a Node process began with. Node raises its open-file limit, so the parent's is used. */
export function limitsGivenTo(pid: number, parent: number): Limits {
  const limits = limitsOf(pid);
  const [raised, given] = [limits['open files'], limitsOf(parent)['open files']];
  if (!raised || !given || raised.soft < raised.hard) return limits;
  return { ...limits, 'open files': { soft: Math.min(given.soft, raised.hard), hard: raised.hard } };
}

/**
 * The prlimit options that give a child the `wanted` limits, as far as this process's hard limits allow. The soft
 * limit on open files nearly always differs, and is left to `setOpenFileLimit`.
 */
export function prlimitOptions(wanted: Limits): string[] {
  const own = limitsOf(process.pid);
  return (Object.keys(RESOURCES) as Resource[]).flatMap((resource) => {
    const [from, to] = [own[resource], wanted[resource]];
    if (!from || !to) return [];
    const hard = Math.min(to.hard, from.hard);
    const soft = Math.min(to.soft, hard);
    return hard === from.hard && (soft === from.soft || resource === 'open files')
      ? []
      : [`--${RESOURCES[resource]}=${spell(soft)}:${spell(hard)}`];
  });
}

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
