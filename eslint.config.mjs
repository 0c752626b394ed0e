import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point one way. Each folder of lib/ may import itself and those named here.
const MAY_IMPORT = {
  base: [],
  rules: ['base'],
  engine: ['base', 'rules'],
  stream: ['base', 'rules', 'engine'],
  tree: ['base'],
  edit: ['base', 'rules', 'engine', 'stream'],
  api: ['base', 'rules', 'engine', 'stream', 'tree', 'edit'],
  rexx: ['base', 'rules', 'engine', 'stream', 'tree', 'api'],
  cli: ['base', 'rules', 'engine', 'stream', 'tree', 'edit'],
};
const WITHOUT_IO = ['rules', 'engine'];

function layer(name, allowed) {
  const forbidden = Object.keys(MAY_IMPORT).filter(
    (other) => other !== name && !allowed.includes(other),
  );
  const patterns = [
    {
      regex: `/(${forbidden.join('|')})/`,
      message: `${name} may import only: ${allowed.join(', ')}`,
    },
    { regex: '^(node:)?process$', message: 'Only cli knows of the process.' },
  ];
  if (WITHOUT_IO.includes(name))
    patterns.push({ regex: '^(node:)?fs', message: `${name} does no I/O.` });
  return { patterns };
}

export default defineConfig(
  { ignores: ['dist', '.tap', '**/*.generated.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['{bin,lib}/**/*.ts'],
    // The kernels are AssemblyScript, which its own compiler checks.
    ignores: ['lib/engine/kernels/assembly/*'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
  },
  Object.entries(MAY_IMPORT).map(([name, allowed]) => ({
    files: [`lib/${name}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', layer(name, allowed)] },
  })),
  { files: ['bin/*.ts'], rules: { 'no-restricted-imports': ['error', layer('bin', ['cli'])] } },
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/cli/**', 'lib/base/host.ts'],
    rules: { 'no-restricted-globals': ['error', 'process', 'console'] },
  },
);
