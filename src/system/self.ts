/** Where this ftoggle is installed. */

import { realpathSync } from 'node:fs';
import { join } from 'node:path';

/** The command that runs this very ftoggle, whatever PATH becomes: the binary, or Node and the script. */
export function selfCommand(): [string, ...string[]] {
  if (STANDALONE) return [process.execPath];
  return [process.execPath, realpathSync(join(__dirname, '../../bin/ftoggle'))];
}
