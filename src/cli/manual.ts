/** The man page, which the build makes from the command definitions and the default settings. */

import { type Command } from 'commander';
import { description, version } from '../../package.json';
import { defaultConfig, printConfig } from '../config/parse';
import { keyLabel } from '../input/key-names';
import { ACTIONS, DEFAULT_KEYS, MEANINGS } from '../input/keyboard';
import { createProgram, EXAMPLES } from './program';

type Entry = readonly [term: string, meaning: string];

const roff = (text: string): string =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll("'", '\\(aq').replace(/^\./gm, '\\&.');

const list = (entries: readonly Entry[]): string[] =>
  entries.map(([term, meaning]) => `.TP\n\\fB${roff(term)}\\fR\n${roff(meaning)}`);

const FILES: Entry[] = [
  ['$XDG_CONFIG_HOME/ftoggle/config.toml', 'the settings; under ~/.config by default'],
  ['$XDG_STATE_HOME/ftoggle/', 'the remembered geometry; under ~/.local/state by default'],
  ['$XDG_DATA_HOME/ftoggle/', 'the code that setup writes; under ~/.local/share by default'],
  ['$FTOGGLE_RUNTIME_DIR', 'lockfiles and sockets; /tmp/ftoggle-$UID by default'],
];

export function manPage(): string {
  const program = createProgram([]);
  const help = program.createHelp();
  const parameters = (command: Command): string[] =>
    list([
      ...help.visibleArguments(command).map((each): Entry => [each.name(), help.argumentDescription(each)]),
      ...help
        .visibleOptions(command)
        .map((each): Entry => [help.optionTerm(each), help.optionDescription(each)]),
    ]);
  const sections = {
    NAME: [`ftoggle \\- ${roff(description.toLowerCase())}`],
    SYNOPSIS: [`\\fBftoggle\\fR ${roff(program.usage())}`],
    DESCRIPTION: [roff(program.description())],
    OPTIONS: parameters(program),
    COMMANDS: help
      .visibleCommands(program)
      .flatMap((each) => [
        `.SS ${roff(`${each.name()} ${each.usage()}`)}`,
        roff(each.description()),
        ...parameters(each),
      ]),
    KEYS: list(ACTIONS.map((action) => [DEFAULT_KEYS[action].map(keyLabel).join(', '), MEANINGS[action]])),
    SETTINGS: ['The defaults:', '.PP\n.nf', roff(printConfig(defaultConfig()).trimEnd()), '.fi'],
    FILES: list(FILES),
    EXAMPLES: list(EXAMPLES),
  };
  const body = Object.entries(sections).flatMap(([title, lines]) => [`.SH ${title}`, ...lines]);
  return `${[`.TH FTOGGLE 1 "" "ftoggle ${version}"`, '.nh\n.ad l', ...body].join('\n')}\n`;
}
