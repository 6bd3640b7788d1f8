/** The code that `init` prints: a source file from shell/, then the lines that use it. */

import { type Command } from 'commander';
import findLenderSource from '../../shell/find-lender.sh';
import bashSource from '../../shell/ftoggle.bash';
import fishSource from '../../shell/ftoggle.fish';
import zshSource from '../../shell/ftoggle.zsh';
import { DEFAULT_NAME } from '../constants';
import { fishKeyName, legacySequences } from '../input/key-names';
import { type Binding } from '../protocol/messages';
import { fishQuote, oneLine, shellQuote } from '../system/quote';
import { selfCommand } from '../system/self';
import { bashCompletions, fishCompletions, zshCompletions } from './completions';

export const SHELLS = ['bash', 'zsh', 'fish'] as const;
export type Shell = (typeof SHELLS)[number];

export interface Hotkey {
  readonly binding: Binding;
  /** The keys to bind now; `binding` may leave them to the settings. */
  readonly keys: readonly string[];
  /** For `ftoggle hotkey`, after the name and the key. */
  readonly arguments: readonly string[];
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

const POSIX = {
  quote: shellQuote,
  setArray: (name: string, words: string) => `${name}=(${words})`,
  defineFunction: (name: string, body: string) => `${name}() { ${body}; }`,
  key: (name: string) => legacySequences(name).map((sequence) => shellQuote(escaped(sequence, octal))),
};

const DIALECTS: Readonly<Record<Shell, Dialect>> = {
  bash: { ...POSIX, source: bashSource, completions: bashCompletions },
  zsh: { ...POSIX, source: zshSource, completions: zshCompletions },
  fish: {
    source: fishSource,
    quote: fishQuote,
    setArray: (name, words) => `set -g ${name} ${words}`,
    defineFunction: (name, body) => `function ${name}; ${body}; end`,
    key: (name) => [
      fishQuote(name && fishKeyName(name)),
      ...legacySequences(name).map((sequence) => escaped(sequence, octal).replace(/[[~;]/g, '\\$&')),
    ],
    completions: fishCompletions,
  },
};

export function shellCode(
  shell: Shell,
  { binding, keys, arguments: rest, wrap }: Hotkey,
  program: Command,
): string {
  const { source, quote, setArray, defineFunction, key, completions } = DIALECTS[shell];
  const words = (list: readonly string[]): string => list.map(quote).join(' ');
  const { name } = binding;
  // With no key there is still the function, for the user to bind.
  const bindings = (keys.length > 0 ? keys : ['']).flatMap((each, index) => {
    const suffix =
      name === DEFAULT_NAME ? '' : `_${name.replace(/[^A-Za-z\d]/g, (char) => `_${char.charCodeAt(0)}`)}`;
    const widget = `ftoggle_widget${suffix}${index > 0 ? `__${index + 1}` : ''}`;
    return [
      defineFunction(widget, `__ftoggle_toggle ${words([name, each, ...rest])}`),
      ['__ftoggle_bind', widget, quote(JSON.stringify(binding)), ...key(each)].join(' '),
    ];
  });
  const wrapArguments = ['--name', name, ...(binding.key ? [`--key=${binding.key}`] : [])];
  const lines = [
    source,
    completions(program),
    setArray('__ftoggle_lend', words(['/bin/sh', '-c', oneLine(findLenderSource), 'ftoggle'])),
    setArray('__ftoggle_self', words(selfCommand())),
    ...(wrap ? [`__ftoggle_wrap ${words(wrapArguments)}`] : []),
    ...bindings,
  ];
  return `${lines.join('\n')}\n`;
}
