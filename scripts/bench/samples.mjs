import { seeded } from '../rig.mjs';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function medianOf(count, measure) {
  const values = [];
  while (values.length < count) values.push(await measure());
  return median(values);
}

function flood(makeLine) {
  const lines = [];
  for (let bytes = 0; bytes < 8e6; bytes += Buffer.byteLength(lines.at(-1)) + 1) lines.push(makeLine());
  return `${lines.join('\n')}\n`;
}

const random = seeded(1);
const several = (count, make) => Array.from({ length: count }, make);
const word = () => several(2 + random(8), () => String.fromCharCode(97 + random(26))).join('');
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
export async function printFlood(wire, times = 1) {
  const ms = await wire.until(`cat${' flood'.repeat(times)}; echo; echo FIN''ISHED\r`, 'FINISHED');
  wire.send('clear\r');
  await wire.quiet(300);
  return ms / 1000;
}
