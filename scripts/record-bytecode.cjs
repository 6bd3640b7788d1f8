/** Preloaded by the build: when the command exits, saves the bytecode of all that it compiled. */

const { renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const vm = require('node:vm');

const path = join(__dirname, '../build/lib/command.cache');

vm.Script = class extends vm.Script {
  constructor(source, options) {
    super(source, options);
    process.on('exit', () => {
      writeFileSync(`${path}.${process.pid}`, this.createCachedData());
      renameSync(`${path}.${process.pid}`, path);
    });
  }
};
