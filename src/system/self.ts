/** Where this ftoggle is installed. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A Node that has been removed can still be run through /proc while this process lives, unless its libraries went too. */
function removedNode(): string | undefined {
  // Only those under its prefix count, since an upgrade of the system replaces others too.
  const prefix = join(process.execPath, '../../');
  const mapped = readFileSync('/proc/self/maps', 'utf8').split('\n');
  const hasLostLibrary = mapped.some((line) => line.includes(prefix) && /\.so[.\d]* \(deleted\)$/.test(line));
  return hasLostLibrary ? undefined : `/proc/${process.pid}/exe`;
}

/**
 * The command that runs this very ftoggle, whatever PATH becomes: the binary, or Node and the script. What has been
 * removed since this process started is looked for on PATH.
 */
export function selfCommand(): [string, ...string[]] {
  const script = join(__dirname, '../../bin/ftoggle');
  const hasProgram = existsSync(process.execPath);
  if (STANDALONE) return [hasProgram ? process.execPath : 'ftoggle'];
  if (!existsSync(script)) return ['ftoggle'];
  const node = hasProgram ? process.execPath : removedNode();
  return node ? [node, script] : [script];
}

/** A file that every upgrade replaces. */
export const selfFile = (): string => (STANDALONE ? process.execPath : join(__dirname, 'command.js'));

/**
 * The NODE_OPTIONS to start a server or a wrapper with, in place of the user's. In a flood Node 24 lets its young
 * heap grow to 128 MB, and with this bound its peak is no higher than Node 20's. Earlier Nodes need none, and given
 * one would refuse the saved bytecode.
 */
export const residentNodeOptions = (): string =>
  parseInt(process.versions.node) >= 24 ? '--max-semi-space-size=4' : '';
