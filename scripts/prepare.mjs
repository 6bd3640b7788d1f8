/** npm runs this in a checkout, before packing, and in the temporary clone of `npm install git+…`. */

import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import './setup.mjs';

// For a global install from git, npm links the clone into the global folder, unpacks the package
// through that link, and then deletes the clone. A real folder in the link's place keeps the files.
const { npm_config_global_prefix: prefix = '/', _PACOTE_NO_PREPARE_: isGitClone } = process.env;
const installed = join(prefix, 'lib/node_modules/ftoggle');
const isLink = existsSync(installed) && lstatSync(installed).isSymbolicLink();
const isTemporary = isGitClone || /\/_cacache\/tmp\/git-clone/.test(process.cwd());
if (isTemporary && isLink && realpathSync(installed) === realpathSync('.')) {
  unlinkSync(installed);
  mkdirSync(installed);
}
