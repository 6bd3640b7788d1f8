/** `ftoggle run`: one command in a window of its own. */

import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { type Command } from 'commander';
import { callerOf, offerOf, ownEnvironment } from '../../client/caller';
import { enclosingWindow } from '../../client/enclosures';
import { describe, quoted, UserError } from '../../errors';
import { type Caller, type WindowOptions } from '../../protocol/messages';
import { type Exit, exitOf, FORWARDED_SIGNALS } from '../../system/exit';
import { plainLaunch } from '../../system/launch';
import { hasTheKeyboard, processInfo } from '../../system/proc';
import { findProgram } from '../../system/spawn';
import { addShapeOptions, commandArgument, flagsOf, windowOptionsOf } from '../options';
import { complain, printError } from '../print';

const STREAMS = [0, 1, 2];
/** As a shell reports a command that it cannot find. */
const NOT_FOUND = 127;

/** Inside a window there is one already. */
function runHere({ env }: Caller, { command: [file = '', ...args], cwd = '' }: WindowOptions): Promise<Exit> {
  const launch = plainLaunch({ command: [file, ...args], cwd, env });
  const [program, ...words] = launch.command;
  const child = spawn(program, words, { env: launch.env, cwd: cwd || undefined, stdio: 'inherit' });
  for (const signal of FORWARDED_SIGNALS) {
    // The terminal sends its keys' signals to the command too.
    const isFromKey = signal === 'SIGINT' || signal === 'SIGQUIT';
    process.on(signal, () => {
      if (!isFromKey) child.kill(signal);
    });
  }
  return new Promise((done, fail) => {
    child.on('error', (error) => fail(new UserError(`cannot run ${quoted(file)}: ${describe(error)}`)));
    child.on('exit', (code, signal) => done(exitOf(code ?? 0, signal ? constants.signals[signal] : 0)));
  });
}

async function run(options: WindowOptions): Promise<number> {
  const own = callerOf(process.pid, ownEnvironment());
  const [file = ''] = options.command;
  if (options.cwd === undefined && !findProgram(file, own.env, own.cwd)) {
    complain(`cannot run the command ${quoted(file)}: not found, or not executable`);
    return NOT_FOUND;
  }
  if (enclosingWindow() !== undefined) return (await runHere(own, options)).status;
  // All three streams may be redirected, and the terminal still be this job's to lend.
  const caller = {
    ...own,
    terminal: own.terminal && { ...own.terminal, lendable: hasTheKeyboard(processInfo(process.pid)) },
  };
  const { runInWindow } = await import('../../server/server');
  const { status, complaints, lastScreen } = await runInWindow(
    { type: 'open', action: 'show', caller, options, hotkey: false, offer: offerOf(caller, undefined, '') },
    STREAMS.filter((fd) => !isatty(fd)),
  );
  // The window is gone, and with it whatever the command said of its failure.
  if (lastScreen?.trim() && isatty(2)) printError(lastScreen);
  complaints.forEach(complain);
  return status;
}

export function addRun(program: Command): void {
  addShapeOptions(program.command('run'))
    .description('run CMD in a window of its own, with its pipes, and exit with its status')
    .usage('[options] -- CMD...')
    .addArgument(commandArgument('the command and its arguments'))
    .passThroughOptions()
    .action(async (words: string[], _, command: Command) => {
      const flags = flagsOf(command);
      if (words.length === 0) throw new UserError('run needs a command, as in: ftoggle run -- fzf');
      if (flags.name !== undefined)
        throw new UserError('run takes no --name: its window lasts only as long as CMD');
      process.exitCode = await run(windowOptionsOf(flags, words));
    });
}
