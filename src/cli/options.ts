/** The options that several commands share. */

import { Argument, type Command, Option } from 'commander';
import { enclosingWindow } from '../client/enclosures';
import { parseExtent, parsePosition, POSITION_NAMES } from '../config/values';
import { DEFAULT_NAME, MAX_TITLE_LENGTH } from '../constants';
import { POSITIONS } from '../core/placement';
import { quoted, UserError } from '../errors';
import { keyLabel, legacySequences, parseKeyName } from '../input/key-names';
import { type WindowOptions } from '../protocol/messages';
import { parseName } from '../system/runtime';

const WINDOW_FLAGS = ['width', 'height', 'position', 'cwd', 'title'] as const;

/** The flags' values as typed, not yet parsed. */
export type Flags = Partial<Record<(typeof WINDOW_FLAGS)[number] | 'name' | 'key', string>>;

/** A flag counts the same before and after the command's name. */
export const flagsOf = (command: Command): Flags => command.optsWithGlobals<Flags>();

export function addNameOption(command: Command): Command {
  return command.option(
    '--name <name>',
    `which window; each name has its own shell (default: "${DEFAULT_NAME}")`,
  );
}

export function addKeyOption(command: Command): Command {
  return command.option('--key <key>', 'the key that shows and hides it, such as ctrl+g (default: F12)');
}

/** The window options besides its name. */
export function addShapeOptions(command: Command): Command {
  const position = new Option('--position <where>', 'where the window goes');
  // The choices serve only help and completions. parsePosition takes other spellings too.
  position.argChoices = POSITION_NAMES;
  return command
    .option('--width <size>', 'columns or N%, border included')
    .option('--height <size>', 'rows or N%, border included')
    .addOption(position)
    .option('--cwd <dir>', 'where a new window starts (default: here)')
    .option('--title <text>', "a fixed title in place of the program's");
}

export const addWindowOptions = (command: Command): Command => addNameOption(addShapeOptions(command));

export const commandArgument = (description: string): Argument => new Argument('[CMD...]', description);

/** The first of a command's `words` that came before any `--`. */
export function strayWord(words: readonly string[], argv: readonly string[]): string | undefined {
  const afterDashes = argv.includes('--') ? argv.length - argv.indexOf('--') - 1 : 0;
  return words.length > afterDashes ? words[0] : undefined;
}

function parseFlag<T>(flag: string, text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`--${flag}: ${error.message}`) : error;
  }
}

export const nameOf = ({ name }: Flags): string => parseFlag('name', name, parseName) ?? DEFAULT_NAME;

/** The window's name for commands that dismiss one. Typed inside a window, they default to that window. */
export const nameOrOwn = (flags: Flags): string => nameOf({ name: flags.name ?? enclosingWindow() });

export const keyOf = ({ key }: Flags): string | undefined => parseFlag('key', key, parseKeyName);

/** The `--key` for a shell or tmux to bind. Throws if a terminal sends nothing of its own for it. */
export function bindableKeyOf(flags: Flags): string | undefined {
  const key = keyOf(flags);
  if (key === undefined || legacySequences(key).length > 0) return key;
  throw new UserError(
    `--key: a terminal sends nothing of its own for ${quoted(keyLabel(key))}; choose another`,
  );
}

export function windowOptionsOf(flags: Flags, command: string[]): WindowOptions {
  const width = parseFlag('width', flags.width, (text) => parseExtent(text, 'width'));
  const height = parseFlag('height', flags.height, (text) => parseExtent(text, 'height'));
  const position = parseFlag('position', flags.position, (text) => POSITIONS[parsePosition(text)]);
  const geometry = { ...(width && { width }), ...(height && { height }), ...(position && { position }) };
  return { geometry, cwd: flags.cwd, title: flags.title?.slice(0, MAX_TITLE_LENGTH), command };
}

/** The window flags as arguments, for generated code that will run ftoggle later. */
export function windowArguments(flags: Flags): string[] {
  return WINDOW_FLAGS.flatMap((flag) => (flags[flag] === undefined ? [] : [`--${flag}=${flags[flag]}`]));
}
