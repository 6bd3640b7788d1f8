import { existsSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { Argument, type Command, Option } from 'commander';
import { loadConfig } from '../../config/file';
import { parseChoice } from '../../config/values';
import { quoted, UserError } from '../../errors';
import { keyLabel } from '../../input/key-names';
import { type Environment } from '../../system/proc';
import { addKeyOption, bindableKeyOf, flagsOf } from '../options';
import { print } from '../../system/print';
import { type Places } from '../setup/places';
import { SHELLS, type Target, TARGETS } from '../shell-code';

interface SetupFlags {
  readonly wrap: boolean;
  readonly dryRun?: true;
  readonly undo?: true;
  /** Passed by the code that setup wrote, to have that code written again and nothing else touched. */
  readonly renew?: true;
}

async function defaultTargets(shellPath: string, places: Places): Promise<Target[]> {
  const shell = SHELLS.find((each) => new RegExp(`^${each}([-.\\d]|$)`).test(basename(shellPath)));
  if (shell) {
    const shells = new Set([shell, ...(await places.shellsStartedBy(shell))]);
    return places.hasTmuxConfig ? [...shells, 'tmux'] : [...shells];
  }
  throw new UserError(
    `SHELL is ${quoted(shellPath)}, which ftoggle cannot set up; name one of: ${TARGETS.join(', ')}`,
  );
}

function nextSteps(targets: readonly Target[], key: string | undefined, places: Places): string {
  const [toggle] = key ? [key] : loadConfig(process.env).settings.keys.toggle;
  const press = toggle ? `, and press ${keyLabel(toggle)}` : '';
  const forShells = targets.some((target) => target !== 'tmux') ? `Open a new terminal${press}.\n` : '';
  const forTmux = `If tmux is running, run: tmux source-file ${places.short(places.fileInLine('tmux'))}\n`;
  return forShells + (targets.includes('tmux') ? forTmux : '');
}

async function setUp(words: string[], flags: SetupFlags, command: Command): Promise<void> {
  const env = process.env as Environment;
  if (!env.HOME || !isAbsolute(env.HOME))
    throw new UserError('HOME is not set to a folder, so there is nothing to set up');
  const named = [...new Set(words.map((word) => parseChoice(word, TARGETS, 'a shell that ftoggle knows')))];
  const choices = { key: bindableKeyOf(flagsOf(command)), wrap: flags.wrap };
  const { Places } = await import('../setup/places');
  const places = new Places(env.HOME.replace(/(?<=.)\/+$/, ''), env);
  if (flags.renew) {
    const { writeCode, writtenCode } = await import('../setup/written-code');
    // Renew only files that exist, because a shell that was opened before `--undo` still asks for renewal.
    for (const target of named.filter((each) => existsSync(places.codeFile(each))))
      writeCode(target, writtenCode(target, choices, places, command.parent!), places);
    return;
  }
  // Where the addon cannot load, the key would do nothing. Undoing must work there all the same.
  if (!flags.undo) (await import('../../system/pty')).requirePtys();
  const { Setup } = await import('../setup/setup');
  const setup = new Setup(places, flags.dryRun ?? false);
  const targets =
    named.length > 0 ? named : flags.undo ? TARGETS : await defaultTargets(env.SHELL ?? '', places);
  for (const target of targets) {
    if (flags.undo) await setup.undo(target);
    else await setup.install(target, choices, command.parent!);
  }
  if (setup.failures > 0) process.exitCode = 1;
  else if (setup.changes === 0) print(flags.undo ? 'Nothing is set up.\n' : 'It is set up already.\n');
  else if (!flags.undo && !flags.dryRun) print(nextSteps(targets, choices.key, places));
}

export function addSetup(program: Command): void {
  const targets = new Argument(
    '[shell...]',
    'what to set up (default: your shell, and tmux if it has a config file)',
  );
  // The choices serve only help and completions. parseChoice checks each word, and suggests a correction.
  targets.argChoices = [...TARGETS];
  addKeyOption(program.command('setup').description('make the key work in every new terminal'))
    .option('--no-wrap', 'bind the key at the prompt only, over a blank screen')
    .option('--dry-run', 'say what would change, and change nothing')
    .option('--undo', 'take out all that setup put in')
    .addOption(new Option('--renew').hideHelp())
    .addArgument(targets)
    .action(setUp);
}
