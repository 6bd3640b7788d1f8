/** Every private field of xterm.js that src/emulator/internals/core.ts declares is still in the library. */

import { join } from 'node:path';
import { Terminal as Xterm } from '@xterm/headless';
import ts from 'typescript';
import { ROOT } from '../../scripts/rig/home';

const FILE = join(ROOT, 'src/emulator/internals/core.ts');
/** A step in a path: any element of an array or a record. */
const ELEMENT = '*';

const program = ts.createProgram([FILE], { strict: true, types: [], lib: ['lib.es2023.d.ts'] });
const checker = program.getTypeChecker();
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(FILE)!)!);
const typeNamed = (name: string) =>
  checker.getDeclaredTypeOfSymbol(exported.find((each) => each.name === name)!);

const isRequired = (field: ts.Symbol) => !(field.flags & ts.SymbolFlags.Optional);
/** Fields that a mapped type gives have no declaration. */
const isOurs = (field: ts.Symbol) =>
  field.declarations?.every((each) => each.getSourceFile().fileName === FILE) ?? true;

function pathsIn(type: ts.Type, path: string[]): string[][] {
  if (type.isUnion() || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
  const element = type.getNumberIndexType();
  if (element) return pathsIn(element, [...path, ELEMENT]);
  return type
    .getProperties()
    .filter(isOurs)
    .filter(isRequired)
    .flatMap((field) => {
      const longer = [...path, field.name];
      return [longer, ...pathsIn(checker.getTypeOfSymbol(field), longer)];
    });
}

/** An unpatched terminal, given output that makes the fields which start out absent. */
function library() {
  const core = new Xterm({ allowProposedApi: true })['_core'];
  let parameters;
  core.registerCsiHandler({ final: 'z' }, (given: object) => {
    parameters = given;
    return true;
  });
  core._inputHandler.parse('\x1b[4:3me\u0301\x1b(0\x1b[1z');
  return { core, parameters };
}

function isPresent(path: string[], root: object) {
  let owner = root;
  for (const step of path.slice(0, -1))
    owner = (step === ELEMENT ? Object.values(owner)[0] : owner[step]) ?? {};
  return path.at(-1)! in owner;
}

test('the library has every private field that is declared', () => {
  const paths = [
    ...pathsIn(typeNamed('Core'), ['core']),
    ...pathsIn(typeNamed('Parameters'), ['parameters']),
  ];
  const names = (some: string[][]) => some.map((path) => path.join('.'));
  const root = library();
  expect(names(paths)).toEqual(
    expect.arrayContaining([
      'core.buffers.active.savedX',
      'core.buffers.active.lines._array.*._extendedAttrs.*._urlId',
      'core._inputHandler._parser._oscParser._handlers.*.*.constructor._payloadLimit',
      'parameters.getSubParams',
    ]),
  );
  expect(names(paths.filter((path) => !isPresent(path, root)))).toEqual([]);
});
