/** What `ftoggle setup` does for each of its flags. */

import { isAbsolute } from 'node:path';
import { type Command } from 'commander';
import { ownEnvironment } from '../../client/caller';
import { loadConfig } from '../../config/file';
import { findChoice } from '../../config/values';
import { closest, quoted, UserError } from '../../errors';
import { keyLabel } from '../../input/key-names';
import { otherOwnerOf, runAgainAs } from '../../system/owner';
import { print } from '../../system/print';
import { type Environment } from '../../system/proc';
import { requirePtys } from '../../system/pty';
import { findProgram } from '../../system/spawn';
import { INIT_SHELLS, isInitShell, type Target, TARGETS } from '../shell-names';
import { Places } from './places';
import { shellsStartedBy } from './remarks';
import { Setup } from './setup';
import { peek } from './startup-file';
import { UserShells } from './user-shells';
import { type Choices, WRITABLE_BY_OTHERS } from './written-code';

export interface SetupRequest extends Choices {
  /** The shells as the user named them. */
  readonly words: readonly string[];
  readonly action: 'install' | 'undo' | 'renew';
  readonly isDryRun: boolean;
}

const FOR_OTHER_SHELLS =
  `setup knows ${TARGETS.join(', ')}. In any other shell the ftoggle command works, ` +
  "and so does the key once you run 'ftoggle wrap', or have your terminal run it";

const FOLDER_VARIABLES = ['HOME', 'XDG_CONFIG_HOME', 'XDG_DATA_HOME', 'ZDOTDIR'];

function parseTarget(word: string, env: Environment): Target {
  const name = word.replace(/^nushell$/i, 'nu');
  const target = findChoice(name, TARGETS);
  if (target) return target;
  const meant = findProgram(word, env) ? undefined : closest(word, TARGETS);
  const advice = meant ? `did you mean '${meant}'?` : FOR_OTHER_SHELLS;
  throw new UserError(`${quoted(word)} is not a shell that ftoggle knows; ${advice}`);
}

async function defaultTargets(shells: UserShells, places: Places, env: Environment): Promise<Target[]> {
  if (shells.inUse.length === 0)
    throw new UserError(
      `SHELL is ${quoted(env.SHELL ?? '')}, which ftoggle cannot set up; ${FOR_OTHER_SHELLS}`,
    );
  for (const name of shells.unknown) print(`${quoted(name)} cannot be set up; ${FOR_OTHER_SHELLS}\n`);
  const files = await Promise.all(shells.inUse.map((shell) => places.possibleFiles(shell)));
  const started = shellsStartedBy(files.flat().map(peek).join('\n'));
  return [...new Set([...shells.inUse, ...started]), ...(places.hasTmuxConfig ? (['tmux'] as const) : [])];
}

function requireKeyWithoutWrapper(targets: readonly Target[]): void {
  const shell = targets.find((target) => target !== 'tmux' && !isInitShell(target));
  if (shell)
    throw new UserError(`in ${shell} the key needs the wrapper; --no-wrap is for ${INIT_SHELLS.join(', ')}`);
}

function nextSteps(targets: readonly Target[], key: string | undefined, places: Places): string {
  const [toggle] = key ? [key] : loadConfig(process.env).settings.keys.toggle;
  const press = toggle ? `, and press ${keyLabel(toggle)}` : '';
  const forShells = targets.some((target) => target !== 'tmux') ? `Open a new terminal${press}.\n` : '';
  const forTmux = `If tmux is running, run: tmux source-file ${places.short(places.code('tmux').inHome)}\n`;
  return forShells + (targets.includes('tmux') ? forTmux : '');
}

/** Node puts U+FFFD in place of bytes that are not UTF-8, so files would be made in another folder. */
function requireUtf8Folders(env: Environment): void {
  const exact = ownEnvironment();
  const damaged = FOLDER_VARIABLES.find((name) => env[name] !== exact[name]);
  if (damaged) throw new UserError(`${damaged} holds bytes that are not UTF-8, so setup cannot use it`);
}

/** Every new shell runs what is written from here on, so no one else may change it. */
function tightenUmask(): void {
  const given = process.umask(WRITABLE_BY_OTHERS);
  process.umask(given | WRITABLE_BY_OTHERS);
}

export async function runSetup(request: SetupRequest, program: Command): Promise<void> {
  const { action, isDryRun } = request;
  const env = process.env as Environment;
  if (!env.HOME || !isAbsolute(env.HOME))
    throw new UserError('HOME is not set to a folder, so there is nothing to set up');
  if (action === 'install') requireUtf8Folders(env);
  const named = [...new Set(request.words.map((word) => parseTarget(word, env)))];
  const home = env.HOME.replace(/(?<=.)\/+$/, '');
  // Undoing makes no file, and may have to remove one that an earlier release left as root's.
  const owner = action === 'undo' ? undefined : otherOwnerOf(home);
  if (owner) {
    process.exitCode = runAgainAs(owner);
    return;
  }
  const places = new Places(home, env);
  const shells = new UserShells(env);
  // Where the addon cannot load, the key would do nothing. Undoing must work there all the same.
  if (action === 'install') requirePtys();
  tightenUmask();
  const setup = new Setup(places, shells, isDryRun);
  if (action === 'renew') {
    for (const target of named) await setup.renew(target, request, program);
    // The code is new even if a line could not be changed, and the shell that waits must read it.
    return;
  }
  if (action === 'undo') {
    for (const target of named.length > 0 ? named : TARGETS) await setup.undo(target);
    if (setup.changes + setup.failures === 0) print('Nothing is set up.\n');
  } else {
    const targets = named.length > 0 ? named : await defaultTargets(shells, places, env);
    if (!request.wrap) requireKeyWithoutWrapper(targets);
    for (const target of targets) await setup.install(target, request, program);
    if (setup.changes + setup.failures === 0) print('It is set up already.\n');
    else if (setup.failures === 0 && !isDryRun) print(nextSteps(targets, request.key, places));
  }
  if (setup.failures > 0) process.exitCode = 1;
}
