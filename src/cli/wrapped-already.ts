/** `ftoggle wrap` in an rc file runs again in the shell that it wraps. It must not wrap that, nor go on for ever. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Variable } from '../protocol/addresses';
import { attempt } from '../system/attempt';
import { bytesFromText } from '../system/bytes';
import { type Launch } from '../system/launch';
import { replaceProcess } from '../system/libc';
import { complain } from '../system/print';
import { argumentsOf, type Environment, hasSignal, processInfo } from '../system/proc';
import { shellQuote } from '../system/quote';
import { peek } from './setup/startup-file';
import { envFile } from './setup/targets';
import { type Shell, shellAt } from './shell-names';

/** The command up to its arguments, which `:` takes as well. Not one before an `exit`, which would then be reached. */
const EXEC_WRAP = /\bexec +[^\s;&|]*ftoggle['"]? +wrap\b(?!.*[;\n]\s*exit\b)/g;
const DEFAULT_ENV_FILES: Readonly<Partial<Record<Shell, string>>> = { ksh: '.kshrc', mksh: '.mkshrc' };

/** Other shells give way to sh, which reads no file but ENV. */
const WITHOUT_RC_FILES: Readonly<Record<Shell, readonly string[]>> = {
  bash: ['--norc'],
  zsh: ['-f'],
  fish: ['--no-config'],
  nu: ['--no-config-file'],
  xonsh: ['--no-rc'],
  elvish: ['-norc'],
  tcsh: ['-f'],
  ksh: [],
  mksh: [],
};

/** Arguments that are new at each start would otherwise nest for ever. */
const MOST_NESTED_WRAPPERS = 3;
/** How a shell is started, unlike a launcher such as npx or a script. */
const HAS_ONLY_OPTIONS = /^\S+( -\S*)*$/;

/** The process that the terminal, or a wrapper, started. */
const sessionLeader = (): number => processInfo(process.pid)?.session ?? 0;

const isHosted = (env: Environment): boolean =>
  `${processInfo(sessionLeader())?.parent}` === env[Variable.Host];

const depthOf = (env: Environment): number => (isHosted(env) && Number(env[Variable.Depth])) || 0;

/** False after `exec`, and in doubt: a needless second shell does less harm than a terminal that closes. */
function isShellWaiting(): boolean {
  const leader = sessionLeader();
  if (HAS_ONLY_OPTIONS.test(argumentsOf(leader)?.join(' ') ?? '')) return true;
  // Some shells do have operands, as xonsh does. Once interactive, they show both of these signs.
  const isInJob = processInfo(process.pid)?.group !== leader;
  const survivesTerm = hasSignal(leader, 'SigIgn', 'SIGTERM') || hasSignal(leader, 'SigCgt', 'SIGTERM');
  return isInJob && survivesTerm;
}

/** An rc file may give a new number at each start, as in `--name $$`. That of a function key is kept. */
const withoutNumbers = (words: string): string => words.replace(/(?<![f\d])\d+/gi, '');

/** The variables by which the shell of `ftoggle wrap ARGS` is known. */
export function marksOf(args: readonly string[], env: Environment): Environment {
  return { [Variable.Arguments]: args.join(' '), [Variable.Depth]: `${depthOf(env) + 1}` };
}

/** Whether `ftoggle wrap ARGS` must start nothing. With other arguments, or from a script, a second wrapper has a use. */
export function isWrappedAlready(args: readonly string[], env: Environment): boolean {
  if (!isHosted(env)) return false;
  if (depthOf(env) >= MOST_NESTED_WRAPPERS) return true;
  const asked = args.join(' ');
  const given = env[Variable.Arguments] ?? '';
  if (!isShellWaiting()) return asked === '' || withoutNumbers(asked) === withoutNumbers(given);
  const isShellsOwnCommand = process.ppid === sessionLeader();
  return isShellsOwnCommand && (asked === '' || asked === given);
}

/** The file that a shell of sh's family reads at its start. Other shells can't be pointed to a copy of theirs. */
function envFileOf({ command, env }: Launch): string | undefined {
  const [shell, home = '/'] = [shellAt(command[0]), env.HOME];
  if (shell === undefined) return envFile(env, home) || undefined;
  const usual = DEFAULT_ENV_FILES[shell];
  return usual && (envFile(env, home) || join(home, usual));
}

/** Returns the variable that has the shell read its file without the command, or none if that is not in the file. */
function skipCommand(launch: Launch): Environment {
  const file = envFileOf(launch);
  const text = file === undefined ? '' : peek(file);
  const harmless = text.replace(EXEC_WRAP, ':');
  // The wrapper keeps this file in memory for questions that none of these shells is asked.
  const { ENV, [Variable.Environment]: copy } = launch.env;
  if (harmless === text || !copy) return {};
  // No line is added, so that the line numbers in errors stay true.
  const restoring = ENV === undefined ? 'unset ENV; ' : `ENV=${shellQuote(ENV)}; `;
  writeFileSync(copy, Buffer.concat([bytesFromText(restoring), Buffer.from(harmless, 'latin1')]));
  return { ENV: copy };
}

/**
 * After `exec` the shell is gone, and its place is held by this process or by a launcher such as npx. So this process
 * becomes the shell again. Otherwise it returns, and the shell goes on.
 */
export function keepTheShell(launch: Launch): void {
  const { command, env } = launch;
  if (isShellWaiting()) return complain('this shell is wrapped already');
  const leader = sessionLeader();
  // A person may type the command, but a start-up file runs it a second time.
  if (env[Variable.Restarted] !== `${leader}`) {
    const skipping = attempt('copy the start-up file', () => skipCommand(launch));
    replaceProcess(command, { ...env, ...skipping, [Variable.Restarted]: `${leader}` });
  }
  complain(
    "'exec ftoggle wrap' keeps running, as from a start-up file, so this shell has read none; " +
      `run that only where ${Variable.Host} is not set, or use 'ftoggle setup'`,
  );
  const shell = shellAt(command[0]);
  replaceProcess(shell ? [command[0], ...WITHOUT_RC_FILES[shell]] : ['/bin/sh'], {
    ...env,
    ENV: '/dev/null',
  });
}
