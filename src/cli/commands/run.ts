/** `ftoggle run`: one command in a window of its own. */

import { type Command } from 'commander';
import { UserError } from '../../errors';
import { addShapeOptions, commandArgument, flagsOf, windowOptionsOf } from '../options';

export function addRun(program: Command): void {
  addShapeOptions(program.command('run'))
    .description('run CMD in a window of its own, with its pipes, and exit with its status')
    .usage('[options] -- CMD...')
    .addArgument(commandArgument('the command and its arguments'))
    .passThroughOptions()
    .action(async (words: string[], _, command: Command) => {
      const flags = flagsOf(command);
      if (words.length === 0) throw new UserError('run needs a command, as in: ftoggle run -- fzf');
      if (flags.name !== undefined)
        throw new UserError('run takes no --name: its window lasts only as long as CMD');
      const options = windowOptionsOf(flags, words);
      const { runCommand } = await import('../../server/server');
      process.exitCode = await runCommand(options);
    });
}
