/** When an rc line leaves its shell unwrapped. Each refusal is a UserError, which `doctor` repeats. */

import { statSync } from 'node:fs';
import { enclosuresOf, isMadeByDaemon } from '../client/enclosures';
import { quoted, UserError } from '../errors';
import { Variable } from '../protocol/addresses';
import { ifPresent } from '../system/attempt';
import { type Environment, processInfo } from '../system/proc';

/** A terminal emulator that was started from a pane inherits TMUX, and is no pane. */
function isTmuxPane({ TMUX }: Environment, makers: readonly number[]): boolean {
  if (!TMUX) return false;
  const server = Number(TMUX.split(',').at(-2));
  return makers.includes(server) || !processInfo(server)?.name.startsWith('tmux');
}

/** One wrapper for each real terminal: a second would never get the key. */
export function refuseIfHosted(shell: number, env: Environment): void {
  const enclosures = enclosuresOf(shell, env);
  const isInherited = env[Variable.Host] !== undefined && enclosures.some(isMadeByDaemon);
  if (isInherited || enclosures.some(({ host }) => host))
    throw new UserError('it runs inside a wrapper or a window, which takes the key');
  const makers = enclosures.map(({ maker }) => maker);
  if (isTmuxPane(env, makers))
    throw new UserError("TMUX is set, and tmux has its own key: see 'ftoggle setup tmux'");
}

/** A login file starts a desktop only from the console itself, and X and Wayland need it too. */
export function refuseConsoleLogin(terminal: string, name: string): void {
  if (/^\/dev\/tty\d+$/.test(terminal) && name.startsWith('-'))
    throw new UserError('it is a login on the console, which may start a desktop');
}

/** `args` and `env` are as the shell was started. Its rc file may have been a pipe, or have removed itself. */
export function refuseUnrepeatableStart(args: readonly string[], env: Environment): void {
  const files = args.filter((_, index) => ['--rcfile', '--init-file'].includes(args[index - 1] ?? ''));
  if (args.includes('--posix') && env.ENV?.startsWith('/')) files.push(env.ENV);
  const lost = files.find(
    (file) => /^\/(dev|proc)\//.test(file) || !ifPresent(() => statSync(file))?.isFile(),
  );
  if (lost !== undefined)
    throw new UserError(`its start-up file ${quoted(lost)} cannot be read a second time`);
}
