import { existsSync, readlinkSync, symlinkSync } from 'node:fs';
import { attempt, ifPresent } from '../../system/attempt';
import { replaceFile } from '../../system/files';
import { type Environment, isInspectable } from '../../system/proc';
import { type Folder, type Runtime } from '../../system/runtime';

/** Variables that name a socket which dies with its login, each with the suffix of its link's name. */
const SOCKETS = {
  SSH_AUTH_SOCK: 'agent',
  VSCODE_IPC_HOOK_CLI: 'code',
  VSCODE_GIT_IPC_HANDLE: 'askpass',
  WSL_INTEROP: 'interop',
} as const;

type SocketVariable = keyof typeof SOCKETS;
const VARIABLES = Object.keys(SOCKETS) as SocketVariable[];

export type Links = Pick<SocketLinks, 'relink' | 'follow' | 'mend' | 'remove'>;

/** For a window that ends with the login that started it. */
export const NO_LINKS: Links = { relink: (env) => env, follow() {}, mend() {}, remove() {} };

/**
 * A shell cannot be given new variables, so it gets links that follow the terminal where it was shown last.
 * It reaches them through this process's directory, which no other account can put its own in place of.
 */
export class SocketLinks {
  private readonly targets = new Map<SocketVariable, string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly name: string,
  ) {}

  /** Returns `env` with links for its sockets. A missing one is left out, so an rc file starts its own. */
  relink(env: Environment): Environment {
    const folder = isInspectable() ? `/proc/${process.pid}/cwd` : this.runtime.path;
    const linked = { ...env };
    for (const variable of VARIABLES) {
      if (this.targetIn(env, variable)) linked[variable] = `${folder}/${this.linkOf(variable)}`;
      else delete linked[variable];
    }
    return linked;
  }

  /** Points the links at the sockets in `env`, the environment of the terminal that shows the window. */
  follow(env: Environment): void {
    for (const variable of VARIABLES) {
      const target = this.targetIn(env, variable);
      if (target) this.targets.set(variable, target);
    }
    this.mend();
  }

  mend(): void {
    const makeLinks = (folder: Folder): void => {
      process.chdir(folder.path);
      for (const [variable, target] of this.targets) {
        const path = folder.file(this.linkOf(variable));
        if (ifPresent(() => readlinkSync(path)) !== target)
          replaceFile(path, (draft) => symlinkSync(target, draft));
      }
    };
    attempt("link to the login's sockets", () => this.runtime.within(makeLinks));
  }

  remove(folder: Folder): void {
    for (const variable of VARIABLES) folder.remove(this.linkOf(variable));
  }

  private linkOf(variable: SocketVariable): string {
    return `${this.name}.${SOCKETS[variable]}`;
  }

  /** The socket that `variable` names. Another window's link is resolved, as it may go before this window. */
  private targetIn(env: Environment, variable: SocketVariable): string | undefined {
    const path = env[variable];
    if (!path || !existsSync(path)) return undefined;
    const isInRuntime = /^\/proc\/\d+\/cwd\//.test(path) || path.startsWith(`${this.runtime.path}/`);
    const isLink = isInRuntime && path.endsWith(`.${SOCKETS[variable]}`);
    return isLink ? attempt('read a link', () => readlinkSync(path)) : path;
  }
}
