/** A terminal shows one window at a time, so a run may have to wait for it. */

import { runningWindows } from '../../client/windows';
import { pause } from '../../system/pause';
import { argumentsOf, childrenOf, processInfo } from '../../system/proc';
import { type Runtime } from '../../system/runtime';

const POLL_MS = 200;
/** A window that is slower to say where it shows is not waited for. */
const PATIENCE_MS = 300;

/** The other runs that come before this one in its pipeline. */
export function earlierRuns(): number[] {
  const siblings = childrenOf(process.ppid);
  const own = argumentsOf(process.pid) ?? [];
  const start = own.slice(0, own.indexOf('run') + 1);
  const isRun = (pid: number): boolean =>
    argumentsOf(pid)?.slice(0, start.length).join('\0') === start.join('\0');
  const isInJob = (pid: number): boolean => processInfo(pid)?.group === processInfo(process.pid)?.group;
  return siblings
    .slice(0, Math.max(0, siblings.indexOf(process.pid)))
    .filter((pid) => isRun(pid) && isInJob(pid));
}

export async function untilEnded(pids: readonly number[]): Promise<void> {
  while (pids.some((pid) => (processInfo(pid)?.state ?? 'Z') !== 'Z')) await pause(POLL_MS / 10);
}

/** The names of the windows that show, by their `Traits.place`. */
export async function shownWindows(runtime: Runtime, besides: string): Promise<Map<string, string>> {
  const windows = await runningWindows(runtime, { besides, patience: PATIENCE_MS });
  return new Map(windows.flatMap(({ name, status }) => (status?.place ? [[status.place, name]] : [])));
}

export async function untilFree(runtime: Runtime, own: string, place: string): Promise<void> {
  do await pause(POLL_MS);
  while ((await shownWindows(runtime, own)).has(place));
}
