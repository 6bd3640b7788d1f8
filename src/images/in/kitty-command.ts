/** The head of a command of kitty's graphics protocol: `key=value,…`. */

/** The keys whose value is a letter, with their defaults: action, delete, compression, medium. */
const LETTERS = { a: 't', d: 'a', o: '', t: 'd' };
/** The keys whose value is a number: those of a transmission, then of a placement. They are kitty's own. */
const NUMBERS = {
  ...{ f: 0, s: 0, v: 0, S: 0, O: 0, i: 0, I: 0, p: 0, m: 0, q: 0 },
  ...{ x: 0, y: 0, w: 0, h: 0, X: 0, Y: 0, c: 0, r: 0, C: 0, U: 0, z: 0, P: 0 },
};
const DEFAULTS = { ...LETTERS, ...NUMBERS };

export type Keys = Readonly<typeof DEFAULTS>;

export interface Command {
  readonly keys: Keys;
  /** Whether it has no key but those that a later chunk may have. */
  readonly isChunk: boolean;
}

/** Undefined if it is malformed. Unknown keys are skipped, since the protocol grows. */
export function parseCommand(head: string): Command | undefined {
  const given: Record<string, string | number> = {};
  for (const pair of head.split(',').filter(Boolean)) {
    const [, key, value] = /^([a-zA-Z])=([a-zA-Z]|-?\d{1,10})$/.exec(pair) ?? [];
    if (!key || !value) return undefined;
    if (!(key in DEFAULTS)) continue;
    const number = Number(value);
    if (key in LETTERS) given[key] = value;
    else if (number < 2 ** 32 && (number >= 0 || key === 'z')) given[key] = number;
    else return undefined;
  }
  return {
    keys: { ...DEFAULTS, ...given },
    isChunk: Object.keys(given).every((key) => key === 'm' || key === 'q'),
  };
}
