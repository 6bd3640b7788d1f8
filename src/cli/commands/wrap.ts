import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { type Command, Option } from 'commander';
import { isHosted } from '../../client/host';
import { describe, UserError } from '../../errors';
import { Variable } from '../../protocol/addresses';
import { type Exit, type Launch } from '../../system/pty';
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

interface WrapFlags {
  readonly show?: true;
  /** From an rc line: `check` says whether to wrap, and `start` runs the shell even if wrapping fails. */
  readonly rc?: 'check' | 'start';
}

/** Ends as the program did, so that the parent sees the same status or signal. */
function endLike({ status, signal }: Exit): never {
  const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
  if (name) {
    // Adding and removing a listener leaves the default action, even where Node had another.
    if (name !== 'SIGKILL') process.on(name, () => undefined).removeAllListeners(name);
    process.kill(process.pid, name);
  }
  process.exit(status);
}

/** The shell, with this process as its parent and nothing in between. */
function runBare({ command: [file, ...args], env }: Launch): never {
  const { status } = spawnSync(file, args, {
    stdio: 'inherit',
    env: { ...env, [Variable.Host]: `${process.pid}` },
  });
  process.exit(status ?? 1);
}

async function wrap(words: string[], { show, rc }: WrapFlags, command: Command): Promise<void> {
  const { callerOf, ownEnvironment } = await import('../../client/caller');
  const { env, cwd, terminal } = callerOf(process.pid, ownEnvironment());
  const [file = env.SHELL || '/bin/sh', ...args] = words;
  // An empty directory leaves the program in this one, even if that has been deleted.
  const launch: Launch = { command: [file, ...args], cwd: '', env };
  try {
    const flags = flagsOf(command);
    const binding = { name: nameOf(flags), key: keyOf(flags), options: windowOptionsOf(flags, []) };
    if (!terminal?.lendable)
      throw new UserError('a terminal is needed: wrap stands between one and your shell');
    const runtime = Runtime.open();
    if (rc === 'check' && isHosted()) return print('hosted\n');
    const { checkWrapper, runWrapper } = await import('../../wrapper/wrapper');
    checkWrapper();
    if (rc === 'check') return print('ready\n');
    requireProgram(words.length > 0 ? 'command' : 'shell', file, env, cwd);
    endLike(await runWrapper({ runtime, launch, terminal: terminal.path, binding, show: show ?? false }));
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
