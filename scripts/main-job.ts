/** Proves that an installed ftoggle works. As a command: `npx tsx scripts/main-job.ts PATH-TO-FTOGGLE`. */

import { withHome } from './rig/home';
import { F12 } from './rig/keys';
import { CORNER, Wire, WIRE_HOME } from './rig/wire';

/** A shell in the window keeps its state, by the command, the hotkey, `setup` and the wrapper. Throws otherwise. */
export function runMainJob(bin: string): Promise<void> {
  return withHome(
    async (home) => {
      home.init('bash');
      const plain = await Wire.start(home, ['bash']);
      await plain.until('ftoggle\r', CORNER);
      await plain.until('kept=$((6 * 7)); echo; echo "set$kept"\r', 'set42');
      await plain.until(F12, home.prompt);
      await home.ftoggle('setup');
      for (const wire of [
        plain,
        await Wire.start(home, ['bash']),
        await Wire.start(home, ['ftoggle', 'wrap']),
      ]) {
        await wire.until(F12, CORNER);
        await wire.until('echo; echo "kept$kept"\r', 'kept42');
      }
    },
    { ...WIRE_HOME, bin },
  );
}

if (require.main === module) {
  const bin = process.argv[2]!;
  void runMainJob(bin).then(() => console.log(`the main job runs from ${bin}`));
}
