/** What the window runs, where, and in what environment. */

import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { version } from '../../../package.json';
import { type Settings } from '../../config/settings';
import { TERM } from '../../emulator/queries';
import { describe, quoted, UserError } from '../../errors';
import { Variable } from '../../protocol/addresses';
import { type Caller, type Open } from '../../protocol/messages';
import { ifPresent } from '../../system/attempt';
import { bytesFromText } from '../../system/bytes';
import { type Launch } from '../../system/launch';
import { limitsGivenTo, limitsOf } from '../../system/limits';
import { type Environment, identityOf, processInfo, umaskOf } from '../../system/proc';
import { findProgram, requireProgram } from '../../system/spawn';

/** Variables that describe the outer terminal or the line being typed there, and would mislead a program about this one. */
const OUTER_TERMINAL = new RegExp(
  '^(TMUX|TMUX_PANE|STY|WINDOW|WINDOWID|TERMCAP|COLUMNS|LINES|GPG_TTY|INSIDE_EMACS|TERMINAL_EMULATOR|' +
    'TERM_(SESSION_ID|FEATURES)|LC_TERMINAL.*|VTE_VERSION|XTERM_.*|WT_(SESSION|PROFILE_ID)|ZELLIJ(_.*)?|' +
    'READLINE_(LINE|POINT|MARK|ARGUMENT)|TTY|MLTERM|TERMINOLOGY|ConEmu.*|WARP_.*|VSCODE_INJECTION|' +
    `(KITTY|WEZTERM|ITERM|ALACRITTY|KONSOLE|GHOSTTY|GNOME_TERMINAL|TERMINATOR|TILIX)_.*|${Variable.TmuxClient}|${Variable.Keys}|` +
    `${Variable.Variables}|${Variable.Pty}|${Variable.Environment}|${Variable.Arguments}|` +
    `${Variable.Restarted}|${Variable.Unwrapped})$`,
);

/** Variables that match OUTER_TERMINAL but are the user's own settings, and so are kept. */
const USER_SETTING = /_CONFIG_(FILE|DIR|DIRECTORY)$/;

function checkedDirectory(path: string): string {
  const bytes = bytesFromText(path);
  if (!statSync(bytes).isDirectory()) throw new UserError('it is not a directory');
  accessSync(bytes, constants.X_OK);
  return path;
}

function directory({ caller, options }: Pick<Open, 'caller' | 'options'>): string {
  if (options.cwd === undefined) {
    // The caller's directory may have been deleted, so fall back to HOME and then the root.
    return (
      [caller.cwd, caller.env.HOME].find((path) => path && ifPresent(() => checkedDirectory(path))) ?? '/'
    );
  }
  const path = resolve(caller.cwd, options.cwd);
  try {
    return checkedDirectory(path);
  } catch (error) {
    throw new UserError(`cannot start in ${quoted(path)}: ${describe(error)}`);
  }
}

/** Where the program starts. The caller's `PWD` is preferred, because it keeps the symlinks in the path. */
export function startingPlace(request: Pick<Open, 'caller' | 'options'>): { cwd: string; PWD: string } {
  const { caller, options } = request;
  const { PWD = '' } = caller.env;
  // A run is its own caller. Its command must stay in that directory, even where no path leads to it.
  if (caller.pid === process.pid && options.cwd === undefined) return { cwd: '', PWD: PWD || caller.cwd };
  const cwd = directory(request);
  return { cwd, PWD: identityOf(PWD) === identityOf(cwd) ? PWD : cwd };
}

export interface Plan {
  readonly launch: Launch;
  readonly isShell: boolean;
  readonly warning: string | undefined;
}

/** The limits and umask that a command typed by the caller would get. */
function limitsFor({ pid, shell }: Caller): Pick<Launch, 'limits' | 'umask'> {
  const limits = shell === undefined ? limitsGivenTo(pid, processInfo(pid)?.parent ?? pid) : limitsOf(shell);
  return { limits, umask: umaskOf(shell ?? pid) };
}

/** `inherited` is the caller's environment with ftoggle's own variables. Throws a UserError if it could not start. */
export function planLaunch(request: Open, settings: Settings, inherited: Environment): Plan {
  const { caller, options } = request;
  const { cwd, PWD } = startingPlace(request);
  const env: Environment = {
    ...Object.fromEntries(
      Object.entries(inherited).filter(([key]) => !OUTER_TERMINAL.test(key) || USER_SETTING.test(key)),
    ),
    TERM,
    COLORTERM: 'truecolor',
    TERM_PROGRAM: 'ftoggle',
    TERM_PROGRAM_VERSION: version,
    PWD,
  };
  const searchFrom = cwd || caller.cwd;
  const isShell = options.command.length === 0;
  const [configured] = settings.general.shell;
  const isMissing = isShell && configured !== undefined && !findProgram(configured, env, searchFrom);
  const wanted = isShell ? settings.general.shell : options.command;
  const [file = caller.env.SHELL || '/bin/sh', ...args] = isMissing ? [] : wanted;
  requireProgram(isShell ? 'shell' : 'command', file, env, searchFrom);
  const warning = isMissing
    ? `config.toml: shell: ${quoted(configured)} was not found; using ${quoted(file)}`
    : undefined;
  const command = [file, ...args] as const;
  return { launch: { command, cwd, env, ...limitsFor(caller) }, isShell, warning };
}
