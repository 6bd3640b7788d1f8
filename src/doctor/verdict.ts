/** A `note` works but could be better; a `fault` stops something. */
export type Verdict = readonly [level: 'ok' | 'note' | 'fault', text: string];
