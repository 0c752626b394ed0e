import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layers } from './scripts/layers.mjs';

// Each of these works on typed arrays a byte at a time, where a check of each index would cost.
const HOT_LOOPS = [
  'lib/base/utf8.ts',
  'lib/edit/select/compact-set.ts',
  'lib/engine/casing/{folded-text,letter-case,word-edges}.ts',
  'lib/engine/encodings/{charset,code-page,transcode}.ts',
  'lib/engine/kernels/plain.ts',
  'lib/engine/regex/automaton/{alphabet,automaton-searcher,dfa,groups,program,start-finder}.ts',
  'lib/engine/regex/prefilter/{prefilter,tuning,word-starts}.ts',
  'lib/engine/regex/{halves,pitfalls,regex-stage}.ts',
  'lib/engine/{span-writer,text-copy}.ts',
  'lib/engine/literal/{matcher,open-starts,spellings,splicer,table-stage}.ts',
  'lib/engine/finder/*.ts',
  'lib/run/examine/survey.ts',
];
const ONLY_CLI = { regex: '^(node:)?process$', message: 'Only cli knows of the process.' };
const ONLY_DISK = {
  regex: '^(node:)?fs',
  allowTypeImports: true,
  message: 'Call the file system through lib/disk/calls.ts.',
};
const FLAG = '/(^|[ (])(--(?!git)[a-z]|restbak)/';
const NO_FLAGS = {
  selector: `:matches(Literal[value=${FLAG}], TemplateLiteral:has(> TemplateElement[value.raw=${FLAG}]))`,
  message: 'The library shows this message too; make it a finding in lib/base/findings.ts.',
};

export default defineConfig(
  { ignores: ['dist', '.tap', 'coverage', '**/*.generated.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,mts}'],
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
  {
    files: ['{bin,lib}/**/*.ts'],
    plugins: { local: { rules: { layers } } },
    rules: { 'local/layers': 'error' },
  },
  {
    files: ['{bin,lib}/**/*.ts'],
    ignores: ['lib/disk/calls.ts', 'lib/base/host.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [ONLY_CLI, ONLY_DISK] }],
    },
  },
  {
    files: ['{bin,lib}/**/*.ts'],
    ignores: HOT_LOOPS,
    rules: { '@typescript-eslint/no-non-null-assertion': 'error' },
  },
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/cli/**', 'lib/base/{host,lazy,platform}.ts', 'lib/disk/calls.ts'],
    rules: { 'no-restricted-globals': ['error', 'process', 'console'] },
  },
  {
    files: ['lib/**/*.ts'],
    // The last two have the flags of git.
    ignores: ['lib/cli/**', 'lib/api/terms.ts', 'lib/tree/git/{ask,files}.ts'],
    rules: { 'no-restricted-syntax': ['error', NO_FLAGS] },
  },
);
