/** Where `setup` writes its code, and which of this user's files get its line. */

import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { xdgBase } from '../../config/file';
import { type Environment } from '../../system/proc';
import { type Target } from '../shell-names';
import { hasMarkedCommand } from './marked-line';
import { peek } from './startup-file';
import { ENTRIES, tmuxFiles, type User } from './targets';

const DEFAULT_DATA = '.local/share';

/** A file that setup writes. */
export interface WrittenFile {
  readonly path: string;
  /**
   * How start-up code names it. The line cannot use XDG_DATA_HOME, which is often set further down. So if the
   * data folder is outside HOME, this leads to a link in the default one.
   */
  readonly fromHome: string;
  readonly inHome: string;
}

export class Places {
  private readonly user: User;
  private readonly data: string;
  /** The data folder relative to HOME, if it lies there and needs no escapes. Otherwise the default one. */
  private readonly dataFromHome: string;

  constructor(
    private readonly home: string,
    env: Environment,
  ) {
    this.user = { home, config: xdgBase(env, 'XDG_CONFIG_HOME', '.config'), env };
    this.data = xdgBase(env, 'XDG_DATA_HOME', DEFAULT_DATA);
    const path = relative(home, this.data);
    this.dataFromHome = /^[\w./ -]+$/.test(path) && !path.startsWith('..') ? path : DEFAULT_DATA;
  }

  /** What the start-up line reads. */
  code(target: Target): WrittenFile {
    return this.written(`init.${target}`);
  }

  /** Each shell has its own, since it holds that shell's `--key`. */
  supervisor(target: Target): WrittenFile {
    return this.written(`supervise-${target}.sh`);
  }

  async startupFiles(target: Target): Promise<string[]> {
    return [...new Set(await ENTRIES[target].files(this.user))];
  }

  /** Every file that may hold an `init` line or setup's line, even one chosen when other files existed. */
  async possibleFiles(target: Target): Promise<string[]> {
    const others = ENTRIES[target].otherFiles?.(this.user) ?? [];
    return [...new Set([...(await this.startupFiles(target)), ...others])];
  }

  async filesWithEarlierLine(target: Target): Promise<string[]> {
    const line = ENTRIES[target].earlierLine?.(this.code(target).fromHome);
    return line
      ? (await this.possibleFiles(target)).filter((path) => hasMarkedCommand(peek(path), line))
      : [];
  }

  get hasTmuxConfig(): boolean {
    return tmuxFiles(this.user).some(existsSync);
  }

  /** The path with `~` for HOME, for messages. */
  short(path: string): string {
    return path.startsWith(`${this.home}/`) ? `~${path.slice(this.home.length)}` : path;
  }

  private written(name: string): WrittenFile {
    const fromHome = `${this.dataFromHome}/ftoggle/${name}`;
    return { path: join(this.data, 'ftoggle', name), fromHome, inHome: join(this.home, fromHome) };
  }
}
