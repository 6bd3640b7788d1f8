/** The cases where an rc line leaves its shell unwrapped. Each is a UserError, which `doctor` repeats. */

import { statSync } from 'node:fs';
import { release } from 'node:os';
import { enclosuresOf, isMadeByDaemon } from '../client/enclosures';
import { quoted, UserError } from '../errors';
import { Variable } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { type Environment, processInfo } from '../system/proc';

/** TMUX alone proves nothing: a terminal emulator that was started from a pane inherits it. */
function isTmuxPane({ TMUX }: Environment, makers: readonly number[]): boolean {
  if (!TMUX) return false;
  const server = Number(TMUX.split(',').at(-2));
  return makers.includes(server) || !processInfo(server)?.name.startsWith('tmux');
}

/** Refuses inside a wrapper, a window or tmux, where a second wrapper would never get the key. */
export function refuseIfHosted(shell: number, env: Environment): void {
  const enclosures = enclosuresOf(shell, env);
  const isInherited = env[Variable.Host] !== undefined && enclosures.some(isMadeByDaemon);
  if (isInherited || enclosures.some(({ host }) => host))
    throw new UserError('it runs inside a wrapper or a window, which takes the key');
  const makers = enclosures.map(({ maker }) => maker);
  if (isTmuxPane(env, makers))
    throw new UserError("TMUX is set, and tmux has its own key: see 'ftoggle setup tmux'");
}

/**
 * WSL 1 gives every terminal a /dev/ttyN, and no WSL has a console. The variable is lost by `su -`, and
 * WSL's own programs go by the kernel's name.
 */
const isWsl = (env: Environment): boolean => Boolean(env.WSL_DISTRO_NAME) || release().includes('Microsoft');

/**
 * Login files start a desktop only from the console itself, which X and Wayland need too, so refuse there.
 */
export function refuseConsoleLogin(terminal: string, name: string, env: Environment): void {
  if (/^\/dev\/tty\d+$/.test(terminal) && name.startsWith('-') && !isWsl(env))
    throw new UserError('it is a login on the console, which may start a desktop');
}

/**
 * Refuses if the shell's rc file cannot be read again: it was a pipe, or has removed itself. `args` and `env`
 * are those that the shell was started with.
 */
export function refuseUnrepeatableStart(args: readonly string[], env: Environment): void {
  const files = args.filter((_, index) => ['--rcfile', '--init-file'].includes(args[index - 1] ?? ''));
  if (args.includes('--posix') && env.ENV?.startsWith('/')) files.push(env.ENV);
  const lost = files.find(
    (file) => /^\/(dev|proc)\//.test(file) || !ifPresent(() => statSync(file))?.isFile(),
  );
  if (lost !== undefined)
    throw new UserError(`its start-up file ${quoted(lost)} cannot be read a second time`);
}
