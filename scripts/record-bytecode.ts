/**
 * Saves V8's bytecode for the parts in build/lib. V8 compiles a function at its first call, and loading
 * bytecode costs by the byte. So what is saved is what a typical use of ftoggle compiles.
 */

import assert from 'node:assert';
import { join } from 'node:path';
import { describe } from '../src/errors';
import { shellQuote } from '../src/system/quote';
import { bundle, LIB, root } from './bundle';
import { type Home, withHome } from './rig/home';
import { F12 } from './rig/keys';
import { eventually } from './rig/poll';
import { CORNER, Wire, WIRE_HOME } from './rig/wire';

/** Makes `node` in this home a Node that records. */
async function installRecorder(home: Home): Promise<void> {
  home.write('recorder.js', (await bundle('scripts/bytecode-recorder.ts')).code);
  const node = [process.execPath, '--require', home.path('recorder.js')].map(shellQuote).join(' ');
  home.script('node', `exec ${node} "$@"`);
  Object.assign(home.env, { RECORDING_NODE: home.path('bin/node'), BYTECODE_FOLDER: LIB });
}

/** Each process starts from the bytecode that the last one saved, and adds to it. */
async function useTheWindow(home: Home): Promise<void> {
  home.init('bash', '--wrap');
  const wire = await Wire.start(home, ['bash']);
  await wire.until(F12, [CORNER, home.prompt]);
  // Waited for by a file, since a frame sends only the cells that have changed.
  wire.send('seq 100; printf "\\e[1;31m%s\\e[m\\n" red; touch printed\r');
  await eventually(() => assert(home.has('printed')));
  await wire.until(F12, '\x1b[?1049l');
  await wire.until('ftoggle\r', CORNER);
  await wire.until('exit\r', '\x1b[?1049l');
  await eventually(() => assert(!home.has('run/default.pid')));
  await wire.until('ftoggle run -- true; echo "ran$?"\r', 'ran0');
  wire.send('exit\r');
  await eventually(() => assert(wire.session.exit));
}

/** Throws if the build does not run. A machine that cannot show a window, as one without ptys, only gets a warning. */
export function recordBytecode(): Promise<void> {
  const record = async (home: Home): Promise<void> => {
    await installRecorder(home);
    const { status, stderr } = await home.ftoggle('init', 'bash');
    if (status !== 0) throw new Error(`the build does not run: ${stderr}`);
    await useTheWindow(home).catch((error: unknown) =>
      console.warn(
        `ftoggle will start more slowly, because the build could not show a window: ${describe(error)}`,
      ),
    );
  };
  return withHome(record, { ...WIRE_HOME, bin: join(root, 'bin/ftoggle') });
}
