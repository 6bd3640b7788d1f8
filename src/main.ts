/** The `ftoggle` command. */

import { complain } from './cli/print';
import { createProgram } from './cli/program';
import { describe, UserError } from './errors';

const argv = process.argv.slice(2);

createProgram(argv)
  .parseAsync(argv, { from: 'user' })
  .catch((error: unknown) => {
    complain(error instanceof UserError ? error.message : `unexpected error: ${describe(error)}`);
    process.exitCode = 1;
  })
  // Sockets and signal handlers would keep the process waiting.
  .finally(() => process.exit());
