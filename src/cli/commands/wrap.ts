import { spawnSync } from 'node:child_process';
import { writeSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { isHosted } from '../../client/host';
import { describe, UserError } from '../../errors';
import { Variable } from '../../protocol/addresses';
import { attempt } from '../../system/attempt';
import { endLike } from '../../system/exit';
import { processInfo } from '../../system/proc';
import { type Launch } from '../../system/pty';
import { Runtime } from '../../system/runtime';
import { requireProgram } from '../../system/spawn';
import {
  addKeyOption,
  addWindowOptions,
  commandArgument,
  flagsOf,
  keyOf,
  nameOf,
  windowOptionsOf,
} from '../options';
import { complain, print } from '../print';
import { relaunchWithoutNodeOptions, withNodeOptionsBack } from '../relaunch';

interface WrapFlags {
  readonly show?: true;
  /** From an rc line: `check` says whether to wrap, and `start` runs the shell even if wrapping fails. */
  readonly rc?: 'check' | 'start';
}

/** The shell, with this process as its parent and nothing in between. */
function runBare({ command: [file, ...args], env }: Launch): never {
  const { status } = spawnSync(file, args, {
    stdio: 'inherit',
    env: { ...env, [Variable.Host]: `${process.pid}` },
  });
  process.exit(status ?? 1);
}

function tellFirstProcess(): void {
  attempt('tell the first process', () => writeSync(3, '\n'));
}

async function wrap(words: string[], { show, rc }: WrapFlags, command: Command): Promise<void> {
  const { callerOf, ownEnvironment } = await import('../../client/caller');
  const { env, cwd, terminal } = callerOf(process.pid, withNodeOptionsBack(ownEnvironment()));
  const [file = env.SHELL || '/bin/sh', ...args] = words;
  // An empty directory leaves the program in this one, even if that has been deleted.
  const launch: Launch = { command: [file, ...args], cwd: '', env };
  try {
    const flags = flagsOf(command);
    const binding = { name: nameOf(flags), key: keyOf(flags), options: windowOptionsOf(flags, []) };
    if (!terminal?.lendable)
      throw new UserError('a terminal is needed: wrap stands between one and your shell');
    const runtime = new Runtime();
    runtime.check();
    if (rc === 'check' && isHosted()) return print('hosted\n');
    const { checkWrapper, runWrapper } = await import('../../wrapper/wrapper');
    checkWrapper();
    if (rc === 'check') return print('ready\n');
    requireProgram(words.length > 0 ? 'command' : 'shell', file, env, cwd);
    if (process.env.NODE_OPTIONS) endLike(await relaunchWithoutNodeOptions(process.argv.slice(2)));
    const isRelaunched = Variable.NodeOptions in process.env;
    const exit = await runWrapper({
      runtime,
      launch,
      terminal: terminal.path,
      binding,
      show: show ?? false,
      starter: isRelaunched ? processInfo(process.ppid)!.parent : process.ppid,
      movedDirectory: isRelaunched ? tellFirstProcess : () => undefined,
    });
    endLike(exit);
  } catch (error) {
    if (rc !== 'start') throw error;
    complain(`this shell is not wrapped: ${describe(error)}`);
    runBare(launch);
  }
}

export function addWrap(program: Command): void {
  const command = program
    .command('wrap')
    .description('run your shell so that the key works in any program, over the live screen')
    .option('--show', 'show the window at once')
    .addOption(new Option('--rc <stage>').choices(['check', 'start']).hideHelp());
  addWindowOptions(addKeyOption(command))
    .addArgument(commandArgument('after --, what to wrap (default: your shell)'))
    .action(wrap);
}
