/** A job's progress, as it reports it by ConEmu's OSC 9;4. */

export interface Progress {
  readonly state: 'running' | 'failed' | 'paused';
  /** Absent if the job cannot tell. */
  readonly percent: number | undefined;
}

const STATES = { 1: 'running', 2: 'failed', 3: 'running', 4: 'paused' } as const;
const INDETERMINATE = '3';

/** The progress after an OSC 9 with this payload. A failure or a pause with no figure keeps the last. */
export function progressAfter(before: Progress | undefined, payload: string): Progress | undefined {
  const [report, code = '', figure] = /^4(?:;([0-4]?)(?:;(\d*))?)?$/.exec(payload) ?? [];
  if (report === undefined) return before;
  if (code === '' || code === '0') return undefined;
  const percent = figure ? Math.min(Number(figure), 100) : code === '1' ? 0 : before?.percent;
  return {
    state: STATES[Number(code) as keyof typeof STATES],
    percent: code === INDETERMINATE ? undefined : percent,
  };
}
