/** `npm run mutate -- FILES`: has Stryker break those files in small ways, and lists what the unit tests miss. */

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { ROOT } from './rig/home';

const USAGE = `Usage: npm run mutate -- FILE[:FIRST-LAST]...
Breaks each source file, or those lines of it, in many small ways, and lists the ones that no unit test notices.
For example: npm run mutate -- src/core/geometry.ts src/history/search.ts:49-64`;
const LINES = /:\d+-\d+$/;

function mutate(words: readonly string[]): number {
  // npm runs a script at the top of the project, and says where it was called.
  const targets = words.map((word) => relative(ROOT, resolve(process.env.INIT_CWD ?? '.', word)));
  const unknown = targets
    .map((target) => target.replace(LINES, ''))
    .filter((file) => !/^src\/.*\.ts$/.test(file) || !existsSync(resolve(ROOT, file)));
  if (targets.length === 0 || unknown.length > 0) {
    for (const file of unknown) console.error(`${file} is not a TypeScript file under src/.`);
    console.error(USAGE);
    return 1;
  }
  const stryker = resolve(ROOT, 'node_modules/.bin/stryker');
  return spawnSync(stryker, ['run', '--mutate', targets.join()], { cwd: ROOT, stdio: 'inherit' }).status ?? 1;
}

process.exitCode = mutate(process.argv.slice(2));
