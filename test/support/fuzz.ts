import fc from 'fast-check';

/** `npm run fuzz` raises the count; FUZZ_SEED explores elsewhere. */
export const RUNS = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 400),
};

/** Places to cut an input, as shares of its length. */
export const cuts = fc.array(fc.double({ min: 0, max: 1, noNaN: true }), { maxLength: 12 });

export function split(text: string, shares: number[]) {
  const points = [
    0,
    ...shares.map((share) => Math.floor(share * text.length)).sort((a, b) => a - b),
    text.length,
  ];
  return points.slice(1).map((end, index) => text.slice(points[index], end));
}

/** Latin1 strings made of these fragments and of arbitrary bytes. */
export function soup(fragments: string[]) {
  const byte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
  const piece = fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...fragments) }, byte);
  return fc.array(piece, { maxLength: 30, size: 'max' }).map((pieces) => pieces.join(''));
}

export const latin1 = (text: string) => Buffer.from(text).toString('latin1');
