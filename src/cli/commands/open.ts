/** The toggle, `show`, and the `hotkey` that `init` output runs. */

import { fstatSync } from 'node:fs';
import { type Command } from 'commander';
import { NO_ANSWER, quoted, suggestion, UserError } from '../../errors';
import { type Open } from '../../protocol/messages';
import { ifPresent } from '../../system/attempt';
import { Runtime } from '../../system/runtime';
import {
  addKeyOption,
  addWindowOptions,
  commandArgument,
  flagsOf,
  nameOf,
  nameOrOwn,
  strayWord,
  windowOptionsOf,
} from '../options';
import { complain, printError } from '../../system/print';

/** Whether standard input is a pipe, or a file with something in it. */
function hasPipedInput(): boolean {
  const input = ifPresent(() => fstatSync(0));
  return input !== undefined && (input.isFIFO() || (input.isFile() && input.size > 0));
}

async function open(action: Open['action'], words: string[], command: Command): Promise<void> {
  const flags = flagsOf(command);
  const hotkey = command.name() === 'hotkey';
  const name = action === 'toggle' && words.length === 0 ? nameOrOwn(flags) : nameOf(flags);
  const options = windowOptionsOf(flags, words);
  if (!hotkey && hasPipedInput())
    complain("the window does not read this command's input; 'ftoggle run -- CMD' passes it to CMD");
  const { callerOf, offerOf, ownEnvironment } = await import('../../client/caller');
  const { lend } = await import('../../client/lend');
  const caller = callerOf(process.pid, ownEnvironment());
  const offer = offerOf(caller, flags.key, command.opts<{ modes?: string }>().modes ?? '');
  const outcome = await lend(new Runtime(), name, { type: 'open', action, caller, options, hotkey, offer });
  const popupMessage = outcome.error === NO_ANSWER ? NO_ANSWER : outcome.loss;
  if (popupMessage !== undefined) {
    const { closeOwnPopup } = await import('../../tmux/popup');
    await closeOwnPopup(caller.env, `ftoggle: ${popupMessage}`);
  }
  if (outcome.loss !== undefined) {
    // A hotkey leaves the cursor on the command line.
    if (hotkey) printError('\n');
    throw new UserError(outcome.loss);
  }
  // After a hotkey, keep the prompt or popup clean: report only an error that kept the window from drawing.
  if (hotkey && (outcome.restore !== undefined || outcome.error === undefined)) return;
  if (outcome.error !== undefined) throw new UserError(outcome.error);
  outcome.warnings?.forEach(complain);
  process.exitCode = outcome.status;
}

const withProgram = (command: Command): Command =>
  addWindowOptions(command).addArgument(
    commandArgument('after --, what a new window runs (default: your shell)'),
  );

export function addToggle(program: Command, argv: readonly string[]): void {
  withProgram(program).action((words: string[]) => {
    const stray = strayWord(words, argv);
    if (stray === undefined) return open('toggle', words, program);
    const names = program
      .createHelp()
      .visibleCommands(program)
      .map((each) => each.name());
    const hint = suggestion(stray, names).replace(
      /^use .*/,
      "see 'ftoggle --help', or put -- before a program",
    );
    throw new UserError(`unknown command ${quoted(stray)}; ${hint}`);
  });
}

export function addShow(program: Command): void {
  withProgram(program.command('show').description('show the window, starting it if need be')).action(
    (words: string[], _, command: Command) => open('show', words, command),
  );
}

export function addHotkey(program: Command): void {
  addKeyOption(withProgram(program.command('hotkey', { hidden: true })))
    .option('--modes <list>', "what the shell's line editor has switched on")
    .action((words: string[], _, command: Command) => open('toggle', words, command));
}
