/** What differs between the things that `setup` serves. A new shell needs an entry here, its name, and a file in shell/. */

import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import elvishSource from '../../../shell/ftoggle.elvish';
import kshSource from '../../../shell/ftoggle.ksh';
import mkshSource from '../../../shell/ftoggle.mksh';
import nuSource from '../../../shell/ftoggle.nu';
import tcshSource from '../../../shell/ftoggle.tcsh';
import xonshSource from '../../../shell/ftoggle.xonsh';
import { logged } from '../../system/attempt';
import { type Environment, identityOf } from '../../system/proc';
import { findProgram, output } from '../../system/spawn';
import { type InitShell, type Target } from '../shell-names';

export interface User {
  readonly home: string;
  readonly config: string;
  readonly env: Environment;
}

export interface Entry {
  /** The files that get the line: those read first, so all that follows runs once, in the wrapped shell. */
  files(user: User): string[] | Promise<string[]>;
  /** The user's other start-up files, where a line may have been put or moved. */
  otherFiles?(user: User): string[];
  /**
   * The line that reads `code`, a path from HOME that needs no escapes, for the start-up `file`, with `~` for HOME.
   * It does nothing in a script, in another shell that reads the same file, or where ftoggle is not set up.
   */
  line(code: string, file: string): string;
  /** The line that an earlier release wrote. */
  earlierLine?(code: string): string;
  /** A command that does nothing. */
  readonly nothing: string;
  /** A condition that is false in the window. */
  readonly outsideWindow?: string;
  /** An older one could not parse the line. */
  readonly oldestVersion?: readonly [major: number, minor: number];
}

const under = (folder: string, ...names: string[]): string[] => names.map((name) => join(folder, name));

/** Where a program reads only the first of `paths` that exists. */
const firstOf = (paths: string[], otherwise: string): string => paths.find(existsSync) ?? otherwise;

const POSIX = { nothing: ':', outsideWindow: '[ -z "$FTOGGLE_WINDOW" ]' };

const read = (code: string): string => `[ ! -r "$HOME/${code}" ] || . "$HOME/${code}"`;

/** The code may read the rest of `file` itself, to act after it. It then empties the variable. */
const readAround = (code: string, file: string): string =>
  `[ ! -r "$HOME/${code}" ] || { __ftoggle_from=$LINENO:${file}; . "$HOME/${code}"; if [ -z "$__ftoggle_from" ]; then return; fi; }`;

const bashLoginFiles = (home: string): string[] => under(home, '.bash_profile', '.bash_login', '.profile');

const ZSH_FILES = ['.zshenv', '.zprofile', '.zshrc', '.zlogin'];

/** ZDOTDIR may come from the session or the system's zshenv. Or a file in HOME sets it, and ~/.zshenv comes first. */
async function zshenvFiles({ home, env }: User): Promise<string[]> {
  const zsh = findProgram('zsh', env);
  // -f reads the system's zshenv alone.
  const asked = zsh && output([zsh, '-fc', 'print -rn -- $ZDOTDIR'], { env }).catch(logged('ask zsh'));
  const folder = (await asked) || env.ZDOTDIR;
  const own = join(home, '.zshenv');
  if (!folder || !isAbsolute(folder)) return [own];
  const isHomeRead = under(home, ...ZSH_FILES).some(existsSync);
  return [...(isHomeRead ? [own] : []), join(folder, '.zshenv')];
}

/** The file that ENV names. A shell expands that value, and only HOME is commonly in it. */
export const envFile = (env: Environment, home: string): string =>
  (env.ENV ?? '').replace(/^(~|\$HOME|\$\{HOME\})(?=\/)/, () => home);

/** A login reads ~/.profile first. That often sets ENV, which is then read in place of `rc`. */
function kshFiles({ home, env }: User, rc: string): string[] {
  const own = join(home, rc);
  const others = [join(home, '.profile'), envFile(env, home)].filter(
    (path) => path.startsWith(`${home}/`) && existsSync(path) && identityOf(path) !== identityOf(own),
  );
  return [own, ...others];
}

const elvishFiles = ({ home, config }: User): string[] => [
  join(home, '.elvish/rc.elv'),
  join(config, 'elvish/rc.elv'),
];

const xonshFiles = ({ home, config }: User): string[] => [
  join(config, 'xonsh/rc.xsh'),
  join(home, '.xonshrc'),
];

export const tmuxFiles = ({ home, config }: User): string[] => [
  join(home, '.tmux.conf'),
  join(config, 'tmux/tmux.conf'),
  join(home, '.config/tmux/tmux.conf'),
];

export const ENTRIES: Readonly<Record<Target, Entry>> = {
  bash: {
    ...POSIX,
    files: ({ home }) => [join(home, '.bashrc'), firstOf(bashLoginFiles(home), join(home, '.profile'))],
    otherFiles: ({ home }) => bashLoginFiles(home),
    line: (code) => `case $-:$0 in *i*:*bash) ${readAround(code, '$BASH_SOURCE')} ;; esac`,
    earlierLine: (code) => `case $-:$0 in *i*:*bash) ${read(code)} ;; esac`,
  },
  zsh: {
    ...POSIX,
    files: zshenvFiles,
    otherFiles: ({ home, env }) =>
      [home, env.ZDOTDIR || home].flatMap((folder) => under(folder, ...ZSH_FILES)),
    line: (code) => `[[ ! -o interactive || ! -r "$HOME/${code}" ]] || . "$HOME/${code}"`,
  },
  fish: {
    // Snippets come before config.fish, in the order of their names.
    files: ({ config }) => under(config, 'fish/conf.d/+ftoggle.fish'),
    otherFiles: ({ config }) => under(config, 'fish/config.fish'),
    line: (code) => `if status is-interactive; and test -r "$HOME/${code}"; source "$HOME/${code}"; end`,
    nothing: 'true',
    outsideWindow: 'not set -q FTOGGLE_WINDOW',
  },
  nu: {
    files: ({ config }) => under(config, 'nushell/env.nu', 'nushell/autoload/ftoggle.nu'),
    otherFiles: ({ config }) => under(config, 'nushell/config.nu', 'nushell/login.nu'),
    line: (code) => `source (if ('~/${code}' | path exists) { '~/${code}' } else { null })`,
    nothing: 'null',
    outsideWindow: '$env.FTOGGLE_WINDOW? == null',
    oldestVersion: [0, 103],
  },
  xonsh: {
    files: (user) => [firstOf(xonshFiles(user), join(user.home, '.xonshrc'))],
    otherFiles: xonshFiles,
    line: (code) => `if $XONSH_INTERACTIVE and p'~/${code}'.exists(): execx(p'~/${code}'.read_text())`,
    nothing: 'pass',
    outsideWindow: "'FTOGGLE_WINDOW' not in ${...}",
  },
  elvish: {
    files: (user) => [firstOf(elvishFiles(user), join(user.config, 'elvish/rc.elv'))],
    otherFiles: elvishFiles,
    // A shell that is in use can read rc.elv again only by `eval`, whose source is no file.
    line: (code) => `if (and (src)[is-file] ?(nop <~/'${code}')) { eval (slurp <~/'${code}') }`,
    nothing: 'nop',
    outsideWindow: '(not (has-env FTOGGLE_WINDOW))',
  },
  tcsh: {
    files: ({ home }) => [firstOf(under(home, '.tcshrc', '.cshrc'), join(home, '.tcshrc'))],
    otherFiles: ({ home }) => under(home, '.tcshrc', '.cshrc', '.login'),
    line: (code) => `if ( $?tcsh && $?prompt ) if ( -r "$HOME/${code}" ) source "$HOME/${code}"`,
    nothing: ':',
    outsideWindow: '( ! $?FTOGGLE_WINDOW )',
  },
  ksh: {
    ...POSIX,
    files: (user) => kshFiles(user, '.kshrc'),
    line: (code) => `case $-:\${KSH_VERSION-} in *i*:Version*) ${read(code)} ;; esac`,
  },
  mksh: {
    ...POSIX,
    files: (user) => kshFiles(user, '.mkshrc'),
    line(code, file) {
      const isRcFile = /^~\/[\w./ -]+$/.test(file) && file !== '~/.profile';
      const command = isRcFile ? readAround(code, `"$HOME${file.slice(1)}"`) : read(code);
      return `case $-:\${KSH_VERSION-} in *i*:*MIRBSD*) ${command} ;; esac`;
    },
  },
  tmux: {
    files: (user) => [firstOf(tmuxFiles(user), join(user.home, '.tmux.conf'))],
    otherFiles: tmuxFiles,
    line: (code) => `source-file -q "$HOME/${code}"`,
    nothing: 'source-file -q /dev/null',
  },
};

/** The whole code of each shell that has no `init` output. @CODE@ and @SUPERVISOR@ stand for paths from HOME. */
export const SOURCES: Readonly<Record<Exclude<Target, InitShell | 'tmux'>, string>> = {
  nu: nuSource,
  xonsh: xonshSource,
  elvish: elvishSource,
  tcsh: tcshSource,
  ksh: kshSource,
  mksh: mkshSource,
};
