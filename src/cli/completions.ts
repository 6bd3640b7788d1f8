/** Shell completions, made from the command definitions. */

import { type Command, type Option } from 'commander';
import { fishQuote, shellQuote } from '../system/quote';

interface Entry {
  /** The command's name. Empty for the toggle itself. */
  readonly name: string;
  readonly options: readonly Option[];
  /** The words that can come first after the command, with descriptions. */
  readonly words: readonly (readonly [word: string, description: string])[];
}

function entriesOf(program: Command): Entry[] {
  const help = program.createHelp();
  const commands = help.visibleCommands(program);
  const names: Entry['words'] = commands.map((each) => [each.name(), each.description()]);
  const choicesOf = (command: Command): Entry['words'] =>
    (command.registeredArguments[0]?.argChoices ?? []).map((choice) => [choice, '']);
  return [
    {
      name: '',
      options: help.visibleOptions(program),
      words: names,
    },
    ...commands.map((each) => ({
      name: each.name(),
      options: help.visibleOptions(each),
      words: each.name() === 'help' ? names : choicesOf(each),
    })),
  ];
}

const takesDirectory = (option: Option): boolean => option.flags.endsWith('<dir>');

/** Each option that takes a value, once. */
function valued(entries: readonly Entry[]): Option[] {
  const options = entries.flatMap((entry) => entry.options).filter((option) => option.required);
  return [...new Map(options.map((option) => [option.long, option])).values()];
}

const commandPattern = (entries: readonly Entry[]): string =>
  entries.flatMap(({ name }) => name || []).join('|');

export function bashCompletions(program: Command): string {
  const entries = entriesOf(program);
  const values = valued(entries).map((option) => {
    const source = takesDirectory(option) ? '-d' : `-W ${shellQuote((option.argChoices ?? []).join(' '))}`;
    return `    ${option.long}) source=(${source}) ;;`;
  });
  const words = entries.map(({ name, options, words: choices }) => {
    const all = [...choices.map(([word]) => word), ...options.map((option) => option.long)];
    return `    ${name || "''"}) source=(-W ${shellQuote(all.join(' '))}) ;;`;
  });
  return `__ftoggle_complete() {
  local word command='' source option=$3
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case $word in
      --) command=-- ;;
      ${commandPattern(entries)}) command=\${command:-$word} ;;
    esac
  done
  case $command in
    --) if [[ $3 == -- ]]; then source=(-c); else source=(-f); fi ;;
${words.join('\n')}
  esac
  # bash makes a word of the = in --option=value.
  [[ $3 != = ]] || option=\${COMP_WORDS[COMP_CWORD - 2]}
  case $option in
${values.join('\n')}
  esac
  [[ \${source[0]} == -W ]] || compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "\${source[@]}" -- "$2")
}
complete -F __ftoggle_complete ftoggle
`;
}

export function zshCompletions(program: Command): string {
  const entries = entriesOf(program);
  const values = valued(entries).map((option) => {
    const action = takesDirectory(option)
      ? '_directories'
      : `compadd -- ${(option.argChoices ?? []).join(' ')}`;
    return `    ${option.long}) ${action}; return ;;`;
  });
  const words = entries.map(({ name, options, words: choices }) => {
    const described = [...choices, ...options.map((option) => [option.long, option.description])];
    return `    ${name || "''"}) choices=(${described.map((pair) => shellQuote(pair.join(':'))).join(' ')}) ;;`;
  });
  return `__ftoggle_complete() {
  local -a choices before=("\${(@)words[2,CURRENT-1]}")
  local dashes=\${before[(ie)--]}
  if (( dashes <= $#before )); then
    shift $(( dashes + 1 )) words
    (( CURRENT -= dashes + 1 ))
    _normal
    return
  fi
  compset -P 1 '--*=' && before+=(\${IPREFIX%=})
  case \${before[-1]-} in
${values.join('\n')}
  esac
  case \${before[(r)(${commandPattern(entries)})]-} in
${words.join('\n')}
  esac
  _describe ftoggle choices
}
if (( \${+functions[compdef]} )); then
  compdef __ftoggle_complete ftoggle
elif [[ -o interactive ]]; then
  # Without compinit, the commands at least.
  compctl -k '(${commandPattern(entries).replaceAll('|', ' ')})' ftoggle
fi
`;
}

const FISH_PAST_DASHES = 'contains -- -- (commandline -opc)';
const FISH_DIRECTORIES = `(__fish_complete_directories (commandline -ct | string replace -r '^--\\w+=' ''))`;
const FISH_PROGRAM = `(complete -C (commandline -cp | string replace -r '^.*? -- ' ''))`;

export function fishCompletions(program: Command): string {
  const entries = entriesOf(program);
  const lines = entries.flatMap(({ name, options, words }) => {
    const seen = '__fish_seen_subcommand_from';
    const condition = name
      ? `${seen} ${name}`
      : `not ${seen} ${commandPattern(entries).replaceAll('|', ' ')}`;
    const complete = `complete -c ftoggle -n ${fishQuote(`not ${FISH_PAST_DASHES}; and ${condition}`)}`;
    const valueOf = (option: Option): string => {
      const source = takesDirectory(option) ? FISH_DIRECTORIES : option.argChoices?.join(' ');
      return (option.required ? ' -x' : '') + (source ? ` -a ${fishQuote(source)}` : '');
    };
    return [
      ...words.map(([word, description]) => `${complete} -a ${word} -d ${fishQuote(description)}`),
      ...options.map(
        (option) => `${complete} -l ${option.name()}${valueOf(option)} -d ${fishQuote(option.description)}`,
      ),
    ];
  });
  const afterDashes = `complete -c ftoggle -n ${fishQuote(FISH_PAST_DASHES)} -a ${fishQuote(FISH_PROGRAM)}`;
  return `${['complete -c ftoggle -e', 'complete -c ftoggle -f', afterDashes, ...lines].join('\n')}\n`;
}
