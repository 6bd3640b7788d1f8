/** What Linux tells about a process. An answer is undefined if the process is gone, or /proc withholds it. */

import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { ifPresent } from './attempt';
import { bytesFromText, textFromBytes } from './bytes';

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
  /** In clock ticks since boot. It tells a process from a later one with its PID. */
  readonly started: number;
  /** Whether it is a copy of its parent that has run no program since, as a subshell is. */
  readonly isFork: boolean;
}

/** The index of the start time in /proc/PID/stat, counted from the state. */
const START_TIME_FIELD = 19;
const PF_FORKNOEXEC = 0x40;
const SET_UID_BIT = 0o4000;

export function processInfo(pid: number): ProcessInfo | undefined {
  const stat = ifPresent(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  if (stat === undefined) return undefined;
  const nameEnd = stat.lastIndexOf(')');
  const fields = stat.slice(nameEnd + 2).split(' ');
  const [state = '', parent, group, session, terminal, foreground, flags] = fields;
  return {
    name: stat.slice(stat.indexOf('(') + 1, nameEnd),
    state,
    parent: Number(parent),
    group: Number(group),
    session: Number(session),
    terminal: Number(terminal),
    foreground: Number(foreground),
    started: Number(fields[START_TIME_FIELD]),
    isFork: (Number(flags) & PF_FORKNOEXEC) !== 0,
  };
}

/** The first word of a field of /proc/PID/status. */
export function statusOf(pid: number, field: string): string | undefined {
  const status = ifPresent(() => readFileSync(`/proc/${pid}/status`, 'utf8')) ?? '';
  return new RegExp(`^${field}:\\s+(\\S+)`, 'm').exec(status)?.[1];
}

/** Whether `signal` is among those that the process catches, or among those that it ignores. */
export function hasSignal(pid: number, among: 'SigCgt' | 'SigIgn', signal: NodeJS.Signals): boolean {
  const mask = BigInt(`0x${statusOf(pid, among) ?? 0}`);
  return ((mask >> BigInt(constants.signals[signal] - 1)) & 1n) === 1n;
}

export function processIds(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger);
}

/** Whether this user started `pid`. Never for set-user-ID programs like sudo, which anyone can title. */
export function isOwnProcess(pid: number): boolean {
  const program = ifPresent(() => statSync(`/proc/${pid}/exe`));
  const isSetUid = program === undefined || (program.mode & SET_UID_BIT) !== 0;
  return Number(statusOf(pid, 'Uid')) === process.getuid!() && !isSetUid;
}

/** Whether this user's other processes may follow our links in /proc. Not if Node was given capabilities. */
export function isInspectable(): boolean {
  return ifPresent(() => statSync('/proc/self/fd'))?.uid === process.getuid!();
}

/** Tells a device from one with the same path in another container. */
export function identityOf(path: string): string | undefined {
  const stat = ifPresent(() => statSync(bytesFromText(path)));
  return stat && `${stat.dev}:${stat.ino}`;
}

/** A field of this process's status. RssAnon is its resident memory, less what it shares with files. */
export function ownMegabytes(field: 'RssAnon' | 'VmSize' | 'VmData' = 'RssAnon'): number {
  return Number(statusOf(process.pid, field) ?? 0) / 1024;
}

/** This user's processes and threads, which share one limit. */
export function ownTaskCount(): number {
  const own = processIds().filter((pid) => Number(statusOf(pid, 'Uid')) === process.getuid!());
  return own.reduce((sum, pid) => sum + Number(statusOf(pid, 'Threads') ?? 0), 0);
}

/** As it was started, byte for byte: see bytes.ts. */
export function argumentsOf(pid: number): string[] | undefined {
  const bytes = ifPresent(() => readFileSync(`/proc/${pid}/cmdline`));
  return bytes && textFromBytes(bytes).split('\0').slice(0, -1);
}

export function titleOf(pid: number): string | undefined {
  return ifPresent(() => readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')[0]);
}

/** Byte for byte: see bytes.ts. */
export function directoryOf(pid: number): string | undefined {
  return ifPresent(() => textFromBytes(readlinkSync(`/proc/${pid}/cwd`, 'buffer')));
}

export function umaskOf(pid: number): number | undefined {
  const octal = statusOf(pid, 'Umask');
  return octal === undefined ? undefined : parseInt(octal, 8);
}

/** As it was started, byte for byte: see bytes.ts. */
export function environmentOf(pid: number): Environment | undefined {
  const bytes = ifPresent(() => readFileSync(`/proc/${pid}/environ`));
  return bytes && parseEnvironment(bytes);
}

/** `bytes` holds NAME=VALUE entries, each ended by a NUL. */
export function parseEnvironment(bytes: Buffer): Environment {
  const entries = textFromBytes(bytes).split('\0');
  const env: Environment = {};
  for (const entry of entries) {
    const split = entry.indexOf('=');
    if (split > 0) env[entry.slice(0, split)] = entry.slice(split + 1);
  }
  return env;
}

export function childrenOf(pid: number): number[] {
  const list = ifPresent(() => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')) ?? '';
  return list.split(' ').filter(Boolean).map(Number);
}

const PTS_MAJOR = 136;

/** Whether no other job has the process's terminal. WSL 1 names no foreground group. */
export const hasTheKeyboard = (info: ProcessInfo | undefined): boolean =>
  !info?.terminal || info.foreground <= 0 || info.foreground === info.group;

/** The terminal that `pid` runs on. It is `lendable` if a standard stream uses it and no other job has it. */
export function terminalOf(pid: number): { path: string; lendable: boolean } | undefined {
  const info = processInfo(pid);
  const inForeground = hasTheKeyboard(info);
  let lendable = false;
  for (const fd of [0, 1, 2]) {
    const path = ifPresent(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? '';
    if (/^\/dev\/(pts\/\d+|tty\w+|console)$/.test(path)) return { path, lendable: inForeground };
    lendable ||= inForeground && path === '/dev/tty';
  }
  const device = info?.terminal ?? 0;
  return device === 0 ? undefined : { path: terminalPath(device), lendable };
}

/** The path of a `ProcessInfo.terminal`. A non-pty gives /dev/tty, which only its own processes can use. */
export function terminalPath(device: number): string {
  const minor = (device & 0xff) | ((device >> 12) & 0xfff00);
  return ((device >> 8) & 0xfff) === PTS_MAJOR ? `/dev/pts/${minor}` : '/dev/tty';
}
