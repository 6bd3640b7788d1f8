/** The command line. Help, completions and the man page are all made from it. */

import { Command } from 'commander';
import { description, version } from '../../package.json';
import { printable } from '../errors';
import { addConfig } from './commands/config';
import { addCapture, addHide, addKill, addSend, addStatus } from './commands/control';
import { addDoctor } from './commands/doctor';
import { addInit } from './commands/init';
import { addList } from './commands/list';
import { addHotkey, addShow, addToggle } from './commands/open';
import { addRun } from './commands/run';
import { addSetup } from './commands/setup';
import { addWrap } from './commands/wrap';
import { print, printError } from '../system/print';

export const EXAMPLES: readonly (readonly [command: string, purpose: string])[] = [
  ['ftoggle', 'show the window; F12 hides it'],
  ['ftoggle setup', 'F12 in every new terminal, over the live screen'],
  ['ftoggle --position top --width 100%', 'a drop-down terminal'],
  ['ftoggle --name git -- lazygit', 'a second window with its own program'],
  ['ls | ftoggle run -- fzf', 'a picker that floats, in a pipeline'],
  ["ftoggle send --enter 'make test'", 'run a command in it from a script'],
];

function examples(): string {
  const width = Math.max(...EXAMPLES.map(([command]) => command.length));
  return `\nExamples:\n${EXAMPLES.map(([command, purpose]) => `  ${command.padEnd(width)}  ${purpose}`).join('\n')}`;
}

/** `argv` holds only the arguments, without the paths of Node and the script. */
export function createProgram(argv: readonly string[]): Command {
  const program = new Command('ftoggle')
    .description(`${description}.\nWith no command, shows the window or hides it.`)
    .usage('[options] [command | -- CMD...]')
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the help for a command')
    .addHelpText('after', examples)
    .enablePositionalOptions()
    .configureOutput({
      writeOut: print,
      writeErr: printError,
      outputError: (text, write) => {
        const oneLine = text
          .trim()
          .replace(/^error: /, '')
          .replace('\n(Did', ' (did');
        write(`ftoggle: ${printable(oneLine)}\n`);
      },
    });
  addToggle(program, argv);
  // What follows -- is a program to run, even if it is called `kill` or `status`.
  if (isToggleOfProgram(program, argv)) return program.helpCommand(false);
  const commands = [
    addSetup,
    addShow,
    addHide,
    addRun,
    addWrap,
    addInit,
    addStatus,
    addList,
    addKill,
    addSend,
    addCapture,
    addConfig,
  ];
  for (const add of [...commands, addDoctor, addHotkey]) add(program, argv);
  return program;
}

/** Whether only options and their values come before a `--`. */
function isToggleOfProgram(program: Command, argv: readonly string[]): boolean {
  const takesValue = (word: string | undefined): boolean =>
    program.options.some((option) => option.required && option.long === word);
  const before = argv.slice(0, argv.indexOf('--'));
  return (
    argv.includes('--') &&
    before.every((word, index) => word.startsWith('-') || takesValue(before[index - 1]))
  );
}
