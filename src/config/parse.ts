/** From config.toml's text to settings. A mistake is reported and costs only its own setting. */

import { parse, stringify, TomlError } from 'smol-toml';
import { closest, printable, quoted, suggestion, UserError } from '../errors';
import { type Field, FIELDS, type Settings, type TableName } from './settings';

type Table = Record<string, unknown>;

export interface Config {
  readonly settings: Settings;
  /** The settings in force as they would be written. */
  readonly written: Readonly<Record<TableName, Table>>;
  /** The settings that the file itself gives, as `window.width`. */
  readonly stated: readonly string[];
  /** One line each: `path:line: key: what is wrong`. */
  readonly problems: readonly string[];
}

type Report = (table: string, key: string, message: string) => void;

const TABLES = Object.keys(FIELDS) as TableName[];
const NAMED_TABLES = TABLES.filter((table) => table !== 'general');
const fieldsOf = (table: TableName): [string, Field][] => Object.entries(FIELDS[table]);
const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
const dotted = (table: string, key: string): string => (table === 'general' ? key : `${table}.${key}`);

/** No more of a name is looked at. Every setting's is far shorter. */
const MAX_NAME = 256;

/** For each line, the dotted name that it sets or opens, or ''. The parser keeps no positions. */
function namesByLine(source: string): string[] {
  let table = '';
  return source.split('\n').map((line) => {
    const [, header, key] = /^(?:\[+([^[\]]+)\]|([^=#]+)=)/.exec(line.trim().slice(0, MAX_NAME)) ?? [];
    const parts = (header ?? key ?? '').split('.');
    const name = parts.map((part) => part.replace(/["']/g, '').trim()).join('.');
    if (header === undefined) return name && table + name;
    table = `${name}.`;
    return name;
  });
}

/** The line, from 1, that sets `path` or else the inline table around it. */
function lineOf(names: readonly string[], path: string): number {
  const isWithin = (inner: string, outer: string): boolean =>
    outer !== '' && inner.startsWith(outer) && (inner[outer.length] ?? '.') === '.';
  const own = names.findIndex((name) => isWithin(name, path));
  const index = own >= 0 ? own : names.findLastIndex((name) => isWithin(path, name));
  return Math.max(0, index) + 1;
}

function unknownKey(table: TableName, key: string, value: unknown): string {
  const home = TABLES.find((other) => Object.hasOwn(FIELDS[other], key));
  if (home) return `belongs ${home === 'general' ? 'at the top, above any table' : `under [${home}]`}`;
  const known = Object.keys(FIELDS[table]);
  if (table !== 'general') return `unknown setting; ${suggestion(key, known)}`;
  if (NAMED_TABLES.some((name) => name === key)) return `must be a table; start it with the line [${key}]`;
  return isTable(value)
    ? `unknown table; ${suggestion(key, NAMED_TABLES)}`
    : `unknown setting; ${suggestion(key, closest(key, known) ? known : [...known, ...NAMED_TABLES])}`;
}

/** Returns the valid entries of one table, and reports the others. */
function check(table: TableName, given: Table, report: Report): Table {
  const fields = new Map(fieldsOf(table));
  const entries = Object.entries(given).filter(([key, value]) => {
    try {
      const field = fields.get(key);
      if (!field) throw new UserError(unknownKey(table, key, value));
      field.parse(value);
      return true;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      report(table, key, error.message);
      return false;
    }
  });
  return Object.fromEntries(entries);
}

/** A key the user gives to one action is taken from the action that has it by default. */
function shareOutKeys(given: Table, report: Report): Table {
  const owners = new Map<string, string>();
  const fields = new Map(fieldsOf('keys'));
  const result: Table = {};
  for (const action of new Set([...Object.keys(given), ...fields.keys()])) {
    const field = fields.get(action) as Field<string[]>;
    const names = [...new Set(field.parse(given[action] ?? field.fallback))].filter((name) => {
      const owner = owners.get(name);
      if (owner && action in given) report('keys', action, `${quoted(name)} is already the key for ${owner}`);
      return !owner;
    });
    for (const name of names) owners.set(name, action);
    result[action] = names.length > 1 ? names : (names[0] ?? 'none');
  }
  return result;
}

function build(document: Table, report: Report): Omit<Config, 'problems'> {
  const isKnownTable = (key: string): boolean =>
    NAMED_TABLES.some((name) => name === key) && isTable(document[key]);
  const general = Object.fromEntries(Object.entries(document).filter(([key]) => !isKnownTable(key)));
  const written = {} as Record<TableName, Table>;
  const settings = {} as Record<TableName, Table>;
  const stated: string[] = [];
  for (const table of TABLES) {
    const source = table === 'general' ? general : isKnownTable(table) ? (document[table] as Table) : {};
    const valid = check(table, source, report);
    const given = table === 'keys' && Object.keys(valid).length > 0 ? shareOutKeys(valid, report) : valid;
    stated.push(...Object.keys(valid).map((key) => dotted(table, key)));
    written[table] = {};
    settings[table] = {};
    for (const [key, field] of fieldsOf(table)) {
      written[table][key] = given[key] ?? field.fallback;
      settings[table][key] = field.parse(written[table][key]);
    }
  }
  return { settings: settings as Settings, written, stated };
}

export function defaultConfig(...problems: string[]): Config {
  return { ...build({}, () => undefined), problems };
}

function syntaxProblem(source: string, path: string, error: TomlError): string {
  const line = source.split('\n')[error.line - 1]?.trim() ?? '';
  const reason = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
  const [, key, value] = /^([\w.-]+)\s*[=:]\s*([^"'[{\s](?:[^#]*[^#\s])?)/.exec(line) ?? [];
  const isTwice = /already defined/.test(reason);
  const text = /^(true|false|\d+)$/i.test(value ?? '')
    ? value?.toLowerCase()
    : `"${value?.replace(/[“”‘’]/g, '')}"`;
  const hint = isTwice ? '; keep one of the two' : key ? `; did you mean ${quoted(`${key} = ${text}`)}?` : '';
  return `${path}:${error.line}: ${quoted(line)} is not valid TOML (${reason})${hint}`;
}

/** Lines that are not TOML are reported and left out. At this many, the whole file is ignored. */
const MAX_BROKEN_LINES = 5;
/** More than there are settings. Finding a problem's line takes a search, so later ones go unreported. */
const MAX_PROBLEMS = 100;

export function parseConfig(source: string, path: string): Config {
  const problems: string[] = [];
  const lines = source.split('\n');
  let names: string[] | undefined;
  while (problems.length < MAX_BROKEN_LINES) {
    try {
      const config = build(parse(lines.join('\n')), (table, key, message) => {
        if (problems.length >= MAX_PROBLEMS) return;
        names ??= namesByLine(source);
        const name = dotted(table, key);
        problems.push(`${path}:${lineOf(names, name)}: ${printable(name.slice(0, 80))}: ${message}`);
      });
      return { ...config, problems };
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const broken = lines[error.line - 1]?.trim();
      if (broken || problems.length === 0) problems.push(syntaxProblem(source, path, error));
      // Give up at a broken table header: without it, the table's keys would be reported too.
      if (!broken || broken.startsWith('[')) break;
      lines[error.line - 1] = '';
    }
  }
  return defaultConfig(...problems);
}

export function printConfig({ written: { general, ...tables } }: Config): string {
  return `${stringify({ ...general, ...tables }).trimEnd()}\n`;
}
