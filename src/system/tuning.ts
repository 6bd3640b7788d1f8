import { setFlagsFromString } from 'node:v8';

/** By default V8 lets its heap grow to four times what is live, which a flood would make it do. */
export function favourMemory(): void {
  setFlagsFromString('--heap-growing-percent=30');
}

/**
 * Makes V8 optimise sooner. By default it waits for more work than typing ever gives it, so the
 * path of a keystroke would stay in the interpreter all day. Call it once start-up is over.
 */
export function favourLatency(tier: 'baseline' | 'optimised'): void {
  // Node 20's V8. Later ones have a quicker middle tier, and complain aloud of flags they lack.
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--no-lazy-feedback-allocation');
  setFlagsFromString('--always-sparkplug');
  // The optimiser's megabytes are worth it only where frames are drawn.
  if (tier === 'optimised') setFlagsFromString('--interrupt-budget=3000');
}
