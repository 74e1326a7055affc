import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';
import { noCycle } from './tools/no-cycle.js';
import { noTupleAssignment } from './tools/no-tuple-assignment.js';

/** A folder of src may import from its own line and from those above it. See docs/architecture.md. */
const layers = [
  ['core', 'generated'],
  ['numerics/linear', 'numerics/solvers'],
  ['numerics/kernel'],
  ['numerics/nonlocal'],
  ['numerics/space'],
  ['numerics/time'],
  ['numerics/mesh'],
  ['numerics/pde'],
  ['numerics/point'],
  ['numerics/waves'],
  ['numerics/accuracy'],
  ['numerics/outcome'],
  ['numerics/refinement'],
  [
    'numerics/cells',
    'numerics/column',
    'numerics/elliptic',
    'numerics/hyperbolic',
    'numerics/adaptive',
    'numerics/fronts',
  ],
  ['numerics/run'],
  ['numerics/adjoint'],
  ['models'],
  ['execution'],
  ['analysis'],
  ['workflows'],
  ['io'],
  ['plot', 'testing'],
  ['cli'],
  ['entries'],
].map((folders) => folders.map((folder) => `./src/${folder}`));

const message = 'Imports point only towards core; see docs/architecture.md.';
const zones = [
  ...layers.slice(0, -1).map((target, index) => ({ target, from: layers.slice(index + 1).flat(), message })),
  { target: './src/execution', from: './src/models', message: 'Where work runs knows nothing of fire.' },
  {
    target: './src/models',
    from: ['linear', 'kernel', 'run'].map((folder) => `./src/numerics/${folder}`),
    message: 'A model holds physics and no solver. Join the two in workflows.',
  },
];

const layering = {
  files: ['src/**/*.ts'],
  plugins: { 'import-x': importX, local: { rules: { 'no-cycle': noCycle } } },
  settings: {
    'import-x/resolver-next': [createTypeScriptImportResolver()],
  },
  rules: {
    'import-x/no-restricted-paths': ['error', { zones }],
    'local/no-cycle': 'error',
  },
};

/** Ways of packing lines, and the second style of private member. */
const packed = [
  {
    selector: 'ObjectExpression > SpreadElement > ObjectExpression.argument',
    message: 'Write the properties out.',
  },
  { selector: 'ArrayExpression > SpreadElement > ArrayExpression.argument', message: 'Write the items out.' },
  {
    selector: "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']",
    message: 'Declare each on a line of its own.',
  },
  { selector: 'PrivateIdentifier', message: 'Write `private`.' },
];

const messageText = ":matches(MemberExpression[property.name='message'], Identifier[name='message'])";
const textMethods =
  /^(includes|startsWith|endsWith|indexOf|match|matchAll|search|replace|replaceAll|slice|split)$/;

/** Ways of reading the text of an error or a warning. */
const readingText = [
  `CallExpression > MemberExpression.callee[property.name=${textMethods}] > ${messageText}.object`,
  `CallExpression[callee.property.name=/^(test|exec)$/] > ${messageText}.arguments`,
].map((selector) => ({ selector, message: 'Go by its code or by partsOf, and never by its text.' }));

const nestedAssignment = {
  selector:
    ":not(ExpressionStatement, ForStatement, SequenceExpression, ArrowFunctionExpression) > AssignmentExpression[operator='=']",
  message: 'Assign in a statement of its own.',
};

export default defineConfig(
  { ignores: ['dist', 'site', 'output'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: { URL: 'readonly', console: 'readonly', process: 'readonly' } } },
  {
    files: ['src/**/*.ts', 'examples/**/*.ts', 'bench/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    plugins: { plain: { rules: { 'no-tuple-assignment': noTupleAssignment } } },
    rules: { 'no-restricted-syntax': ['error', ...packed], 'plain/no-tuple-assignment': 'error' },
  },
  {
    files: ['src/**/*.ts'],
    rules: { 'no-restricted-syntax': ['error', ...packed, nestedAssignment, ...readingText] },
  },
  layering,
);
