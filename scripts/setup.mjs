/** Builds, after installing what the build needs if that is missing. It runs first, and on any Node, so it is plain JavaScript. */

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const manifestOf = (folder) => readJson(folder, 'package.json');

/** npm installs koffi's addon only for this processor, and a package must carry both. scripts/build.ts looks here. */
const ADDONS_FOLDER = join(root, 'node_modules/.koffi-addons');
const ADDONS = ['@koromix/koffi-linux-x64', '@koromix/koffi-linux-arm64'];

function isInstalled(project, name, version) {
  const folder = join(project, 'node_modules', name);
  return existsSync(join(folder, 'package.json')) && manifestOf(folder).version === version;
}

function runNpm(...args) {
  // Under `npm install -g` these would send the packages to the global folder.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix)$/i.test(name),
  );
  // Every native package used has prebuilt files, so no install script and no compiler is needed.
  const options = ['--ignore-scripts', '--no-audit', '--no-fund', '--no-dry-run'];
  const env = Object.fromEntries(inherited);
  execFileSync('npm', [...args, ...options], { cwd: root, env, stdio: ['ignore', 2, 2] });
}

/** Installs them from a lockfile cut from the project's own, so that npm checks their hashes. */
function installAddons(version) {
  const { packages } = readJson(root, 'package-lock.json');
  const dependencies = Object.fromEntries(ADDONS.map((name) => [name, version]));
  const lockfile = { lockfileVersion: 3, packages: { '': { dependencies } } };
  for (const path of ADDONS.map((name) => `node_modules/${name}`))
    lockfile.packages[path] = { version, integrity: packages[path].integrity };
  mkdirSync(ADDONS_FOLDER, { recursive: true });
  writeFileSync(join(ADDONS_FOLDER, 'package.json'), JSON.stringify({ dependencies }));
  writeFileSync(join(ADDONS_FOLDER, 'package-lock.json'), JSON.stringify(lockfile));
  runNpm('ci', '--prefix', ADDONS_FOLDER);
}

const oldestNode = parseInt(manifestOf(root).engines.node.replace('>=', ''));
if (parseInt(process.versions.node) < oldestNode) {
  console.error(`ftoggle: Node ${oldestNode} or later is needed, and this is Node ${process.versions.node}`);
  process.exit(1);
}

const { devDependencies } = manifestOf(root);
if (!Object.entries(devDependencies).every(([name, version]) => isInstalled(root, name, version)))
  runNpm(existsSync(join(root, 'package-lock.json')) ? 'ci' : 'install', '--include=dev');
if (!ADDONS.every((name) => isInstalled(ADDONS_FOLDER, name, devDependencies.koffi)))
  installAddons(devDependencies.koffi);
execFileSync(process.execPath, [join(root, 'node_modules/.bin/tsx'), 'scripts/build.ts'], {
  cwd: root,
  stdio: ['ignore', 2, 2],
});
