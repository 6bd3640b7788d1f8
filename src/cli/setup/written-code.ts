/** The code that `setup` writes: what `init` prints, made to run first in a start-up file and to renew itself. */

import { existsSync, mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command } from 'commander';
import { configPath, loadConfig } from '../../config/file';
import { DEFAULT_NAME } from '../../constants';
import { UserError } from '../../errors';
import { NO_OPTIONS } from '../../protocol/no-options';
import { replaceFile, writeAtomically } from '../../system/files';
import { type Environment } from '../../system/proc';
import { fishQuote, shellQuote, tmuxQuote } from '../../system/quote';
import { selfCommand, selfFile } from '../../system/self';
import { tmuxBinding } from '../../tmux/popup';
import { type Hotkey, type Sections, type Shell, shellSections, type Target } from '../shell-code';
import { type Places } from './places';

export interface Choices {
  readonly key: string | undefined;
  readonly wrap: boolean;
}

const HEADING = "# Written by 'ftoggle setup', and written again after an upgrade or a change of settings.";
/** Variables whose values at set-up are saved, because an rc file often sets them only after setup's line. */
const REMEMBERED_VARIABLES = ['XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'FTOGGLE_RUNTIME_DIR', 'INPUTRC'];

/** A renewal comes before the first prompt, so it must not hang. */
const TIME_LIMIT = 'timeout 5';

/** How a written file tells that it is out of date, and has itself written again. */
interface Renewal {
  readonly file: string;
  /** An `sh` condition that is true when the file is out of date. */
  readonly isStale: string;
  readonly arguments: readonly string[];
}

/** Folders are watched too: their time changes when a file is removed, or replaced by an older one. */
function staleness(file: string, env: Environment): string {
  const watched = [selfFile(), configPath(env)].flatMap((path) => [path, dirname(path)]);
  const newer = watched.map((path) => `[ ${shellQuote(path)} -nt ${shellQuote(file)} ]`);
  const needed = new Set([...selfCommand(), dirname(configPath(env))].filter((path) => existsSync(path)));
  return [...newer, ...[...needed].map((path) => `[ ! -e ${shellQuote(path)} ]`)].join(' || ');
}

/** `__ftoggle_renewed` stops a file that stays stale, as under a wrong clock, from sourcing itself again. */
function renewalCode(shell: Shell, { file, isStale, arguments: args }: Renewal): string {
  if (shell === 'fish') {
    return `function __ftoggle_renew
    /bin/sh -c ${fishQuote(isStale)}; and set -l ftoggle (__ftoggle_own_command)
    and ${TIME_LIMIT} $ftoggle ${args.map(fishQuote).join(' ')} </dev/null >/dev/null 2>&1
end
if not set -q __ftoggle_renewed; and __ftoggle_renew
    set -g __ftoggle_renewed 1
    source ${fishQuote(file)}
    exit
end`;
  }
  return `__ftoggle_renew() {
  { ${isStale}; } && (__ftoggle_prepare; exec ${TIME_LIMIT} "\${__ftoggle_command[@]}" ${args.map(shellQuote).join(' ')}) </dev/null >/dev/null 2>&1
}
if [[ -z \${__ftoggle_renewed-} ]] && __ftoggle_renew 2>/dev/null; then
  __ftoggle_renewed=1
  . ${shellQuote(file)}
  return
fi`;
}

/**
 * Binding a key starts the line editor, which reads variables that the rc file may yet set. So zsh binds at
 * the first prompt, and bash is given the INPUTRC from set-up.
 */
function editorCode(shell: Shell, { bindings, completions }: Sections, env: Environment): string {
  if (shell === 'fish') return `${completions}\n${bindings}`;
  if (shell === 'zsh')
    return `__ftoggle_at_prompt() {\n${completions}\n${bindings}\n}\nsched +0 __ftoggle_at_prompt`;
  const inputrc = env.INPUTRC ? `local INPUTRC=\${INPUTRC-${shellQuote(env.INPUTRC)}}\n` : '';
  return `${completions}\n__ftoggle_bind_keys() {\n${inputrc}${bindings}\n}\n__ftoggle_bind_keys`;
}

function codeForShell(
  shell: Shell,
  hotkey: Hotkey,
  renewal: Renewal,
  program: Command,
  env: Environment,
): string {
  const sections = shellSections(shell, hotkey, program);
  const { functions, widgets, wrapping } = sections;
  return [
    HEADING,
    functions,
    renewalCode(shell, renewal),
    wrapping,
    widgets,
    editorCode(shell, sections, env),
    '',
  ].join('\n');
}

/** tmux has read all of a file before it runs any, so the new one is read in a second step. */
function codeForTmux({ keys, variables }: Hotkey, { file, isStale, arguments: args }: Renewal): string {
  if (keys.length === 0) throw new UserError('keys.toggle is "none" in the settings, so --key is needed');
  const renew = ['env', '-u', 'NODE_OPTIONS', ...variables, ...selfCommand(), ...args]
    .map(shellQuote)
    .join(' ');
  const renewed = `{ ${isStale}; } && ${TIME_LIMIT} ${renew} >/dev/null 2>&1 && ! { ${isStale}; }`;
  const bindings = keys.map((key) => tmuxBinding(DEFAULT_NAME, key, [])).join('');
  // if-shell expands formats and source-file expands glob patterns, so escape both.
  const [condition, pattern] = [renewed.replaceAll('#', '##'), file.replace(/[*?[\\]/g, '\\$&')];
  return `${HEADING}\nif-shell ${tmuxQuote(condition)} {\nsource-file ${tmuxQuote(pattern)}\n} {\n${bindings}}\n`;
}

export function writtenCode(
  target: Target,
  { key, wrap }: Choices,
  places: Places,
  program: Command,
): string {
  const env = process.env as Environment;
  const file = places.codeFile(target);
  const flags = [...(key ? [`--key=${key}`] : []), ...(wrap ? [] : ['--no-wrap'])];
  const renewal = { file, isStale: staleness(file, env), arguments: ['setup', '--renew', target, ...flags] };
  const hotkey: Hotkey = {
    binding: { name: DEFAULT_NAME, key, options: NO_OPTIONS },
    keys: key ? [key] : loadConfig(env).settings.keys.toggle,
    arguments: [],
    variables: REMEMBERED_VARIABLES.filter((name) => env[name]).map((name) => `${name}=${env[name]}`),
    wrap,
  };
  return target === 'tmux'
    ? codeForTmux(hotkey, renewal)
    : codeForShell(target, hotkey, renewal, program, env);
}

export function writeCode(target: Target, code: string, places: Places): void {
  const [file, link] = [places.codeFile(target), places.fileInLine(target)];
  mkdirSync(dirname(file), { recursive: true });
  writeAtomically(file, code);
  // Date the file from before the settings were read, so that no later change of them can look older.
  const started = new Date(Date.now() - process.uptime() * 1000);
  utimesSync(file, started, started);
  if (link === file) return;
  mkdirSync(dirname(link), { recursive: true });
  replaceFile(link, (draft) => symlinkSync(file, draft));
}
