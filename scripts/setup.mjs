/** Builds, after installing what the build needs if that is missing. It runs first, and on any Node, so it is plain JavaScript. */

import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function isInstalled([name, version]) {
  const folder = join(root, 'node_modules', name);
  return existsSync(join(folder, 'package.json')) && manifestOf(folder).version === version;
}

const oldestNode = parseInt(manifestOf(root).engines.node.replace('>=', ''));
if (parseInt(process.versions.node) < oldestNode) {
  console.error(`ftoggle: Node ${oldestNode} or later is needed, and this is Node ${process.versions.node}`);
  process.exit(1);
}

if (!Object.entries(manifestOf(root).devDependencies).every(isInstalled)) {
  // Under `npm install -g` these would send the packages to the global folder.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix)$/i.test(name),
  );
  // Every native package used has prebuilt files, so no install script and no compiler is needed.
  const install = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--no-dry-run'];
  if (!existsSync(join(root, 'package-lock.json'))) install[0] = 'install';
  execFileSync('npm', install, { cwd: root, env: Object.fromEntries(inherited), stdio: ['ignore', 2, 2] });
}
execFileSync(process.execPath, [join(root, 'node_modules/.bin/tsx'), 'scripts/build.ts'], {
  cwd: root,
  stdio: ['ignore', 2, 2],
});
