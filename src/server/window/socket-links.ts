import { readlinkSync, symlinkSync } from 'node:fs';
import { attempt, ifPresent } from '../../system/attempt';
import { replaceFile } from '../../system/files';
import { type Environment, isInspectable } from '../../system/proc';
import { type Folder, type Runtime } from '../../system/runtime';

/**
 * A shell cannot be given new variables, so it gets a link that follows each login's SSH agent.
 * It reaches the link through this process's directory, which no other account can put its own in place of.
 */
export class SocketLinks {
  private readonly link: string;
  private target: string | undefined;

  constructor(
    private readonly runtime: Runtime,
    name: string,
  ) {
    this.link = `${name}.agent`;
  }

  /** For the window's program. */
  get variables(): Environment {
    const folder = isInspectable() ? `/proc/${process.pid}/cwd` : this.runtime.path;
    return { SSH_AUTH_SOCK: `${folder}/${this.link}` };
  }

  /** `env` is that of the terminal where the window is being shown. */
  follow({ SSH_AUTH_SOCK }: Environment): void {
    const isOwnLink =
      /^\/proc\/\d+\/cwd\//.test(SSH_AUTH_SOCK ?? '') || SSH_AUTH_SOCK?.startsWith(this.runtime.path);
    if (SSH_AUTH_SOCK && !(isOwnLink && SSH_AUTH_SOCK.endsWith('.agent'))) this.target = SSH_AUTH_SOCK;
    this.mend();
  }

  mend(): void {
    const relink = (folder: Folder): void => {
      const { target } = this;
      process.chdir(folder.path);
      if (target === undefined) return folder.remove(this.link);
      const path = folder.file(this.link);
      if (ifPresent(() => readlinkSync(path)) !== target)
        replaceFile(path, (draft) => symlinkSync(target, draft));
    };
    attempt('link to the SSH agent', () => this.runtime.within(relink));
  }

  remove(folder: Folder): void {
    folder.remove(this.link);
  }
}
