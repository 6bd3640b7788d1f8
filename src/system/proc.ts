/** What Linux tells about a process. Each answer is undefined once it is gone or is another user's. */

import { readFileSync, readlinkSync, statSync } from 'node:fs';

export type Environment = Record<string, string>;

export interface ProcessInfo {
  readonly name: string;
  /** `T` is stopped, `Z` is dead. */
  readonly state: string;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  /** The controlling terminal's device number; 0 for none. */
  readonly terminal: number;
  /** The process group in that terminal's foreground. */
  readonly foreground: number;
}

export function attempt<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

export function processInfo(pid: number): ProcessInfo | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  if (stat === undefined) return undefined;
  const nameEnd = stat.lastIndexOf(')');
  const [state = '', parent, group, session, terminal, foreground] = stat.slice(nameEnd + 2).split(' ');
  return {
    name: stat.slice(stat.indexOf('(') + 1, nameEnd),
    state,
    parent: Number(parent),
    group: Number(group),
    session: Number(session),
    terminal: Number(terminal),
    foreground: Number(foreground),
  };
}

/** The process in the foreground of the terminal that `pid` runs on. */
export function foregroundOf(pid: number): number {
  const foreground = processInfo(pid)?.foreground ?? 0;
  return foreground > 0 ? foreground : pid;
}

/** Tells a device from one with the same path in another container. */
export function identityOf(path: string): string | undefined {
  const stat = attempt(() => statSync(path));
  return stat && `${stat.dev}:${stat.ino}`;
}

/** This process's resident memory, less what it shares with files. */
export function ownMegabytes(): number {
  const status = attempt(() => readFileSync('/proc/self/status', 'utf8')) ?? '';
  return Number(/^RssAnon:\s+(\d+)/m.exec(status)?.[1] ?? 0) / 1024;
}

export function openFileLimitOf(pid: number): string | undefined {
  const limits = attempt(() => readFileSync(`/proc/${pid}/limits`, 'utf8')) ?? '';
  return /^Max open files +(\d+)/m.exec(limits)?.[1];
}

export function titleOf(pid: number): string | undefined {
  return attempt(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')[0]);
}

export function directoryOf(pid: number): string | undefined {
  return attempt(() => readlinkSync(`/proc/${pid}/cwd`));
}

export function environmentOf(pid: number): Environment | undefined {
  const entries = attempt(() => readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0'));
  if (!entries) return undefined;
  const env: Environment = {};
  for (const entry of entries) {
    const split = entry.indexOf('=');
    if (split > 0) env[entry.slice(0, split)] = entry.slice(split + 1);
  }
  return env;
}

const PTS_MAJOR = 136;

/** The terminal that `pid` runs on. It is `lendable` if a standard stream uses it and no other job has it. */
export function terminalOf(pid: number): { path: string; lendable: boolean } | undefined {
  const info = processInfo(pid);
  const inForeground = !info?.terminal || info.foreground === info.group;
  let lendable = false;
  for (const fd of [0, 1, 2]) {
    const path = attempt(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? '';
    if (/^\/dev\/(pts\/\d+|tty\w+|console)$/.test(path)) return { path, lendable: inForeground };
    lendable ||= inForeground && path === '/dev/tty';
  }
  const device = info?.terminal ?? 0;
  if (device === 0) return undefined;
  const minor = (device & 0xff) | ((device >> 12) & 0xfff00);
  return { path: ((device >> 8) & 0xfff) === PTS_MAJOR ? `/dev/pts/${minor}` : '/dev/tty', lendable };
}
