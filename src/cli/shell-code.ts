/** The code that `init` prints: a source file from shell/, then the lines that use it. */

import { type Command } from 'commander';
import afterWrapperSource from '../../shell/after-wrapper.sh';
import findLenderSource from '../../shell/find-lender.sh';
import bashSource from '../../shell/ftoggle.bash';
import fishSource from '../../shell/ftoggle.fish';
import zshSource from '../../shell/ftoggle.zsh';
import { DEFAULT_NAME } from '../constants';
import { fishKeyName, legacySequences, rxvtSequences } from '../input/key-names';
import { type Binding } from '../protocol/messages';
import { fishQuote, oneLine, shellQuote } from '../system/quote';
import { residentNodeOptions, selfCommand } from '../system/self';
import { bashCompletions, fishCompletions, zshCompletions } from './completions';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];
export const TARGETS = [...SHELLS, 'tmux'] as const;
export type Target = (typeof TARGETS)[number];

export interface Hotkey {
  readonly binding: Binding;
  /** The keys to bind now; `binding` may leave them to the settings. */
  readonly keys: readonly string[];
  /** The arguments for `ftoggle hotkey`, after the name and the key. */
  readonly arguments: readonly string[];
  /** NAME=VALUE entries to give the wrapper, where the shell has not set NAME yet. */
  readonly variables: readonly string[];
  readonly wrap: boolean;
}

interface Dialect {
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

const DIALECTS: Readonly<Record<Shell, Dialect>> = {
  bash: { ...POSIX, source: bashSource, completions: bashCompletions },
  // The functions are read, and later run, under zsh's own options, whatever the rc file sets.
  zsh: {
    ...POSIX,
    source: `emulate zsh -o no_aliases -c ${shellQuote(zshSource)}`,
    completions: zshCompletions,
  },
  fish: {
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
  /** The functions, and the variables that they use. */
  readonly functions: string;
  /** The call that wraps the shell. It does not return if wrapping succeeds. */
  readonly wrapping: string;
  readonly widgets: string;
  readonly bindings: string;
  readonly completions: string;
}

const shCommand = (script: string): string[] => ['/bin/sh', '-c', oneLine(script), 'ftoggle'];

function widgetName(window: string, index: number): string {
  const spelled = window.replace(/[^A-Za-z\d]/g, (char) => `_${char.charCodeAt(0)}`);
  return `ftoggle_widget${window === DEFAULT_NAME ? '' : `_${spelled}`}${index > 0 ? `__${index + 1}` : ''}`;
}

export function shellSections(shell: Shell, hotkey: Hotkey, program: Command): Sections {
  const { source, quote, setArray, defineFunction, key, completions } = DIALECTS[shell];
  const words = (list: readonly string[]): string => list.map(quote).join(' ');
  const { binding } = hotkey;
  const { name } = binding;
  // With no key there is still the function, for the user to bind.
  const keys = hotkey.keys.length > 0 ? hotkey.keys : [''];
  const functions = [
    source,
    setArray('__ftoggle_lend', words(shCommand(findLenderSource))),
    setArray('__ftoggle_after_wrapper', words(shCommand(afterWrapperSource))),
    setArray('__ftoggle_variables', words(hotkey.variables)),
    setArray('__ftoggle_node_options', quote(residentNodeOptions())),
    setArray('__ftoggle_self', words(selfCommand())),
  ];
  const widgets = keys.map((each, index) =>
    defineFunction(widgetName(name, index), `__ftoggle_toggle ${words([name, each, ...hotkey.arguments])}`),
  );
  const bindings = keys.map((each, index) =>
    ['__ftoggle_bind', widgetName(name, index), quote(JSON.stringify(binding)), ...key(each)].join(' '),
  );
  return {
    functions: functions.join('\n'),
    wrapping: hotkey.wrap ? `__ftoggle_wrap ${words([name, binding.key ?? ''])}` : '',
    widgets: widgets.join('\n'),
    bindings: ['__ftoggle_share_variables', ...bindings].join('\n'),
    completions: completions(program),
  };
}

export function shellCode(shell: Shell, hotkey: Hotkey, program: Command): string {
  const { functions, wrapping, widgets, bindings, completions } = shellSections(shell, hotkey, program);
  return [functions, wrapping, completions, widgets, bindings, ''].join('\n');
}
