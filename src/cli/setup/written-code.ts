/** The code that `setup` writes, which runs first in a start-up file and renews itself. */

import { chmodSync, existsSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command } from 'commander';
import readRestSource from '../../../shell/read-rest.bash';
import { configPath, loadConfig } from '../../config/file';
import { DEFAULT_NAME } from '../../constants';
import { UserError } from '../../errors';
import { NO_OPTIONS } from '../../protocol/no-options';
import { makeFolder, replaceFile, writeAtomically } from '../../system/files';
import { type Environment } from '../../system/proc';
import { fishQuote, shellQuote, tmuxQuote } from '../../system/quote';
import { selfCommand, selfFile } from '../../system/self';
import { tmuxBinding } from '../../tmux/popup';
import { type Sections, shellSections } from '../shell-code';
import { type InitShell, isInitShell, type Target } from '../shell-names';
import { type Renewal, supervisorCode } from '../supervisor-code';
import { type Places, type WrittenFile } from './places';
import { SOURCES } from './targets';

export interface Choices {
  readonly key: string | undefined;
  readonly wrap: boolean;
}

export interface Written {
  readonly file: WrittenFile;
  readonly text: string;
}

export const WRITABLE_BY_OTHERS = 0o022;
const HEADING = "# Written by 'ftoggle setup', and written again after an upgrade or a change of settings.";
/** Variables whose values at set-up are saved, because an rc file often sets them only after setup's line. */
const REMEMBERED_VARIABLES = ['XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'FTOGGLE_RUNTIME_DIR'];

/** bash's code reads the rest of the start-up file, whose line comes back here. A renewal is only one file deep. */
const BASH_GUARD = '[[ ${BASH_SOURCE[*]:2} != */ftoggle/init.bash* ]] || return 0';

/** Folders are watched too: their time changes when a file is removed, or replaced by an older one. */
function staleness(file: string, env: Environment): string {
  const watched = [selfFile(), configPath(env)].flatMap((path) => [path, dirname(path)]);
  const newer = watched.map((path) => `[ ${shellQuote(path)} -nt ${shellQuote(file)} ]`);
  const needed = new Set([...selfCommand(), dirname(configPath(env))].filter((path) => existsSync(path)));
  return [...newer, ...[...needed].map((path) => `[ ! -e ${shellQuote(path)} ]`)].join(' || ');
}

/** `__ftoggle_renewed` stops a file that stays stale, as under a wrong clock, from sourcing itself again. */
function renewalCode(shell: InitShell, file: string, { isStale }: Renewal): string {
  if (shell === 'fish') {
    return `function __ftoggle_renew
    $__ftoggle_supervisor renew 2>/dev/null
end
if not set -q __ftoggle_renewed; and __ftoggle_renew
    set -g __ftoggle_renewed 1
    source ${fishQuote(file)}
    exit
end`;
  }
  // These two can tell by themselves, which saves each new shell a process.
  return `__ftoggle_renew() { { ${isStale}; } && "\${__ftoggle_supervisor[@]}" renew; } 2>/dev/null
if [[ -z \${__ftoggle_renewed-} ]] && __ftoggle_renew; then
  __ftoggle_renewed=1
  . ${shellQuote(file)}
  return
fi`;
}

/** Binding a key starts the line editor, which reads settings that the rc files may yet make. So that waits for them. */
function editorCode(shell: InitShell, { bindings, completions, hooks }: Sections): string[] {
  if (shell === 'fish') return [completions, bindings, hooks];
  if (shell === 'zsh')
    return [`__ftoggle_at_prompt() {\n${completions}\n${bindings}\n}`, 'sched +0 __ftoggle_at_prompt', hooks];
  return [completions, bindings, readRestSource];
}

function codeForShell(shell: InitShell, sections: Sections, renewing: string): string {
  const { supervision, wrapping, functions, widgets } = sections;
  const guard = shell === 'bash' ? [BASH_GUARD] : [];
  return [...guard, supervision, renewing, wrapping, functions, widgets, ...editorCode(shell, sections)].join(
    '\n',
  );
}

/** tmux has read all of a file before it runs any, so the new one is read in a second step. */
function codeForTmux(
  keys: readonly string[],
  variables: readonly string[],
  renewal: Renewal,
  file: string,
): string {
  if (keys.length === 0) throw new UserError('keys.toggle is "none" in the settings, so --key is needed');
  const { isStale } = renewal;
  // tmux waits for this, so it must not hang.
  const renew = [
    'timeout',
    '5',
    'env',
    '-u',
    'NODE_OPTIONS',
    ...variables,
    ...selfCommand(),
    ...renewal.arguments,
  ];
  const renewed = `{ ${isStale}; } && ${renew.map(shellQuote).join(' ')} >/dev/null 2>&1 && ! { ${isStale}; }`;
  const bindings = keys.map((key) => tmuxBinding(DEFAULT_NAME, key, [])).join('');
  // if-shell expands formats and source-file expands glob patterns, so escape both.
  const [condition, pattern] = [renewed.replaceAll('#', '##'), file.replace(/[*?[\\]/g, '\\$&')];
  return `if-shell ${tmuxQuote(condition)} {\nsource-file ${tmuxQuote(pattern)}\n} {\n${bindings}}\n`;
}

/** The files for `target`, in the order to write them: the code names the supervisor, and dates them both. */
export function writtenCode(
  target: Target,
  { key, wrap }: Choices,
  places: Places,
  program: Command,
): Written[] {
  const env = process.env as Environment;
  const [code, supervisor] = [places.code(target), places.supervisor(target)];
  const flags = [...(key ? [`--key=${key}`] : []), ...(wrap ? [] : ['--no-wrap'])];
  const renewal = { isStale: staleness(code.path, env), arguments: ['setup', '--renew', target, ...flags] };
  const keys = key ? [key] : loadConfig(env).settings.keys.toggle;
  const variables = REMEMBERED_VARIABLES.filter((name) => env[name]).map((name) => `${name}=${env[name]}`);
  const binding = { name: DEFAULT_NAME, key, options: NO_OPTIONS };
  const headed = (file: WrittenFile, text: string): Written => ({ file, text: `${HEADING}\n${text}` });
  if (target === 'tmux') return [headed(code, codeForTmux(keys, variables, renewal, code.path))];
  const hotkey = { binding, keys, arguments: [], wrap, supervisor: ['/bin/sh', supervisor.path] };
  const text = isInitShell(target)
    ? codeForShell(target, shellSections(target, hotkey, program), renewalCode(target, code.path, renewal))
    : SOURCES[target].replaceAll('@CODE@', code.fromHome).replaceAll('@SUPERVISOR@', supervisor.fromHome);
  return [
    headed(supervisor, supervisorCode(binding, variables, renewal)),
    headed(code, `${text.trimEnd()}\n`),
  ];
}

/** Every new shell runs what is in this folder. An earlier release made it as the umask had it. */
function makeCodeFolder(path: string): void {
  makeFolder(path);
  const { mode } = statSync(path);
  if ((mode & WRITABLE_BY_OTHERS) !== 0) chmodSync(path, mode & ~WRITABLE_BY_OTHERS);
}

export function writeCode(files: readonly Written[]): void {
  // Date the files from before the settings were read, so that no later change of them can look older.
  const started = new Date(Date.now() - process.uptime() * 1000);
  for (const { file, text } of files) {
    makeCodeFolder(dirname(file.path));
    writeAtomically(file.path, text);
    utimesSync(file.path, started, started);
    if (file.inHome === file.path) continue;
    makeCodeFolder(dirname(file.inHome));
    replaceFile(file.inHome, (draft) => symlinkSync(file.path, draft));
  }
}
