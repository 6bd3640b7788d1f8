/** Writes build/lib: the parts and their bytecode, node-pty's addon, and the libraries' licences. Also build/man. */

import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  rmSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { bundle, PARTS, root } from './bundle.mjs';

const PTY = 'node_modules/node-pty';

/** The exports of a source file. */
async function load(entry) {
  const module = { exports: {} };
  new Function('require', 'module', (await bundle(entry)).code)(createRequire(import.meta.url), module);
  return module.exports;
}

/** Every function is compiled now, so that no first keystroke waits for the compiler. */
function bytecodeOf(source, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  // The bytecode is only accepted under the flags in force when it is saved.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}`;
}

const files = { 'start.js': (await bundle('src/start.ts', { STANDALONE: 'false' })).code };
const { RESIDENT_FLAG, RESIDENT_PARTS } = await load('src/constants.ts');
const libraries = new Set([PTY]);
for (const [name, entry] of Object.entries(PARTS)) {
  if (RESIDENT_PARTS.includes(name)) setFlagsFromString(RESIDENT_FLAG);
  const { code, packages } = await bundle(entry);
  const source = `(function (require, module, __dirname, STANDALONE, loadPart) {${code}})\n`;
  files[`${name}.js`] = source;
  files[`${name}.cache`] = name === 'command' ? 'recorded below' : bytecodeOf(source, `${name}.js`);
  packages.forEach((folder) => libraries.add(folder));
}
for (const arch of ['x64', 'arm64']) {
  files[`pty-${arch}.node`] = readFileSync(join(root, PTY, `prebuilds/linux-${arch}/pty.node`));
}
files['LICENCES.txt'] = [...libraries]
  .sort()
  .map(licenceOf)
  .join(`\n${'-'.repeat(72)}\n\n`);

mkdirSync(join(root, 'build/man'), { recursive: true });
writeFileSync(join(root, 'build/man/ftoggle.1'), (await load('src/cli/manual.ts')).manPage());

mkdirSync(join(root, 'build/lib'), { recursive: true });
for (const [name, content] of Object.entries(files)) {
  // By renaming, because a running server has the old addon mapped.
  const path = join(root, 'build/lib', name);
  writeFileSync(`${path}.${process.pid}`, content);
  renameSync(`${path}.${process.pid}`, path);
}

// A command uses a small share of its part, and loading bytecode costs by the byte. So its bytecode is
// what typical runs compile, which also proves that the build runs.
const home = mkdtempSync(join(tmpdir(), 'ftoggle-'));
try {
  const env = { HOME: home, FTOGGLE_RUNTIME_DIR: join(home, 'run') };
  const recorded = ['--require', join(root, 'scripts/record-bytecode.cjs'), join(root, 'bin/ftoggle')];
  const run = (...args) =>
    spawnSync(process.execPath, [...recorded, ...args], { env, encoding: 'utf8', detached: true });
  // With no terminal the toggle goes as far as the server's refusal.
  const [init] = [run('init', 'bash'), run(), run('kill')];
  if (init.status !== 0) throw new Error(`the build does not run: ${init.stderr}`);
} finally {
  rmSync(home, { recursive: true, force: true });
}
