/** `ftoggle run`, once its arguments are read: where the command runs, and what is said afterwards. */

import { isatty } from 'node:tty';
import { callerOf, offerOf, ownEnvironment } from '../../client/caller';
import { enclosingWindow } from '../../client/enclosures';
import { describe, quoted } from '../../errors';
import { type Caller, type WindowOptions } from '../../protocol/messages';
import { changeDirectory } from '../../system/directory';
import { replaceProcess } from '../../system/libc';
import { complain, printError } from '../../system/print';
import { hasTheKeyboard, processInfo } from '../../system/proc';
import { findProgram } from '../../system/spawn';
import { startingPlace } from '../window/launch';
import { runInWindow } from './run';

const STREAMS = [0, 1, 2];
/** As a shell reports a command that it cannot find. */
const NOT_FOUND = 127;

/** Inside a window there is one already, so the command takes this process's place. */
function runHere(caller: Caller, options: WindowOptions): number {
  const [file = '', ...args] = options.command;
  const env = { ...caller.env };
  if (options.cwd !== undefined) {
    const { cwd, PWD } = startingPlace({ caller, options });
    changeDirectory(cwd);
    env.PWD = PWD;
  }
  try {
    replaceProcess([file, ...args], env);
  } catch (error) {
    complain(`cannot run ${quoted(file)}: ${describe(error)}`);
    return NOT_FOUND;
  }
}

/** Returns the status to exit with. */
export async function runCommand(options: WindowOptions): Promise<number> {
  const own = callerOf(process.pid, ownEnvironment());
  const [file = ''] = options.command;
  if (options.cwd === undefined && !findProgram(file, own.env, own.cwd)) {
    complain(`cannot run the command ${quoted(file)}: not found, or not executable`);
    return NOT_FOUND;
  }
  if (enclosingWindow() !== undefined) return runHere(own, options);
  // All three streams may be redirected, and the terminal still be this job's to lend.
  const caller = {
    ...own,
    terminal: own.terminal && { ...own.terminal, lendable: hasTheKeyboard(processInfo(process.pid)) },
  };
  const { status, complaints, lastScreen } = await runInWindow(
    { type: 'open', action: 'show', caller, options, hotkey: false, offer: offerOf(caller, undefined, '') },
    STREAMS.filter((fd) => !isatty(fd)),
  );
  // The window is gone, and with it whatever the command said of its failure.
  if (lastScreen?.trim() && isatty(2)) printError(lastScreen);
  complaints.forEach(complain);
  return status;
}
