/** Whether a program can really be run on a pty here. That the addon loads does not show it. */

import { FALLBACK_SCREEN, PEER_MS } from '../constants';
import { describe, quoted } from '../errors';
import { Pty, requirePtys } from '../system/pty';
import { type Verdict } from './verdict';

const WORD = 'ready';

/** Resolves to why the program did not run as it should, or to undefined if it did. */
function runOnPty(): Promise<string | undefined> {
  return new Promise((done) => {
    let printed = '';
    const command = ['/bin/sh', '-c', `test -t 0 && echo ${WORD}`] as const;
    new Pty({ command, cwd: '/', env: {} }, FALLBACK_SCREEN, {
      output: (data) => (printed += data.toString()),
      exit({ status }) {
        const hasRun = status === 0 && printed.includes(WORD);
        done(
          hasRun ? undefined : `/bin/sh ended with status ${status}, and printed ${quoted(printed.trim())}`,
        );
      },
    });
    setTimeout(() => done('/bin/sh does not answer'), PEER_MS);
  });
}

export async function checkPty(): Promise<Verdict[]> {
  // An unsupported system has an error of its own.
  requirePtys();
  const fault = await runOnPty().catch(describe);
  if (fault === undefined) return [['ok', 'a program was started on a pseudo-terminal']];
  return [['fault', `cannot start a program on a pseudo-terminal: ${fault}`]];
}
