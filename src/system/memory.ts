/** Measures the heap of a resident process, and gives back what a burst of output took. */

import { Session } from 'node:inspector';
import { getHeapSpaceStatistics } from 'node:v8';
import { attempt } from './attempt';
import { Debounce } from './debounce';
import { ownMegabytes } from './proc';

const QUIET_MS = 1500;

/** The bytes in V8's old space, which leaves out passing garbage. Typed arrays are not counted. */
export function heapBytes(): number {
  return getHeapSpaceStatistics().find((space) => space.space_name === 'old_space')?.space_used_size ?? 0;
}

/** Runs the only kind of collection that also shrinks the heap. The in-process session opens no port. */
function giveMemoryBack(done: () => void): void {
  const session = new Session();
  session.connect();
  const finish = (): void => {
    session.disconnect();
    done();
  };
  session.post('HeapProfiler.collectGarbage', () => setImmediate(finish));
}

/** Touch it on activity. After a pause it frees what a burst took, if that was more than `megabytes`. */
export function memoryTidier(megabytes: number): Debounce {
  let atRest = ownMegabytes();
  const tidy = (): void => {
    if (ownMegabytes() - atRest < megabytes) return;
    attempt('free memory', () => giveMemoryBack(() => (atRest = ownMegabytes())));
  };
  return new Debounce(tidy, QUIET_MS, Infinity);
}
