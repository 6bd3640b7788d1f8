import type { WindowOptions } from './messages';

/** Apart from the messages, whose schemas a starting wrapper has no time to build. */
export const NO_OPTIONS: WindowOptions = { geometry: {}, command: [] };
