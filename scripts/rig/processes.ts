import { readFileSync } from 'node:fs';

export function isAlive(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

function megabytesIn(file: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(readFileSync(file, 'utf8'))![1]) / 1024;
}

export const peakMegabytes = (pid: number): number => megabytesIn(`/proc/${pid}/status`, 'VmHWM');

export const megabytesOf = (pid: number, field: 'Private_Dirty' | 'Rss'): number =>
  megabytesIn(`/proc/${pid}/smaps_rollup`, field);
