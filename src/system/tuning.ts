/** V8 is tuned for servers under load. This module fits it to a process that mostly waits for one key. */

import { Session } from 'node:inspector';
import { getHeapSpaceStatistics, type HeapSpaceInfo, setFlagsFromString } from 'node:v8';
import { attempt } from './attempt';
import { Debounce } from './debounce';
import { ownMegabytes } from './proc';

const QUIET_MS = 1500;
/** The young heap's bound: Node 20's own, and enough for a flood. Node 24 would go on to 128 MB. */
const YOUNG_HEAP_BYTES = 32 * 2 ** 20;

/** How much bytecode a function runs before V8 thinks of optimising it. */
const BUDGET = { eager: 3000, usual: 132_000 };
const IS_NODE_20 = process.versions.v8.startsWith('11.');

let tuned = false;

const heapSpace = (name: string): HeapSpaceInfo | undefined =>
  getHeapSpaceStatistics().find((space) => space.space_name === name);

/** A running V8 ignores a new bound, but reads its growth factor each time it grows. */
function boundYoungHeap(): void {
  let factor = 2;
  // Use the global PerformanceObserver, which loads on first use: an import would slow every start.
  new PerformanceObserver(() => {
    const wanted = (heapSpace('new_space')?.space_size ?? 0) * 2 > YOUNG_HEAP_BYTES ? 1 : 2;
    if (wanted !== factor) setFlagsFromString(`--semi-space-growth-factor=${wanted}`);
    factor = wanted;
  }).observe({ type: 'gc' });
}

/** Call it once start-up is over: these flags would slow that, and void the saved bytecode. */
export function tuneEngine(tier: 'baseline' | 'optimised'): void {
  if (tuned) return;
  tuned = true;
  // By default the heap may grow to four times what is live, and a flood of output takes it there.
  setFlagsFromString('--heap-growing-percent=30');
  // Small pieces of compiled code are soon replaced when output takes a new path through them.
  setFlagsFromString('--max-inlined-bytecode-size=100');
  if (!IS_NODE_20) return boundYoungHeap();
  // Node 20's V8 compiles a function only after more work than typing ever gives it. Later ones have a
  // quicker middle tier, and complain aloud of flags they lack.
  setFlagsFromString('--no-lazy-feedback-allocation');
  setFlagsFromString('--always-sparkplug');
  // The optimiser's megabytes are worth it only where frames are drawn.
  if (tier === 'optimised') setFlagsFromString(`--interrupt-budget=${BUDGET.eager}`);
}

/** Call it ahead of a burst of new code. For a moment, only its hottest loops are then optimised, and so sooner. */
export function spareOptimiser(): void {
  if (!tuned || !IS_NODE_20) return;
  setFlagsFromString(`--interrupt-budget=${BUDGET.usual}`);
  setTimeout(() => setFlagsFromString(`--interrupt-budget=${BUDGET.eager}`), QUIET_MS);
}

/** The bytes in V8's old space, which leaves out passing garbage. Typed arrays are not counted. */
export function heapBytes(): number {
  return heapSpace('old_space')?.space_used_size ?? 0;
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
  let settled = ownMegabytes();
  const tidy = (): void => {
    if (ownMegabytes() - settled < megabytes) return;
    attempt('free memory', () => giveMemoryBack(() => (settled = ownMegabytes())));
  };
  return new Debounce(tidy, QUIET_MS, Infinity);
}
