import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript';
import ts from 'typescript-eslint';

/** A folder of src/ may import only from those in the rows above its own. */
const LAYERS = [
  ['core'],
  ['screen'],
  ['history', 'input', 'chrome'],
  ['system'],
  ['emulator'],
  ['config', 'protocol', 'images'],
  ['client', 'tmux'],
  ['server', 'wrapper', 'doctor'],
  ['cli'],
];
/** No I/O, clock or chance: src/core/tsconfig.json also compiles these without Node's types. */
const PURE = ['core', 'screen', 'history'];

const layerRules = LAYERS.flatMap((layer, depth) =>
  layer.map((folder) => {
    const forbidden = LAYERS.slice(depth)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [];
    if (forbidden.length > 0) {
      patterns.push({
        regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
        message: 'Imports run one way: see LAYERS.',
      });
    }
    if (PURE.includes(folder)) patterns.push({ regex: '^node:', message: 'This layer is pure.' });
    return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

/** `a && act()` and `a ? act() : undefined` are an `if` in disguise, which only the types can tell. */
const noEffectInCondition = {
  create(context) {
    const { program, getTypeAtLocation } = context.sourceCode.parserServices;
    const isEffect = (node) =>
      node.type === 'AssignmentExpression' ||
      (node.type === 'CallExpression' &&
        program.getTypeChecker().typeToString(getTypeAtLocation(node)) === 'void');
    const check = (node, ...branches) => {
      if (branches.some(isEffect)) context.report({ node, message: 'Use an if.' });
    };
    return {
      LogicalExpression: (node) => check(node, node.right),
      ConditionalExpression: (node) => check(node, node.consequent, node.alternate),
    };
  },
};

const importsByFile = new Map();

/** The project's files that `file` imports: at once, later, or only for their types. */
function importsOf(file) {
  if (!importsByFile.has(file)) {
    const names = typescript
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.map((each) => each.fileName);
    const paths = names
      .filter((name) => name.startsWith('.'))
      .map((name) => resolve(dirname(file), `${name}.ts`));
    importsByFile.set(file, paths.filter(existsSync));
  }
  return importsByFile.get(file);
}

/** The published rules for this overlook imports of types, by which one class reaches back into another. */
const noImportCycle = {
  create: (context) => ({
    Program(node) {
      // A Map's loop also visits what is added meanwhile, so this finds the shortest way back.
      const routes = new Map(importsOf(context.filename).map((file) => [file, [file]]));
      for (const [file, route] of routes) {
        for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...route, next]);
      }
      const cycle = routes.get(context.filename)?.map((file) => basename(file));
      if (cycle) context.report({ node, message: `This file imports itself, through ${cycle.join(', ')}.` });
    },
  }),
};

const NO_V8_FLAGS = {
  selector: "Identifier[name='setFlagsFromString']",
  message: "V8's other threads read its flags, so a change in a running process can abort Node.",
};

export default defineConfig(
  { ignores: ['build/'] },
  { files: ['**/*.{js,mjs,cjs,ts}', 'bin/ftoggle'], extends: [js.configs.recommended] },
  // Control characters are what a terminal's patterns are made of.
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  // One effect a statement. `void` may only mark a promise that is left to run.
  { rules: { 'no-sequences': ['error', { allowInParentheses: false }], 'no-unused-expressions': 'error' } },
  { rules: { 'no-restricted-syntax': ['error', NO_V8_FLAGS] } },
  { files: ['bin/ftoggle'], languageOptions: { sourceType: 'script', ecmaVersion: 5 } },
  { files: ['**/*.ts'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts'],
    plugins: {
      local: { rules: { 'no-effect-in-condition': noEffectInCondition, 'no-import-cycle': noImportCycle } },
    },
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-meaningless-void-operator': 'error',
      'local/no-effect-in-condition': 'error',
      'local/no-import-cycle': 'error',
      'no-restricted-syntax': [
        'error',
        NO_V8_FLAGS,
        {
          selector: "UnaryExpression[operator='void'][argument.type!='CallExpression']",
          message: 'Use an if, or a block.',
        },
        { selector: "ReturnStatement > UnaryExpression[operator='void']", message: 'Use two statements.' },
      ],
    },
  },
  layerRules,
  {
    files: PURE.map((folder) => `src/${folder}/**`),
    rules: {
      'no-restricted-globals': ['error', 'Date'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
