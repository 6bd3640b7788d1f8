/**
 * Loads a copy of the parsers, with their libraries, that counts its work and its memory. Each call and each turn
 * of a loop is a step, and so is each step of a pattern and each eight items that a built-in goes over. Its clock
 * runs by those steps, so no figure depends on the machine.
 */

import { join } from 'node:path';
import { runInThisContext } from 'node:vm';
import * as zlib from 'node:zlib';
import { build, type Plugin } from 'esbuild';
import ts from 'typescript';
import type * as Parsers from './metered-parsers';
import { regexSteps } from './regex-steps';

export interface Cost {
  work: number;
  /** The bytes of all the buffers and split strings that were made, also those that were soon garbage. */
  memory: number;
}

export const STEPS_PER_MS = 100_000;
const ITEMS_PER_STEP = 8;
/** About what V8 needs for a Buffer, and for a string in an array, besides their content. */
const OVERHEAD = { buffer: 100, string: 32 };

const total: Cost = { work: 0, memory: 0 };
/** The test's own globals are jest's copies. These are the ones that the loaded code sees. */
const realm = runInThisContext('globalThis') as typeof globalThis;

const STAND_INS = {
  pty: `export class Pty {
    isReading = true; written = ''; unread = 0;
    constructor(launch, size, events) { this.events = events; }
    setReading(isReading) { this.isReading = isReading; }
    write(bytes) { this.written += bytes; }
    resize() {}
  }`,
  memory: 'export const heapBytes = () => 0;',
};

const standIns: Plugin = {
  name: 'stand-ins',
  setup(plugin) {
    for (const [name, contents] of Object.entries(STAND_INS))
      plugin.onLoad({ filter: new RegExp(`src/system/${name}\\.ts$`) }, () => ({ contents }));
  },
};

function withCounting(code: string): string {
  const file = ts.createSourceFile('parsers.js', code, ts.ScriptTarget.Latest);
  const parts: string[] = [];
  let copied = 0;
  const insert = (at: number, text: string) => {
    parts.push(code.slice(copied, at), text);
    copied = at;
  };
  const visit = (node: ts.Node, parent?: ts.Node): void => {
    // The switches that Stryker adds are no work of the parsers'.
    if (ts.isFunctionDeclaration(node) && node.name?.text.startsWith('stry')) return;
    const isLoopBody = parent && ts.isIterationStatement(parent, false) && parent.statement === node;
    const isFunctionBody = parent && ts.isFunctionLike(parent) && parent['body'] === node;
    const isWrapped = isLoopBody || (isFunctionBody && !ts.isBlock(node));
    if (isWrapped) insert(node.getStart(file), isLoopBody ? '{$total.work++;' : '($total.work++,');
    else if (isFunctionBody) insert(node.getStart(file) + 1, '$total.work++;');
    ts.forEachChild(node, (child) => visit(child, node));
    if (isWrapped) insert(node.end, isLoopBody ? '}' : ')');
  };
  visit(file);
  insert(code.length, '');
  return parts.join('');
}

function goOver(items: number) {
  total.work += Math.max(0, items) / ITEMS_PER_STEP;
}

function make({ byteLength }: { byteLength: number }) {
  total.memory += byteLength + OVERHEAD.buffer;
}

function makeAndFill(made: Uint8Array) {
  make(made);
  goOver(made.length);
}

/* eslint-disable @typescript-eslint/no-explicit-any -- These stand for methods of every kind. */
type Charge = (result: any, self: any, parameters: any[]) => void;
/* eslint-enable @typescript-eslint/no-explicit-any */

const byResult: Charge = (result) => goOver(result.length);
const byDistance: Charge = (found, self, [, from = 0]) => goOver((found < 0 ? self.length : found) - from);
const typedArray = Object.getPrototypeOf(realm.Uint8Array.prototype);

const BUILT_INS: [object, string[], Charge][] = [
  [typedArray, ['set'], (_, __, [source]) => goOver(source.length)],
  [typedArray, ['fill', 'copyWithin'], (_, self, [, from = 0, to = self.length]) => goOver(to - from)],
  [typedArray, ['slice'], makeAndFill],
  [typedArray, ['indexOf'], byDistance],
  [Buffer, ['alloc', 'allocUnsafe', 'allocUnsafeSlow'], make],
  [Buffer, ['concat', 'of'], makeAndFill],
  [Buffer, ['from'], (made, _, [source]) => made.buffer === source || makeAndFill(made)],
  [Buffer.prototype, ['toString'], byResult],
  [Buffer.prototype, ['write'], (written) => goOver(written)],
  [Buffer.prototype, ['indexOf'], byDistance],
  [realm.Array.prototype, ['slice', 'join', 'concat'], byResult],
  [realm.Array.prototype, ['indexOf'], byDistance],
  [realm.String.prototype, ['indexOf'], byDistance],
  [
    realm.String.prototype,
    ['split'],
    (parts, self) => {
      goOver(self.length);
      total.memory += parts.length * OVERHEAD.string;
    },
  ],
];

/** Set while a built-in runs, so that those which it calls are not counted again. */
let isInside = false;

function charged<T>(act: () => T, charge: (result: T) => void): T {
  if (isInside) return act();
  isInside = true;
  try {
    const result = act();
    charge(result);
    return result;
  } finally {
    isInside = false;
  }
}

/** Makes the built-ins count, and returns what undoes that. */
function chargeBuiltIns(): () => void {
  const originals: [object, string, unknown][] = [];
  const wrap = (owner: object, name: string, charge: Charge, before?: Charge) => {
    const original = owner[name];
    originals.push([owner, name, original]);
    owner[name] = function (this: unknown, ...parameters: unknown[]) {
      if (before && !isInside) charged(() => before(undefined, this, parameters), noCharge);
      return charged(
        () => original.apply(this, parameters),
        (result) => charge(result, this, parameters),
      );
    };
  };
  const noCharge = () => undefined;
  for (const [owner, names, charge] of BUILT_INS) for (const name of names) wrap(owner, name, charge);
  // Every other use of a pattern goes through `exec`, once that is replaced.
  wrap(realm.RegExp.prototype, 'exec', noCharge, (_, pattern, [subject]) => {
    total.work += regexSteps(pattern, String(subject));
  });
  return () => {
    for (const [owner, name, original] of originals) owner[name] = original;
  };
}

const chargedArray = (type: Uint8ArrayConstructor) =>
  new Proxy(type, {
    construct(_, parameters) {
      const array = Reflect.construct(type, parameters);
      if (typeof parameters[0] === 'number') make(array);
      return array;
    },
  });

/** It is sent files, and never answers. */
class IdleThread {
  on() {}
  postMessage() {}
}

const MODULES = {
  'node:worker_threads': { Worker: IdleThread },
  'node:timers/promises': { setTimeout: async () => undefined },
  'node:zlib': {
    ...zlib,
    inflateSync: (data: Buffer, options: object) =>
      charged(() => zlib.inflateSync(data, options), makeAndFill),
    deflateSync: (data: Buffer, options: object) =>
      charged(
        () => zlib.deflateSync(data, options),
        () => (total.work += data.length),
      ),
  },
};

/** What the loaded code has left for the next turn of the event loop. */
export const immediates: (() => void)[] = [];

export async function loadParsers(): Promise<typeof Parsers> {
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, 'metered-parsers.ts')],
    bundle: true,
    write: false,
    platform: 'node',
    plugins: [standIns],
  });
  const arrays = ['Uint8Array', 'Uint16Array', 'Uint32Array', 'Int32Array'];
  const module = { exports: {} as typeof Parsers };
  const globals = {
    $total: total,
    module,
    require: (name: string) => MODULES[name] ?? jest.requireActual(name),
    process: { ...process, env: {}, uptime: () => total.work / STEPS_PER_MS / 1000 },
    sourceOfPart: () => '',
    setImmediate: (act: () => void) => immediates.push(act),
    setTimeout: () => undefined,
    ...Object.fromEntries(arrays.map((name) => [name, chargedArray(realm[name])])),
  };
  const code = `(${Object.keys(globals)}) => {'use strict';${withCounting(outputFiles[0].text)}}`;
  runInThisContext(code)(...Object.values(globals));
  return module.exports;
}

export function costOf(act: () => unknown): Cost {
  const before = { ...total };
  const restore = chargeBuiltIns();
  try {
    act();
  } finally {
    restore();
  }
  return { work: total.work - before.work, memory: total.memory - before.memory };
}

/** The bytes that an object keeps alive through its fields. */
export function bytesHeldBy(root: object): number {
  const reached = new Set<unknown>([root]);
  let bytes = 0;
  for (const item of reached) {
    if (typeof item === 'string') bytes += item.length;
    if (typeof item !== 'object' || item === null) continue;
    bytes += OVERHEAD.buffer;
    if (ArrayBuffer.isView(item)) reached.add(item.buffer);
    else if ('byteLength' in item) bytes += item.byteLength as number;
    else
      for (const value of Symbol.iterator in item ? (item as Iterable<unknown>) : Object.values(item))
        reached.add(value);
  }
  return bytes;
}
