/**
 * Loads the build's parts with V8's saved bytecode, which saves more time than most commands take.
 * Any Node but the one that made the build compiles the source as usual.
 */

import { Script } from 'node:vm';
import { SERVER_ARGUMENT, WRAPPER_ARGUMENT } from './constants';
import { usableBytecode } from './system/bytecode';
import { readPackaged } from './system/packaged';

/** As scripts/build.ts wraps each part. */
type Part = (
  require: NodeJS.Require,
  module: object,
  dirname: string,
  standalone: boolean,
  loadPart: (name: string) => unknown,
  sourceOfPart: (name: string) => string,
) => void;

/** The parts that a server loads at its first image. That may be after an upgrade, so they are read at its start. */
const LATE_PARTS = ['pictures', 'picture-decoder'];
const readEarly = new Map<string, Buffer>();

const sourceOfPart = (name: string): string =>
  (readEarly.get(name) ?? readPackaged(`${name}.js`)).toString('latin1');

function loadPart(name: string): unknown {
  if (name === 'server') for (const late of LATE_PARTS) readEarly.set(late, readPackaged(`${late}.js`));
  const cachedData = readEarly.has(name) ? undefined : usableBytecode(readPackaged(`${name}.cache`));
  const script = new Script(sourceOfPart(name), { filename: `${name}.js`, cachedData });
  const module = { exports: {} };
  (script.runInThisContext() as Part)(require, module, __dirname, STANDALONE, loadPart, sourceOfPart);
  return module.exports;
}

const [first, ...rest] = process.argv.slice(2);
/** With no option, and nothing for src/main.ts to mend: a debugger, or bytes that are not UTF-8. */
const isPlainRun =
  first === 'run' &&
  rest[0] === '--' &&
  rest.length > 1 &&
  !process.env.NODE_OPTIONS &&
  !rest.join('').includes('\ufffd');
// Someone is waiting for a window or a prompt, so these skip loading the command-line parser.
if (first === SERVER_ARGUMENT) {
  void (loadPart('server') as typeof import('./server/server')).runServer(rest[0]);
} else if (first === WRAPPER_ARGUMENT) {
  void (loadPart('supervised') as typeof import('./wrapper/supervised')).runSupervised(rest);
} else if (isPlainRun) {
  const { runCommand } = loadPart('server') as typeof import('./server/server');
  void runCommand({ geometry: {}, command: rest.slice(1) }).then((status) => process.exit(status));
} else {
  loadPart('command');
}
