/** The `ftoggle` command. */

import { close as closeDebugger } from 'node:inspector';
import { complain } from './system/print';
import { createProgram } from './cli/program';
import { describe, UserError } from './errors';
import { attempt } from './system/attempt';
import { logFailure, logTo } from './system/log';
import { argumentsOf, directoryOf } from './system/proc';

/** The arguments, byte for byte. Node turns bytes that are not UTF-8 into U+FFFD; /proc does not. */
function exactArguments(): string[] {
  const decoded = process.argv.slice(2);
  const isDamaged = decoded.some((word) => word.includes('\ufffd'));
  return (isDamaged ? argumentsOf(process.pid)?.slice(-decoded.length) : undefined) ?? decoded;
}

const argv = exactArguments();
if (process.env.FTOGGLE_LOG) logTo(process.env.FTOGGLE_LOG, directoryOf(process.pid) ?? '/');
// NODE_OPTIONS, meant for the user's programs, may have opened a debugger that any local user could enter.
if (process.env.NODE_OPTIONS) attempt('close the debugger', () => closeDebugger());

createProgram(argv)
  .parseAsync(argv, { from: 'user' })
  .catch((error: unknown) => {
    logFailure('carry out the command', error);
    complain(error instanceof UserError ? error.message : `unexpected error: ${describe(error)}`);
    process.exitCode = 1;
  })
  // Exit outright, because sockets and signal handlers would keep the process waiting.
  .finally(() => process.exit());
