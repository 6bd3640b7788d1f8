/** The `ftoggle` command. */

import { close as closeDebugger } from 'node:inspector';
import { complain } from './cli/print';
import { createProgram } from './cli/program';
import { describe, UserError } from './errors';
import { attempt } from './system/attempt';
import { logFailure, logTo } from './system/log';
import { argumentsOf, directoryOf } from './system/proc';

/** Node has put U+FFFD in place of any byte that is not UTF-8. */
function exactArguments(): string[] {
  const decoded = process.argv.slice(2);
  const isDamaged = decoded.some((word) => word.includes('\ufffd'));
  return (isDamaged ? argumentsOf(process.pid)?.slice(-decoded.length) : undefined) ?? decoded;
}

const argv = exactArguments();
if (process.env.FTOGGLE_LOG) logTo(process.env.FTOGGLE_LOG, directoryOf(process.pid) ?? '/');
// NODE_OPTIONS is meant for the user's programs. Here a debugger would let every local user in.
if (process.env.NODE_OPTIONS) attempt('close the debugger', () => closeDebugger());

createProgram(argv)
  .parseAsync(argv, { from: 'user' })
  .catch((error: unknown) => {
    logFailure('carry out the command', error);
    complain(error instanceof UserError ? error.message : `unexpected error: ${describe(error)}`);
    process.exitCode = 1;
  })
  // Sockets and signal handlers would keep the process waiting.
  .finally(() => process.exit());
