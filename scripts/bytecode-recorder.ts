/** Preloaded by the build: when a ftoggle process exits, saves the bytecode of all that each part compiled. */

import { join } from 'node:path';
import vm from 'node:vm';
import { stamped } from '../src/system/bytecode';
import { replaceFile } from '../src/system/files';
import { writeFileSync } from 'node:fs';

const { RECORDING_NODE, BYTECODE_FOLDER } = process.env as Record<string, string>;

class RecordedScript extends vm.Script {
  constructor(source: string, options: vm.ScriptOptions) {
    super(source, options);
    const path = join(BYTECODE_FOLDER!, options.filename!.replace(/\.js$/, '.cache'));
    process.on('exit', () =>
      replaceFile(path, (draft) => writeFileSync(draft, stamped(this.createCachedData()))),
    );
  }
}

Object.assign(vm, { Script: RecordedScript });
// ftoggle starts its wrapper and its server by this path, and they are to be recorded too.
process.execPath = RECORDING_NODE!;
