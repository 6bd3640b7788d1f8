/** Writes build/lib: the parts and their bytecode, the addons, and the libraries' licences. Also build/man. */

import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../src/errors';
import { ARCHITECTURES, requireSupportedSystem } from '../src/system/support';
import { bundle, LIB, PARTS, root } from './bundle';

const PTY = 'node_modules/node-pty';
const KOFFI = 'node_modules/koffi';
/** Filled by scripts/setup.mjs. */
const KOFFI_ADDONS = 'node_modules/.koffi-addons/node_modules/@koromix';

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
  const libraries = new Set([PTY, KOFFI]);
  for (const [name, entry] of Object.entries(PARTS)) {
    const { code, packages } = await bundle(entry);
    // Emptied first: V8 would take the last build's bytecode for any source of the same length.
    files[`${name}.cache`] = '';
    files[`${name}.js`] =
      `(function (require, module, __dirname, STANDALONE, loadPart, sourceOfPart) {${code}})\n`;
    for (const folder of packages) libraries.add(folder);
  }
  for (const arch of ARCHITECTURES) {
    files[`pty-${arch}.node`] = readFileSync(join(root, PTY, `prebuilds/linux-${arch}/pty.node`));
    files[`koffi-${arch}.node`] = readFileSync(
      join(root, KOFFI_ADDONS, `koffi-linux-${arch}/linux_${arch}/koffi.node`),
    );
  }
  files['LICENCES.txt'] = [...libraries]
    .sort()
    .map(licenceOf)
    .join(`\n${'-'.repeat(72)}\n\n`);
  return files;
}

function writeLibrary(files: Record<string, string | Buffer>): void {
  mkdirSync(LIB, { recursive: true });
  for (const old of readdirSync(LIB)) if (!(old in files)) rmSync(join(LIB, old), { force: true });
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

async function build(): Promise<void> {
  requireSupportedSystem();
  await writeManPage();
  writeLibrary(await libraryFiles());
  // Imported only now, because it loads node-pty's addon.
  await (await import('./record-bytecode')).recordBytecode();
}

build().catch((error: unknown) => {
  console.error(error instanceof UserError ? `ftoggle: ${error.message}` : error);
  process.exitCode = 1;
});
