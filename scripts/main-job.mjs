/** Proves that an installed ftoggle works. As a command: `node scripts/main-job.mjs PATH-TO-FTOGGLE`. */

import { fileURLToPath } from 'node:url';
import { CORNER, F12, PROMPT, withHome } from './rig.mjs';

/** A shell in the window keeps its state, by the command, the hotkey, `setup` and the wrapper. Throws otherwise. */
export function runMainJob(bin) {
  return withHome(async (home) => {
    home.write('.bashrc', 'eval "$(ftoggle init bash)"\n', 'a');
    const plain = await home.terminal(['bash']);
    await plain.until('ftoggle\r', CORNER, 20_000);
    await plain.until('kept=$((6 * 7)); echo; echo "set$kept"\r', 'set42', 20_000);
    await plain.until(F12, PROMPT, 20_000);
    home.run('ftoggle', 'setup');
    for (const wire of [plain, await home.terminal(['bash']), await home.terminal(['ftoggle', 'wrap'])]) {
      await wire.until(F12, CORNER, 20_000);
      await wire.until('echo; echo "kept$kept"\r', 'kept42', 20_000);
    }
  }, bin);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await runMainJob(process.argv[2]);
  console.log(`the main job runs from ${process.argv[2]}`);
}
