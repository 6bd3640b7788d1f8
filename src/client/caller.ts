/** Describes a process and its terminal to the server. */

import { type Caller, type Offer } from '../protocol/messages';
import { DEFAULT_MODES, type Modes } from '../screen/modes';
import { directoryOf, type Environment, environmentOf, identityOf, terminalOf } from '../system/proc';

export function callerOf(pid: number, env: Environment): Caller {
  return { pid, env, cwd: directoryOf(pid) ?? '/', terminal: terminalOf(pid) };
}

/** The exact variables. Node turns bytes that are not UTF-8 into U+FFFD, but /proc still has them. */
export function ownEnvironment(): Environment {
  const env = { ...(process.env as Environment) };
  const damaged = Object.keys(env).filter((name) => env[name]!.includes('\ufffd'));
  const exact = damaged.length > 0 ? environmentOf(process.pid) : undefined;
  for (const name of damaged) env[name] = exact?.[name] ?? env[name]!;
  return env;
}

export const deviceAccess = (path: string): Offer['access'] => ({ path, identity: identityOf(path) ?? '' });

/**
 * The caller's terminal, if it has one to lend. `hints` lists what its line editor has switched on,
 * for terminals that cannot be asked: `paste`, `keypad`.
 */
export function offerOf({ terminal }: Caller, key: string | undefined, hints: string): Offer | undefined {
  if (!terminal?.lendable) return undefined;
  const keypad = hints.includes('keypad');
  const modes: Modes = { ...DEFAULT_MODES, paste: hints.includes('paste'), keypad, cursorKeys: keypad };
  return { access: deviceAccess(terminal.path), modes, keys: key ? [key] : [] };
}
