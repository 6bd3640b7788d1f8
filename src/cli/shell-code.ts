/** The code that `init` prints: two source files from shell/, each with the lines that use it. */

import { type Command } from 'commander';
import findLenderSource from '../../shell/find-lender.sh';
import bashSource from '../../shell/ftoggle.bash';
import fishSource from '../../shell/ftoggle.fish';
import zshSource from '../../shell/ftoggle.zsh';
import bashWrapSource from '../../shell/wrap.bash';
import fishWrapSource from '../../shell/wrap.fish';
import zshWrapSource from '../../shell/wrap.zsh';
import { DEFAULT_NAME } from '../constants';
import { fishKeyName, legacySequences, rxvtSequences } from '../input/key-names';
import { type Binding } from '../protocol/messages';
import { fishQuote, oneLine, shellQuote } from '../system/quote';
import { selfCommand } from '../system/self';
import { bashCompletions, fishCompletions, zshCompletions } from './completions';
import { type InitShell } from './shell-names';
import { supervisorCode } from './supervisor-code';

export interface Hotkey {
  readonly binding: Binding;
  /** The keys to bind now; `binding` may leave them to the settings. */
  readonly keys: readonly string[];
  /** The arguments for `ftoggle hotkey`, after the name and the key. */
  readonly arguments: readonly string[];
  readonly wrap: boolean;
  /** The command that runs the supervisor. Without it, code that wraps holds its own. */
  readonly supervisor?: readonly string[];
}

interface Dialect {
  readonly wrapSource: string;
  readonly source: string;
  quote(text: string): string;
  setArray(name: string, words: string): string;
  defineFunction(name: string, body: string): string;
  /** The arguments that name a key to `__ftoggle_bind`. */
  key(name: string): string[];
  completions(program: Command): string;
}

/** Every byte as an escape, so that no key can be mistaken for the syntax around it. */
const escaped = (sequence: string, spell: (code: number) => string): string =>
  sequence.replace(/[^\w[~;]/g, (char) => (char === '\x1b' ? '\\e' : spell(char.charCodeAt(0))));
const octal = (code: number): string => `\\${code.toString(8).padStart(3, '0')}`;

const sequencesOf = (key: string): string[] => [...legacySequences(key), ...rxvtSequences(key)];

const POSIX = {
  quote: shellQuote,
  setArray: (name: string, words: string) => `${name}=(${words})`,
  defineFunction: (name: string, body: string) => `${name}() { ${body}; }`,
  key: (name: string) => sequencesOf(name).map((sequence) => shellQuote(escaped(sequence, octal))),
};

/** The functions are read, and later run, under zsh's own options, whatever the rc file sets. */
const asPlainZsh = (source: string): string => `emulate zsh -o no_aliases -c ${shellQuote(source)}`;

const DIALECTS: Readonly<Record<InitShell, Dialect>> = {
  bash: { ...POSIX, wrapSource: bashWrapSource, source: bashSource, completions: bashCompletions },
  zsh: {
    ...POSIX,
    wrapSource: asPlainZsh(zshWrapSource),
    source: asPlainZsh(zshSource),
    completions: zshCompletions,
  },
  fish: {
    wrapSource: fishWrapSource,
    source: fishSource,
    quote: fishQuote,
    setArray: (name, words) => `set -g ${name} ${words}`,
    defineFunction: (name, body) => `function ${name}; ${body}; end`,
    key: (name) => [
      fishQuote(name && fishKeyName(name)),
      ...sequencesOf(name).map((sequence) => escaped(sequence, octal).replace(/[[~;]/g, '\\$&')),
    ],
    completions: fishCompletions,
  },
};

/** The parts of the shell code, each made of whole lines. */
export interface Sections {
  /** The functions that wrap the shell, and the supervisor's command. */
  readonly supervision: string;
  /** The call that wraps the shell. It does not return if wrapping succeeds. */
  readonly wrapping: string;
  /** The other functions, and the variables that they use. */
  readonly functions: string;
  readonly widgets: string;
  readonly bindings: string;
  readonly completions: string;
  /** The last call, which sets up what runs at the prompt. */
  readonly hooks: string;
}

/** The script goes in a variable, because `ps` shows the arguments for as long as the terminal is open. */
function inlineSupervisor(binding: Binding): string[] {
  const script = `FTOGGLE_SUPERVISOR=${supervisorCode(binding)}`;
  return ['/usr/bin/env', script, '/bin/sh', '-c', 'eval "$FTOGGLE_SUPERVISOR"', 'ftoggle'];
}

function widgetName(window: string, index: number): string {
  const spelled = window.replace(/[^A-Za-z\d]/g, (char) => `_${char.charCodeAt(0)}`);
  return `ftoggle_widget${window === DEFAULT_NAME ? '' : `_${spelled}`}${index > 0 ? `__${index + 1}` : ''}`;
}

export function shellSections(shell: InitShell, hotkey: Hotkey, program: Command): Sections {
  const { wrapSource, source, quote, setArray, defineFunction, key, completions } = DIALECTS[shell];
  const words = (list: readonly string[]): string => list.map(quote).join(' ');
  const { binding, wrap, supervisor = wrap ? inlineSupervisor(binding) : undefined } = hotkey;
  const { name } = binding;
  // With no key there is still the function, for the user to bind.
  const keys = hotkey.keys.length > 0 ? hotkey.keys : [''];
  const supervision = [
    wrapSource,
    ...(supervisor ? [setArray('__ftoggle_supervisor', words(supervisor))] : []),
  ];
  const functions = [
    source,
    setArray('__ftoggle_lend', words(['/bin/sh', '-c', oneLine(findLenderSource), 'ftoggle'])),
    setArray('__ftoggle_self', words(selfCommand())),
  ];
  const widgets = keys.map((each, index) =>
    defineFunction(widgetName(name, index), `__ftoggle_toggle ${words([name, each, ...hotkey.arguments])}`),
  );
  const bindings = keys.map((each, index) =>
    ['__ftoggle_bind', widgetName(name, index), quote(JSON.stringify(binding)), ...key(each)].join(' '),
  );
  return {
    supervision: supervision.join('\n'),
    wrapping: wrap ? '__ftoggle_wrap' : '',
    functions: functions.join('\n'),
    widgets: widgets.join('\n'),
    bindings: bindings.join('\n'),
    hooks: shell === 'bash' ? '__ftoggle_finish_later' : '__ftoggle_share_variables',
    completions: completions(program),
  };
}

export function shellCode(shell: InitShell, hotkey: Hotkey, program: Command): string {
  const { supervision, wrapping, functions, widgets, bindings, completions, hooks } = shellSections(
    shell,
    hotkey,
    program,
  );
  return [supervision, wrapping, functions, completions, widgets, bindings, hooks, ''].join('\n');
}
