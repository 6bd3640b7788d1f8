/** Tells the answers to ftoggle's own queries from the input that belongs to a program. */

/** DA1. Every terminal answers it, and in order, so it marks the end of a batch of queries. */
export const SENTINEL = { query: '\x1b[c', topic: 'attributes' } as const;

export interface Answer {
  readonly topic: string;
  readonly value: string;
}

const FORMS: readonly (readonly [topic: string, pattern: RegExp])[] = [
  [SENTINEL.topic, /^\x1b\[\?(?<value>[\d;]*)c$/],
  ['cursor', /^\x1b\[(?<value>\d+;\d+)R$/],
  ['kitty', /^\x1b\[\?(?<value>\d+)u$/],
  ['other-keys', /^\x1b\[>4;(?<value>\d+)m$/],
  ['cell', /^\x1b\[6;(?<value>\d+;\d+)t$/],
  ['mode ', /^\x1b\[\?(?<id>\d+);(?<value>\d)\$y$/],
  ['setting', /^\x1bP[01]\$r(?<value>[ -~]*)(?:\x07|\x1b\\)$/],
  ['osc ', /^\x1b\](?<id>4;\d+|52;\w*|\d+);(?<value>[ -~]*)(?:\x07|\x1b\\)$/],
];

function parseAnswer(bytes: string): Answer | undefined {
  for (const [topic, pattern] of FORMS) {
    const groups = pattern.exec(bytes)?.groups;
    if (groups) return { topic: topic + (groups.id ?? '').replace(/^52;.*/, '52'), value: groups.value! };
  }
  return undefined;
}

export class Awaited {
  /** One entry for each query not yet answered. A terminal leaves those it lacks unanswered. */
  private topics: string[] = [];

  /** Whether answers may still be on their way. */
  get pending(): boolean {
    return this.topics.includes(SENTINEL.topic);
  }

  expect(topics: readonly string[]): void {
    this.topics.push(...topics);
  }

  /** The answer in `bytes`, if it is one of ours. */
  claim(bytes: string): Answer | undefined {
    const answer = this.topics.length > 0 ? parseAnswer(bytes) : undefined;
    const index = answer ? this.topics.indexOf(answer.topic) : -1;
    if (index < 0) return undefined;
    this.topics.splice(index, 1);
    return answer;
  }

  /** Stops waiting, and returns what the terminal's next reader must still look out for. */
  handOver(): string[] {
    // A multiplexer may answer the sentinel itself while it still waits for its own terminal's colours.
    const topics = this.pending
      ? this.topics
      : [...new Set(this.topics)].filter((topic) => topic.startsWith('osc '));
    this.topics = [];
    return topics;
  }
}
