/** Makes build/ftoggle: this Node, with the build inside it, by pkg's single-executable mode. Offline. */

import { chmodSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundle, root } from './bundle.mjs';
import { runMainJob } from './main-job.mjs';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major === 20 && minor < 12) throw new Error('making the binary needs Node 20.12 or later');

const output = join(root, 'build/ftoggle');
rmSync(output, { force: true });
// pkg runs `npx postject` from its temp folder, which finds the pinned copy only from inside the project.
const work = mkdtempSync(join(root, 'build/binary-'));
process.env.TMPDIR = work;
try {
  const entry = join(work, 'start.js');
  writeFileSync(entry, (await bundle('src/start.ts', { STANDALONE: 'true' })).code);
  const lib = join(root, 'build/lib');
  const isNeeded = (name) =>
    name !== 'start.js' && (!name.endsWith('.node') || name === `pty-${process.arch}.node`);
  const assets = Object.fromEntries(
    readdirSync(lib)
      .filter(isNeeded)
      .map((name) => [name, join(lib, name)]),
  );
  const draft = join(work, 'ftoggle');
  const { default: sea } = createRequire(import.meta.url)('@yao-pkg/pkg/lib-es5/sea');
  await sea(entry, {
    useLocalNode: true,
    targets: [{ nodeRange: `node${major}`, platform: 'linux', arch: process.arch, output: draft }],
    seaConfig: { assets, disableExperimentalSEAWarning: true },
  });
  chmodSync(draft, 0o755);
  // pkg swallows a failed injection and leaves plain Node behind.
  await runMainJob(draft);
  renameSync(draft, output);
  console.log('made build/ftoggle');
} finally {
  rmSync(work, { recursive: true, force: true });
}
