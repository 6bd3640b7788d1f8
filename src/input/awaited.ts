/** Tells the answers to ftoggle's own queries from the input that belongs to a program. */

import { PROBE_MS } from '../constants';
import { type Token } from './decoder';

/** DA1. Every terminal answers it, and in order, so it marks the end of a batch of queries. */
export const SENTINEL = { query: '\x1b[c', topic: 'attributes' } as const;

/** Whether a terminal answered at the last show. Only that tells a stalled link from a terminal that never will. */
export type Habit = 'answers' | 'silent' | 'unknown';

/** How long after a hide the answers that are still due are looked out for. */
export const LATE_ANSWER_MS: Readonly<Record<Habit, number>> = {
  answers: 60_000,
  unknown: 10_000,
  silent: PROBE_MS,
};

export interface Answer {
  readonly topic: string;
  readonly value: string;
}

/** Input that ftoggle's queries caused but that says nothing: an echoed query, or part of a broken answer. */
const NOISE: Answer = { topic: 'noise', value: '' };

/** The form of each answer. An OSC or DCS string may have lost its terminator, or half of it. */
const FORMS: readonly (readonly [topic: string, pattern: RegExp])[] = [
  [SENTINEL.topic, /^\x1b\[\?(?<value>[\d;]*)c$/],
  ['cursor', /^\x1b\[(?<value>\d+;\d+)R$/],
  ['kitty', /^\x1b\[\?(?<value>\d+)u$/],
  ['other-keys', /^\x1b\[>4;(?<value>\d+)m$/],
  ['cell', /^\x1b\[6;(?<value>\d+;\d+)t$/],
  ['sixel ', /^\x1b\[\?(?<id>[12]);(?<value>[\d;]*)S$/],
  ['kitty-graphics', /^\x1b_Gi=31;(?<value>[ -~]*)\x1b\\$/],
  ['mode ', /^\x1b\[\?(?<id>\d+);(?<value>\d)\$y$/],
  ['setting', /^\x1bP[01]\$r(?<value>[ -~]*)(?:\x07|\x9c|\x1b\\?)?$/],
  ['osc ', /^\x1b\](?<id>4;\d+|52;\w*|\d+);(?<value>(?!\?)[ -~]*)(?:\x07|\x9c|\x1b\\?)?$/],
];

const ECHO = /^\x1b(?:\[(?:6n|16t|\?u|\?4m|\?[12];1;0S|\?\d+\$p|48;2;1;2;3m)$|\][\d;c]+;\?|P\$q|_Gi=31,)/;
/** A colour that has lost its start, or the rest of one that came too late. */
const COLOR_PIECE = /^(?:\]?[\d;]*rgba?:[\da-f/]*|[\da-f]*(?:\/[\da-f]{2,4}){1,3})$/i;
const TERMINATOR = /^(?:\x07|\x1b\\)$/;

function parseAnswer(bytes: string): Answer | undefined {
  for (const [topic, pattern] of FORMS) {
    const groups = pattern.exec(bytes)?.groups;
    if (groups) return { topic: topic + (groups.id ?? '').replace(/^52;.*/, '52'), value: groups.value! };
  }
  return undefined;
}

/** Whether `bytes` could be a garbled or repeated answer to one of ftoggle's queries. */
export const resemblesAnswer = (bytes: string): boolean =>
  /^\x1b(?:[\]P]|\[\?[ -?]*$)/.test(bytes) || parseAnswer(bytes) !== undefined;

export class Awaited {
  /** One entry for each query not yet answered. A terminal leaves those it lacks unanswered. */
  private topics: string[] = [];
  /** What the last token was, if it was noise that more may follow. */
  private after: 'echo' | 'piece' | undefined;

  /** Whether answers may still be on their way. */
  get pending(): boolean {
    return this.topics.includes(SENTINEL.topic);
  }

  expect(topics: readonly string[]): void {
    this.topics.push(...topics);
  }

  /** The answer in the token, if it is one of ours. */
  claim({ kind, bytes }: Token): Answer | undefined {
    if (this.topics.length === 0 || kind === 'paste') return undefined;
    if (this.isNoise(kind, bytes)) return NOISE;
    const answer = kind === 'text' ? undefined : parseAnswer(bytes);
    const index = answer ? this.topics.indexOf(answer.topic) : -1;
    if (index < 0) return undefined;
    this.topics.splice(index, 1);
    return answer;
  }

  /** Stops waiting, and returns what the terminal's next reader must still look out for. */
  handOver(): string[] {
    // Colours stay awaited: a multiplexer may answer the sentinel before its own terminal's colours come.
    const topics = this.pending
      ? this.topics
      : [...new Set(this.topics)].filter((topic) => topic.startsWith('osc '));
    this.topics = [];
    return topics;
  }

  private isNoise(kind: Token['kind'], bytes: string): boolean {
    const { after } = this;
    this.after = undefined;
    if (after === 'piece' && TERMINATOR.test(bytes)) return true;
    // The sentinel's echo is also rxvt's Shift+Right, so it is noise only right after another echo.
    if (after === 'echo' && bytes === SENTINEL.query) return true;
    if (ECHO.test(bytes)) this.after = 'echo';
    else if (kind === 'text' && this.pending && COLOR_PIECE.test(bytes)) this.after = 'piece';
    return this.after !== undefined;
  }
}
