/** `ftoggle wrap` in an rc file runs again in the shell that it wraps. It must not wrap that, nor go on for ever. */

import { Variable } from '../protocol/addresses';
import { argumentsOf, type Environment, hasSignal, processInfo } from '../system/proc';

/** Arguments that are new at each start would otherwise nest for ever. */
const MOST_NESTED_WRAPPERS = 3;
/** How a shell is started, unlike a launcher such as npx or a script. */
const HAS_ONLY_OPTIONS = /^\S+( -\S*)*$/;

/** The process that the terminal, or a wrapper, started. */
export const sessionLeader = (): number => processInfo(process.pid)?.session ?? 0;

const isHosted = (env: Environment): boolean =>
  `${processInfo(sessionLeader())?.parent}` === env[Variable.Host];

const depthOf = (env: Environment): number => (isHosted(env) && Number(env[Variable.Depth])) || 0;

/** False after `exec`, and in doubt: a needless second shell does less harm than a terminal that closes. */
export function isShellWaiting(env: Environment): boolean {
  const leader = sessionLeader();
  if (HAS_ONLY_OPTIONS.test(argumentsOf(leader)?.join(' ') ?? '')) return true;
  // A launcher such as npx, above a shell that was started again, can show the signs below.
  if (env[Variable.Restarted] === `${leader}`) return false;
  // Some shells do have operands, as xonsh does. Once interactive, they show both of these signs.
  const isInJob = processInfo(process.pid)?.group !== leader;
  const survivesTerm = hasSignal(leader, 'SigIgn', 'SIGTERM') || hasSignal(leader, 'SigCgt', 'SIGTERM');
  return isInJob && survivesTerm;
}

/** An rc file may give a window's name or title a new number at each start, as in `--name $$`. */
const withoutNumbers = (words: string): string => words.replace(/(?<=--(?:name|title)[ =]\S*)\d+/g, '');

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
  if (!isShellWaiting(env)) return asked === '' || withoutNumbers(asked) === withoutNumbers(given);
  const isShellsOwnCommand = process.ppid === sessionLeader();
  return isShellsOwnCommand && (asked === '' || asked === given);
}
