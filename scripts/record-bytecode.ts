/** Preloaded by the build: when the command exits, saves the bytecode of all that it compiled. */

import { renameSync, writeFileSync } from 'node:fs';
import vm from 'node:vm';

const path = process.env.BYTECODE_FILE!;

class RecordedScript extends vm.Script {
  constructor(source: string, options: vm.ScriptOptions) {
    super(source, options);
    process.on('exit', () => {
      writeFileSync(`${path}.${process.pid}`, this.createCachedData());
      renameSync(`${path}.${process.pid}`, path);
    });
  }
}

Object.assign(vm, { Script: RecordedScript });
