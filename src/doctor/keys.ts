/** `ftoggle doctor --keys`. */

import { loadConfig } from '../config/file';
import { UserError } from '../errors';
import { type Token } from '../input/decoder';
import { dialectOf } from '../input/dialects';
import { keyLabel } from '../input/key-names';
import { boundAction } from '../input/keyboard';
import { parseKey } from '../input/keys';
import { TokenReader } from '../input/reader';
import { terminalOf } from '../system/proc';
import { ownTty } from '../system/tty';

const spelled = (bytes: string): string =>
  bytes.replace(/[^!-~]/g, (char) =>
    char === '\x1b' ? '\\e' : `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

function describeToken({ kind, bytes }: Token): string {
  const key = kind === 'key' ? parseKey(bytes, dialectOf(process.env.TERM)) : undefined;
  if (!key)
    return `${spelled(bytes).padEnd(16)} ${kind === 'key' ? 'a key that ftoggle has no name for' : kind}`;
  const { keys } = loadConfig(process.env).settings;
  const action = boundAction(key, keys);
  return `${spelled(bytes).padEnd(16)} ${keyLabel(key.name)}${action ? `, the key for ${action}` : ''}`;
}

export function showKeys(): Promise<void> {
  const terminal = terminalOf(process.pid);
  if (!terminal?.lendable) throw new UserError('a terminal is needed to read keys');
  return new Promise((done) => {
    const tty = ownTty(terminal.path);
    const token = (each: Token): void => {
      if (each.bytes !== '\x03') return tty.write(`${describeToken(each)}\n`);
      tty.restore();
      done();
    };
    const reader = new TokenReader({ token, expectsReply: () => false }, dialectOf(process.env.TERM));
    tty.makeRaw();
    tty.start({ input: (bytes) => reader.feed(bytes), drained() {}, hungUp: done });
    tty.write(
      'Press keys; Ctrl+C ends. A key that shows nothing is kept by the terminal, tmux or the wrapper.\n',
    );
  });
}
