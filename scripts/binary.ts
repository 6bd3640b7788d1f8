/** Makes build/ftoggle: this Node, with the build inside it, by pkg's single-executable mode. Offline. */

import { chmodSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundle, LIB, root } from './bundle';
import { runMainJob } from './main-job';

type MakeExecutable = (entry: string, options: object) => Promise<void>;

const [major, minor] = process.versions.node.split('.').map(Number);
const OUTPUT = join(root, 'build/ftoggle');

const isNeeded = (name: string): boolean =>
  name !== 'start.js' && (!name.endsWith('.node') || name.endsWith(`-${process.arch}.node`));

async function makeIn(work: string): Promise<void> {
  // pkg runs `npx postject` from its temp folder, which finds the pinned copy only from inside the project.
  process.env.TMPDIR = work;
  const entry = join(work, 'start.js');
  writeFileSync(entry, (await bundle('src/start.ts', { STANDALONE: 'true' })).code);
  const assets = Object.fromEntries(
    readdirSync(LIB)
      .filter(isNeeded)
      .map((name) => [name, join(LIB, name)]),
  );
  const draft = join(work, 'ftoggle');
  const pkg = createRequire(__filename)('@yao-pkg/pkg/lib-es5/sea') as { default: MakeExecutable };
  await pkg.default(entry, {
    useLocalNode: true,
    targets: [{ nodeRange: `node${major}`, platform: 'linux', arch: process.arch, output: draft }],
    seaConfig: { assets, disableExperimentalSEAWarning: true },
  });
  delete process.env.TMPDIR;
  chmodSync(draft, 0o755);
  // pkg swallows a failed injection and leaves plain Node behind.
  await runMainJob(draft);
  renameSync(draft, OUTPUT);
  console.log('made build/ftoggle');
}

if (major === 20 && minor! < 12) throw new Error('making the binary needs Node 20.12 or later');
rmSync(OUTPUT, { force: true });
const work = mkdtempSync(join(root, 'build/binary-'));
void makeIn(work).finally(() => rmSync(work, { recursive: true, force: true }));
