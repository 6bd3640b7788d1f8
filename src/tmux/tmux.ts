/** Talks to the tmux server that a caller runs under. */

import { readlinkSync } from 'node:fs';
import { UserError } from '../errors';
import { windowOfTitle } from '../protocol/addresses';
import { ifPresent, logged } from '../system/attempt';
import { type Environment, processInfo, titleOf } from '../system/proc';
import { findProgram, output } from '../system/spawn';

/** Throws for a tmux before 3.3, which has no borderless popups. `printed` is the output of `tmux -V`. */
export function checkVersion(printed: string): void {
  const [found, major, minor] = /(\d+)\.(\d+)\w*/.exec(printed) ?? [];
  if (found && !printed.includes('openbsd') && Number(major) * 100 + Number(minor) < 303) {
    throw new UserError(
      `tmux 3.3 or later is needed, and this is ${found}; upgrade it, or run tmux inside 'ftoggle wrap'`,
    );
  }
}

/** Keeps the client that supplies a backdrop from resizing anything. */
export const MIRROR_FLAG = 'ignore-size';

function isMirror(client: Record<'client_flags' | 'client_pid', string>): boolean {
  const parent = processInfo(Number(client.client_pid))?.parent;
  const isServersChild = parent !== undefined && windowOfTitle(titleOf(parent) ?? '') !== undefined;
  return isServersChild && client.client_flags.includes(MIRROR_FLAG);
}

export class Tmux {
  private constructor(
    private readonly program: string,
    private readonly socket: string,
    /** The session's id, as a target. In a pane it is only the session that the pane began in. */
    readonly session: string,
    /** The caller's environment without TMUX, which would make tmux refuse to attach. */
    readonly env: Environment,
  ) {}

  static of({ TMUX, ...env }: Environment): Tmux | undefined {
    const [, socket, pid, session] = /^(.+),(\d+),(-?\d+)$/.exec(TMUX ?? '') ?? [];
    if (socket === undefined) return undefined;
    const program = findProgram('tmux', env) ?? ifPresent(() => readlinkSync(`/proc/${pid}/exe`));
    delete env.TMUX_PANE;
    return program === undefined ? undefined : new Tmux(program, socket, `$${session}`, env);
  }

  command(...args: string[]): [string, ...string[]] {
    return [this.program, '-S', this.socket, ...args];
  }

  run(args: string[], input?: Buffer): Promise<string> {
    return output(this.command('-u', ...args), { env: this.env }, input);
  }

  /** Runs a listing command, and gives these format variables for each item. */
  async list<const Name extends string>(
    args: string[],
    names: readonly Name[],
  ): Promise<Record<Name, string>[]> {
    const text = await this.run([...args, '-F', names.map((name) => `#{${name}}`).join('\t')]);
    const lines = text.split('\n').filter((line) => line !== '');
    return lines.map((line) => {
      const values = line.split('\t');
      return Object.fromEntries(names.map((name, index) => [name, values[index] ?? ''])) as Record<
        Name,
        string
      >;
    });
  }

  /** Every listing of the pane on `tty`: its window may be linked into several sessions. */
  async panesOn(tty: string): Promise<Record<'window_id' | 'session_id', string>[]> {
    const panes = await this.list(['list-panes', '-a'], ['pane_tty', 'window_id', 'session_id']);
    return panes.filter((pane) => pane.pane_tty === tty);
  }

  /** The terminal of the client that someone typing on `tty` sits at. Undefined if `tty` is not a pane. */
  async clientAt(tty: string): Promise<string | undefined> {
    const [version, panes = [], clients = []] = await Promise.all([
      output([this.program, '-V']),
      this.panesOn(tty).catch(logged("list tmux's panes")),
      this.list(
        ['list-clients'],
        ['client_tty', 'client_pid', 'client_flags', 'client_activity', 'window_id', 'session_id'],
      ).catch(logged("list tmux's clients")),
    ]);
    if (panes.length === 0) return undefined;
    checkVersion(version);
    const people = clients.filter(
      (client) => client.client_tty && !/read-only|control/.test(client.client_flags) && !isMirror(client),
    );
    const sharing = (id: 'window_id' | 'session_id'): typeof people =>
      people.filter((client) => panes.some((pane) => pane[id] === client[id]));
    const candidates = sharing('window_id').length > 0 ? sharing('window_id') : sharing('session_id');
    const latest = Math.max(...candidates.map((client) => Number(client.client_activity)));
    const [first, ...tied] = candidates.filter((client) => Number(client.client_activity) === latest);
    if (!first) throw new UserError('a terminal is needed, and none is attached to this tmux session');
    if (tied.length === 0) return first.client_tty;
    // Activity is listed in whole seconds, so let tmux break the tie: its own choice goes by the microsecond.
    const chosen = (await this.run(['display-message', '-p', '#{client_tty}'])).trim();
    return (tied.find((client) => client.client_tty === chosen) ?? first).client_tty;
  }
}
