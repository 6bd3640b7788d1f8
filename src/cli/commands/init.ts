import { Argument, type Command } from 'commander';
import { parseChoice } from '../../config/values';
import { loadConfig } from '../../config/file';
import { quoted, UserError } from '../../errors';
import { logged } from '../../system/attempt';
import { findProgram, output } from '../../system/spawn';
import {
  addKeyOption,
  addWindowOptions,
  bindableKeyOf,
  commandArgument,
  flagsOf,
  nameOf,
  strayWord,
  windowArguments,
  windowOptionsOf,
} from '../options';
import { print } from '../../system/print';
import { shellCode } from '../shell-code';
import { INIT_SHELLS, SHELLS } from '../shell-names';

const INIT_TARGETS = [...INIT_SHELLS, 'tmux'] as const;

async function init(
  word: string,
  words: string[],
  { wrap }: { wrap?: true },
  command: Command,
): Promise<void> {
  if (SHELLS.some((shell) => shell === word) && !INIT_TARGETS.some((each) => each === word))
    throw new UserError(`init is for ${INIT_TARGETS.join(', ')}; run 'ftoggle setup ${word}'`);
  const target = parseChoice(word, INIT_TARGETS, 'a shell that ftoggle knows');
  const flags = flagsOf(command);
  const binding = { name: nameOf(flags), key: bindableKeyOf(flags), options: windowOptionsOf(flags, words) };
  const keys = binding.key ? [binding.key] : loadConfig(process.env).settings.keys.toggle;
  const rest = [...windowArguments(flags), ...(words.length > 0 ? ['--', ...words] : [])];
  if (target !== 'tmux') {
    return print(shellCode(target, { binding, keys, arguments: rest, wrap: wrap ?? false }, command.parent!));
  }
  if (wrap) throw new UserError('--wrap is for shells: tmux gives the window a live backdrop already');
  if (keys.length === 0) throw new UserError('keys.toggle is "none" in the settings, so --key is needed');
  const { tmuxBinding } = await import('../../tmux/popup');
  const { checkVersion } = await import('../../tmux/tmux');
  // The lines are still right for another machine's tmux, so they are printed whatever this one is.
  print(keys.map((key) => tmuxBinding(binding.name, key, rest)).join(''));
  const tmux = findProgram('tmux', process.env);
  if (tmux) checkVersion((await output([tmux, '-V']).catch(logged("ask tmux's version"))) ?? '');
}

export function addInit(program: Command, argv: readonly string[]): void {
  const target = new Argument('<shell>', 'what to set up');
  // The choices serve only help and completions. parseChoice checks the word, and suggests a correction.
  target.argChoices = [...INIT_TARGETS];
  const command = program
    .command('init')
    .description('print the hotkey and completions for a shell, or the binding for tmux')
    .option('--wrap', 'also wrap the shell, for the live screen and a key that works in any program');
  addWindowOptions(addKeyOption(command))
    .addArgument(target)
    .addArgument(commandArgument('after --, what the window runs (default: your shell)'))
    .hook('preAction', () => {
      const stray = strayWord(command.args.slice(1), argv);
      if (stray === undefined) return;
      const isOption = command.options.some((option) => option.name() === stray);
      const hint = isOption ? `did you mean '--${stray}'?` : 'put -- before a program';
      throw new UserError(`unexpected ${quoted(stray)}; ${hint}`);
    })
    .action(init);
}
