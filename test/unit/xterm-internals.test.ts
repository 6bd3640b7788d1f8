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

function follow(value: object, step: string) {
  return step === ELEMENT ? Object.values(value)[0] : value[step];
}

const paths = [...pathsIn(typeNamed('Core'), ['core']), ...pathsIn(typeNamed('Parameters'), ['parameters'])];
const names = paths.map((path) => path.join('.'));

test('the declarations are followed through functions, records and arrays', () => {
  expect(names).toEqual(
    expect.arrayContaining([
      'core.buffers.active.savedX',
      'core.buffers.active.lines._array.*._extendedAttrs.*._urlId',
      'core._inputHandler._parser._oscParser._handlers.*.*.constructor._payloadLimit',
      'parameters.getSubParams',
    ]),
  );
});

test.each(names)('%s', (name) => {
  const steps = name.split('.');
  const field = steps.pop()!;
  let owner = library();
  for (const step of steps) owner = follow(owner, step);
  expect(field in owner).toBe(true);
});
