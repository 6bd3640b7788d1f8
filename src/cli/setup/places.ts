/** Where `setup` writes its code, which start-up files need its line, and what that line is. */

import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import { xdgBase } from '../../config/file';
import { attempt, ifPresent, logged } from '../../system/attempt';
import { type Environment } from '../../system/proc';
import { findProgram, output } from '../../system/spawn';
import { type Shell, SHELLS, type Target } from '../shell-code';

const DEFAULT_DATA = '.local/share';

export class Places {
  private readonly data: string;
  /** The data folder relative to HOME, if it lies there and needs no quoting. */
  private readonly dataUnderHome: string | undefined;

  constructor(
    private readonly home: string,
    private readonly env: Environment,
  ) {
    this.data = xdgBase(env, 'XDG_DATA_HOME', DEFAULT_DATA);
    const path = relative(home, this.data);
    this.dataUnderHome = /^[\w./ -]+$/.test(path) && !path.startsWith('..') ? path : undefined;
  }

  codeFile(target: Target): string {
    return join(this.data, 'ftoggle', `init.${target}`);
  }

  /**
   * The file that the start-up line sources. The line cannot use XDG_DATA_HOME, which is often set further
   * down. If the data folder is outside HOME, this file is a link in the default data folder.
   */
  fileInLine(target: Target): string {
    return join(this.home, this.pathFromHome(target));
  }

  /**
   * The start-up line. It does nothing in a script, under `sh` or scp, in a desktop's login, or where ftoggle
   * is not set up.
   */
  line(target: Target): string {
    const file = `"$HOME/${this.pathFromHome(target)}"`;
    switch (target) {
      case 'bash':
        return `case $-:$0 in *i*:*bash) [ ! -r ${file} ] || . ${file} ;; esac`;
      case 'zsh':
        return `[[ ! -o interactive || ! -r ${file} ]] || . ${file}`;
      case 'fish':
        return `if status is-interactive; and test -r ${file}; source ${file}; end`;
      case 'tmux':
        return `source-file -q ${file}`;
    }
  }

  /** The files that get the line: those read first, so all that follows runs once, in the wrapped shell. */
  async startupFiles(target: Target): Promise<string[]> {
    const existing = (paths: string[]): string | undefined => paths.find((path) => existsSync(path));
    switch (target) {
      case 'bash':
        return [this.inHome('.bashrc'), existing(this.loginFiles) ?? this.inHome('.profile')];
      case 'zsh':
        return this.zshenvFiles();
      case 'fish':
        // Snippets come before config.fish, in the order of their names.
        return [join(this.configHome, 'fish/conf.d/+ftoggle.fish')];
      case 'tmux':
        return [existing(this.tmuxFiles) ?? this.inHome('.tmux.conf')];
    }
  }

  /** Every file that may hold an `init` line or setup's line, even one chosen when other files existed. */
  async possibleFiles(target: Target): Promise<string[]> {
    const others = {
      bash: this.loginFiles,
      zsh: [this.inHome('.zshenv'), join(this.env.ZDOTDIR || this.home, '.zshrc')],
      fish: [join(this.configHome, 'fish/config.fish')],
      tmux: this.tmuxFiles,
    }[target];
    return [...new Set([...(await this.startupFiles(target)), ...others])];
  }

  /** The shells that `shell`'s start-up files `exec`, as people do who cannot change their login shell. */
  async shellsStartedBy(shell: Shell): Promise<Shell[]> {
    const texts = (await this.possibleFiles(shell)).map((path) =>
      attempt('read a start-up file', () => readFileSync(path, 'latin1'), ['ENOENT']),
    );
    return SHELLS.filter((other) =>
      new RegExp(`^[^#\\n]*\\bexec +(-l +)?(\\S*/)?${other}\\b`, 'm').test(texts.join('\n')),
    );
  }

  get hasTmuxConfig(): boolean {
    return this.tmuxFiles.some((path) => existsSync(path));
  }

  /** The path with `~` for HOME, for messages. */
  short(path: string): string {
    return path.startsWith(`${this.home}/`) ? `~${path.slice(this.home.length)}` : path;
  }

  private pathFromHome(target: Target): string {
    return `${this.dataUnderHome ?? DEFAULT_DATA}/ftoggle/init.${target}`;
  }

  private inHome(name: string): string {
    return join(this.home, name);
  }

  private get configHome(): string {
    return xdgBase(this.env, 'XDG_CONFIG_HOME', '.config');
  }

  /** bash's login files, of which it reads only the first that exists. */
  private get loginFiles(): string[] {
    return ['.bash_profile', '.bash_login', '.profile'].map((name) => this.inHome(name));
  }

  private get tmuxFiles(): string[] {
    return [
      this.inHome('.tmux.conf'),
      join(this.configHome, 'tmux/tmux.conf'),
      this.inHome('.config/tmux/tmux.conf'),
    ];
  }

  /** ZDOTDIR may come from the session, from the system's zshenv, or from ~/.zshenv, which is then read first. */
  private async zshenvFiles(): Promise<string[]> {
    const zsh = findProgram('zsh', this.env);
    // -f reads the system's zshenv alone.
    const asked =
      zsh && output([zsh, '-fc', 'print -rn -- $ZDOTDIR'], { env: this.env }).catch(logged('ask zsh'));
    const folder = (await asked) || this.env.ZDOTDIR;
    const own = this.inHome('.zshenv');
    if (!folder || !isAbsolute(folder)) return [own];
    const movesIt = ifPresent(() => readFileSync(own, 'latin1'))?.includes('ZDOTDIR');
    return [...new Set([...(movesIt ? [own] : []), join(folder, '.zshenv')])];
  }
}
