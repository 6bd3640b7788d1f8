/** Where this ftoggle is installed. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The command that runs this very ftoggle, whatever PATH becomes: the binary, or Node and the script.
 * If an upgrade has taken those away, it is the one on PATH.
 */
export function selfCommand(): [string, ...string[]] {
  const script = STANDALONE ? [] : [join(__dirname, '../../bin/ftoggle')];
  return [process.execPath, ...script].every(existsSync) ? [process.execPath, ...script] : ['ftoggle'];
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
