/** Leaves the user a shell when `ftoggle wrap` finds it wrapped already, even after `exec`. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Variable } from '../protocol/addresses';
import { attempt } from '../system/attempt';
import { bytesFromText } from '../system/bytes';
import { type Launch } from '../system/launch';
import { replaceProcess } from '../system/libc';
import { complain } from '../system/print';
import { type Environment } from '../system/proc';
import { shellQuote } from '../system/quote';
import { peek } from './setup/startup-file';
import { envFile } from './setup/targets';
import { type Shell, shellAt } from './shell-names';
import { isShellWaiting, sessionLeader } from './wrapped-already';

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
  if (isShellWaiting(env)) return complain('this shell is wrapped already');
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
