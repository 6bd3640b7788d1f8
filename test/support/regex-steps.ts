/** Counts the steps that a backtracking search takes. V8's own work on a pattern cannot be seen from outside. */

type Next = (at: number) => boolean;
/** Whether a part of a pattern matches at a place, and `next` matches after it. */
type Matcher = (at: number, next: Next) => boolean;

const TOKEN =
  /\((?:\?(?:[:=!]|<[=!]))?|\[(?:\\.|[^\]\\])*\]|\\(?:x..|[pPu]\{[^}]*\}|u....|.)|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gs;
const COUNTS = { '*': [0, Infinity], '+': [1, Infinity], '?': [0, 1] };

let text = '';
let steps = 0;

function countsOf(token: string | undefined): number[] | undefined {
  const [, least, most = least] = /^\{(\d+)(?:,(\d*))?\}/.exec(token ?? '') ?? [];
  return least ? [Number(least), Number(most || Infinity)] : COUNTS[token?.[0] ?? ''];
}

/** Whether one character matches at a place. */
function character(token: string, flags: string): Next {
  const pattern = new RegExp(token, flags.replace(/[gy]/g, ''));
  const known: boolean[] = [];
  return (at) => {
    steps++;
    return at < text.length && (known[text.charCodeAt(at)] ??= pattern.test(text[at]));
  };
}

/** A loop, since a run can be longer than the stack is deep. */
function run(matches: Next, [least, most]: number[], isLazy: boolean): Matcher {
  return (at, next) => {
    let count = 0;
    for (; count < most; count++) {
      if (isLazy && count >= least && next(at + count)) return true;
      if (!matches(at + count)) break;
    }
    if (isLazy) return count === most && next(at + count);
    for (; count >= least; count--) if (next(at + count)) return true;
    return false;
  };
}

function repeated(once: Matcher, [least, most]: number[]): Matcher {
  const from = (count: number, at: number, next: Next): boolean =>
    (count < most && once(at, (end) => (end > at ? from(count + 1, end, next) : next(end)))) ||
    (count >= least && next(at));
  return (at, next) => from(0, at, next);
}

/** A look behind may be one character long. */
function group(opener: string, inside: Matcher): Matcher {
  if (!/[=!]/.test(opener)) return inside;
  const back = opener.includes('<') ? 1 : 0;
  return (at, next) => (at >= back && inside(at - back, () => true)) === opener.endsWith('=') && next(at);
}

function term(tokens: string[], flags: string): Matcher {
  const token = tokens.shift()!;
  if (token === '^') return (at, next) => at === 0 && next(at);
  if (token === '$') return (at, next) => ++steps > 0 && at === text.length && next(at);
  const inside = token[0] === '(' ? group(token, alternatives(tokens, flags)) : undefined;
  const counts = countsOf(tokens[0]);
  const isLazy = counts !== undefined && /.\?$/.test(tokens.shift()!);
  if (inside) return counts ? repeated(inside, counts) : inside;
  return run(character(token, flags), counts ?? [1, 1], isLazy);
}

/** Takes tokens up to and with the `)` that ends their group. */
function alternatives(tokens: string[], flags: string): Matcher {
  const branches: Matcher[] = [];
  do {
    const terms: Matcher[] = [];
    while (tokens.length > 0 && tokens[0] !== '|' && tokens[0] !== ')') terms.push(term(tokens, flags));
    const joined = (rest: Matcher, first: Matcher): Matcher => {
      return (at, next) => first(at, (end) => rest(end, next));
    };
    branches.push(terms.reduceRight(joined, (at, next) => next(at)));
  } while (tokens.shift() === '|');
  return (at, next) => branches.some((branch) => branch(at, next));
}

const compiled = new Map<string, Matcher>();

/** The steps of `pattern.exec(subject)`. */
export function regexSteps(pattern: RegExp, subject: string): number {
  const { source, flags, lastIndex, global, sticky } = pattern;
  const key = `${source}/${flags}`;
  if (!compiled.has(key)) compiled.set(key, alternatives(source.match(TOKEN)!, flags));
  const matcher = compiled.get(key)!;
  const first = global || sticky ? lastIndex : 0;
  const isAnchored = sticky || (source[0] === '^' && !/^[^(]*\|/.test(source));
  text = subject;
  steps = 0;
  for (let at = first; at <= (isAnchored ? first : subject.length); at++) if (matcher(at, () => true)) break;
  return steps;
}
