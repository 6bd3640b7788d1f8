/**
 * The user's NODE_OPTIONS is meant for other programs, and could cap the wrapper's heap. A running Node can neither
 * shed it nor take the options that a wrapper needs, so `ftoggle wrap` starts itself again with those.
 */

import { Variable } from '../protocol/addresses';
import { replaceProcess } from '../system/libc';
import { type Environment } from '../system/proc';
import { residentNodeOptions, selfCommand } from '../system/self';

/** Returns only if this Node has the right options. */
export function relaunchIfNeeded(argv: readonly string[], given: Environment): void {
  const NODE_OPTIONS = residentNodeOptions();
  if ((process.env.NODE_OPTIONS ?? '') === NODE_OPTIONS) return;
  const env = { ...given, NODE_OPTIONS, [Variable.NodeOptions]: given.NODE_OPTIONS ?? '' };
  replaceProcess([...selfCommand(), ...argv], env);
}

/** The environment that the user started the command with. */
export function withNodeOptionsBack({ [Variable.NodeOptions]: given, ...env }: Environment): Environment {
  if (given === undefined) return env;
  delete env.NODE_OPTIONS;
  return given === '' ? env : { ...env, NODE_OPTIONS: given };
}
