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
