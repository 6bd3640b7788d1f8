import type { WindowOptions } from './messages';

/** Kept out of messages.ts, whose schemas a starting wrapper has no time to build. */
export const NO_OPTIONS: WindowOptions = { geometry: {}, command: [] };
