import { pause } from '../../src/system/pause';
import { type Cell, mouse } from '../rig/keys';
import { seeded } from '../rig/random';
import { type Wire } from '../rig/wire';

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1]!;

export async function medianOf(count: number, measure: () => Promise<number>): Promise<number> {
  const values = [];
  while (values.length < count) values.push(await measure());
  return median(values);
}

function flood(makeLine: () => string): string {
  const lines: string[] = [];
  for (let bytes = 0; bytes < 8e6; bytes += Buffer.byteLength(lines.at(-1)!) + 1) lines.push(makeLine());
  return `${lines.join('\n')}\n`;
}

const random = seeded(1);
export const several = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
const word = (): string => several(2 + random(8), () => String.fromCharCode(97 + random(26))).join('');
const CJK = [...'日本語漢字éñü😀🎉 abc'];

/** 8 MB each. */
export const FLOODS = {
  plain: flood(() => several(3 + random(10), word).join(' ')),
  'true colour': flood(
    () =>
      `${several(8, () => `\x1b[38;2;${several(3, () => random(256)).join(';')}m${word()}`).join(' ')}\x1b[m`,
  ),
  CJK: flood(() => several(35, () => CJK[random(CJK.length)]).join('')),
};

/** Prints the file `flood` this many times, and gives the seconds until the end of it shows. */
export async function printFlood(wire: Wire, times = 1): Promise<number> {
  const ms = await wire.until(`cat${' flood'.repeat(times)}; echo; echo FIN''ISHED\r`, 'FINISHED');
  wire.send('clear\r');
  await wire.quiet(300);
  return ms / 1000;
}

const DRAG_MS = 3000;

/** Presses at `start`, and moves along `path` a step every 4 ms, which is faster than frames are drawn. */
export async function dragRate(
  wire: Wire,
  start: Cell,
  path: (step: number) => Cell,
): Promise<{ frames: number; rate: number }> {
  const counting = wire.count('\x1b[?2026l', DRAG_MS);
  const end = performance.now() + DRAG_MS;
  wire.send(mouse(0, ...start));
  for (let step = 0; performance.now() < end; step++) {
    wire.send(mouse(32, ...path(step)));
    await pause(4);
  }
  const frames = await counting;
  return { frames, rate: (1000 * frames) / DRAG_MS };
}
