/** Finds and reads config.toml. */

import { statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { MAX_CONFIG_BYTES } from '../constants';
import { describe, printable } from '../errors';
import { readSmallFile } from '../system/files';
import { type Environment } from '../system/proc';
import { type Config, defaultConfig, parseConfig } from './parse';

type Variables = Readonly<Partial<Environment>>;

/** By the XDG rules, a relative value counts as unset. */
export function xdgBase(env: Variables, variable: string, underHome: string): string {
  const value = env[variable];
  return value && isAbsolute(value) ? value : join(env.HOME ?? '/', underHome);
}

export const configPath = (env: Variables): string =>
  join(xdgBase(env, 'XDG_CONFIG_HOME', '.config'), 'ftoggle/config.toml');

export const stateFolder = (env: Variables): string =>
  join(xdgBase(env, 'XDG_STATE_HOME', '.local/state'), 'ftoggle');

/** UTF-8 or UTF-16, with or without a byte-order mark, and with any line ends. */
export function decodeText(bytes: Buffer): string {
  // TOML begins with ASCII, so a NUL among the first two bytes tells UTF-16 and its byte order.
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const utf16 = bigEndian || bytes[0] === 0xff || bytes[1] === 0;
  const even = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const text = utf16 ? (bigEndian ? even.swap16() : even).toString('utf16le') : bytes.toString();
  return text.replace(/^\ufeff/, '').replace(/\r+\n?/g, '\n');
}

function read(path: string): string {
  const isPresent = statSync(path, { throwIfNoEntry: false }) !== undefined;
  return isPresent ? decodeText(readSmallFile(path, MAX_CONFIG_BYTES)) : '';
}

/** A byte that is not UTF-8 does no harm in a comment, but in a value it would be guessed at. */
function encodingProblems(source: string, path: string): string[] {
  const line = source.split('\n').findIndex((text) => /^(?:[^#"]|"[^"]*")*(?:"[^"]*)?\ufffd/.test(text));
  return line < 0 ? [] : [`${path}:${line + 1}: this line is not UTF-8; save the file as UTF-8`];
}

let last: { path: string; source: string; config: Config } | undefined;

/** Never fails: what cannot be read is reported in `problems` and left at its default. */
export function loadConfig(env: Variables): Config {
  const path = configPath(env);
  let source: string;
  try {
    source = read(path);
  } catch (error) {
    return defaultConfig(`${printable(path)}: cannot be read: ${describe(error)}`);
  }
  if (last?.path !== path || last.source !== source) {
    const config = source === '' ? defaultConfig() : parseConfig(source, printable(path));
    const problems = [...encodingProblems(source, printable(path)), ...config.problems];
    last = { path, source, config: { ...config, problems } };
  }
  return last.config;
}
