/** Writes build/lib: the parts and their bytecode, node-pty's addon, and the libraries' licences. Also build/man. */

import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundle, PARTS, root } from './bundle';

const PTY = 'node_modules/node-pty';
const LIB = join(root, 'build/lib');

function licenceOf(folder: string): string {
  const manifest = readFileSync(join(root, folder, 'package.json'), 'utf8');
  const { name, version, license } = JSON.parse(manifest) as Record<string, string>;
  const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8') : ''}`;
}

/** By name. */
async function libraryFiles(): Promise<Record<string, string | Buffer>> {
  const files: Record<string, string | Buffer> = {
    'start.js': (await bundle('src/start.ts', { STANDALONE: 'false' })).code,
  };
  const libraries = new Set([PTY]);
  for (const [name, entry] of Object.entries(PARTS)) {
    const { code, packages } = await bundle(entry);
    const source = `(function (require, module, __dirname, STANDALONE, loadPart) {${code}})\n`;
    files[`${name}.js`] = source;
    files[`${name}.cache`] = '';
    for (const folder of packages) libraries.add(folder);
  }
  for (const arch of ['x64', 'arm64']) {
    files[`pty-${arch}.node`] = readFileSync(join(root, PTY, `prebuilds/linux-${arch}/pty.node`));
  }
  files['LICENCES.txt'] = [...libraries]
    .sort()
    .map(licenceOf)
    .join(`\n${'-'.repeat(72)}\n\n`);
  return files;
}

function writeLibrary(files: Record<string, string | Buffer>): void {
  mkdirSync(LIB, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    // By renaming, because a running server has the old addon mapped.
    const path = join(LIB, name);
    writeFileSync(`${path}.${process.pid}`, content);
    renameSync(`${path}.${process.pid}`, path);
  }
}

/** Its source imports shell code as text, which only the bundler can do. */
async function writeManPage(): Promise<void> {
  const module = { exports: {} as typeof import('../src/cli/manual') };
  new Function('require', 'module', (await bundle('src/cli/manual.ts')).code)(require, module);
  mkdirSync(join(root, 'build/man'), { recursive: true });
  writeFileSync(join(root, 'build/man/ftoggle.1'), module.exports.manPage());
}

/**
 * A command uses a small share of its part, and loading bytecode costs by the byte. So its bytecode is
 * what typical runs compile, which also proves that the build runs.
 */
async function recordCommandBytecode(): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), 'ftoggle-'));
  try {
    const recorder = join(home, 'recorder.js');
    writeFileSync(recorder, (await bundle('scripts/record-bytecode.ts')).code);
    const env = {
      HOME: home,
      FTOGGLE_RUNTIME_DIR: join(home, 'run'),
      BYTECODE_FILE: join(LIB, 'command.cache'),
    };
    // With no terminal, a toggle goes as far as the server's refusal.
    const options = { env, encoding: 'utf8', detached: true } as const;
    const run = (...args: string[]): SpawnSyncReturns<string> =>
      spawnSync(process.execPath, ['--require', recorder, join(root, 'bin/ftoggle'), ...args], options);
    const init = run('init', 'bash');
    if (init.status !== 0) throw new Error(`the build does not run: ${init.stderr}`);
    run();
    run('kill');
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

async function build(): Promise<void> {
  await writeManPage();
  writeLibrary(await libraryFiles());
  await recordCommandBytecode();
}

void build();
