import { spawnSync } from 'node:child_process';
import { type Command, Option } from 'commander';
import { describe, UserError } from '../../errors';
import { Variable } from '../../protocol/addresses';
import { endLike } from '../../system/exit';
import { type Launch } from '../../system/launch';
import { limitsGivenTo } from '../../system/limits';
import { argumentsOf, type Environment } from '../../system/proc';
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
import { complain, print } from '../../system/print';

interface WrapFlags {
  readonly show?: true;
  /** From `init` output of the first release: `check` says whether to wrap, and `start` runs the shell even if wrapping fails. */
  readonly rc?: 'check' | 'start';
}

/** Runs the shell unwrapped, as a direct child of this process, and exits with its status. */
function runBare({ command: [file, ...args], env }: Launch): never {
  const { status } = spawnSync(file, args, {
    stdio: 'inherit',
    env: { ...env, [Variable.Host]: `${process.pid}` },
  });
  process.exit(status ?? 1);
}

/**
 * Refuses a bash that its terminal started with --posix and an ENV that has since been unset. The first
 * release's rc line would restart it without ENV, so it would read no start-up file.
 */
function refuseInjectedBash(env: Environment): void {
  if (argumentsOf(process.ppid)?.includes('--posix') && env.ENV === undefined)
    throw new UserError('its terminal started it in POSIX mode');
}

async function wrap(
  words: string[],
  { show, rc }: WrapFlags,
  command: Command,
  argv: readonly string[],
): Promise<void> {
  const { callerOf, ownEnvironment } = await import('../../client/caller');
  const { relaunchIfNeeded, withNodeOptionsBack } = await import('../relaunch');
  const { env, cwd, terminal } = callerOf(process.pid, withNodeOptionsBack(ownEnvironment()));
  const [file = env.SHELL || '/bin/sh', ...args] = words;
  const limits = limitsGivenTo(process.pid, process.ppid);
  const launch: Launch = { command: [file, ...args], cwd: '', env, limits };
  try {
    const flags = flagsOf(command);
    const binding = { name: nameOf(flags), key: keyOf(flags), options: windowOptionsOf(flags, []) };
    if (!terminal?.lendable)
      throw new UserError('a terminal is needed: wrap stands between one and your shell');
    const runtime = new Runtime();
    runtime.check();
    const { checkWrapper, startWrapper } = await import('../../wrapper/wrapper');
    checkWrapper();
    if (rc === 'check') {
      const { refuseIfHosted } = await import('../../wrapper/refusals');
      refuseIfHosted(process.pid, env);
      refuseInjectedBash(env);
      return print('ready\n');
    }
    requireProgram(words.length > 0 ? 'command' : 'shell', file, env, cwd);
    const { isWrappedAlready, marksOf } = await import('../wrapped-already');
    if (isWrappedAlready(argv.slice(1), env)) return (await import('../keep-shell')).keepTheShell(launch);
    relaunchIfNeeded(argv, env);
    Object.assign(env, marksOf(argv.slice(1), env));
    endLike(await startWrapper({ runtime, launch, terminal: terminal.path, binding, show }));
  } catch (error) {
    if (rc !== 'start') throw error;
    complain(`this shell is not wrapped: ${describe(error)}`);
    runBare(launch);
  }
}

export function addWrap(program: Command, argv: readonly string[]): void {
  const command = program
    .command('wrap')
    .description('run your shell so that the key works in any program, over the live screen')
    .option('--show', 'show the window at once')
    .addOption(new Option('--rc <stage>').choices(['check', 'start']).hideHelp());
  addWindowOptions(addKeyOption(command))
    .addArgument(commandArgument('after --, what to wrap (default: your shell)'))
    .action((words: string[], flags: WrapFlags) => wrap(words, flags, command, argv));
}
