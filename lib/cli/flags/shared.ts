// The flags that several commands have.
import { MATCH_FLAGS, matchFlagsIn } from './matching.js';
import type { Options } from './table.js';

export const ENCODING = { encoding: MATCH_FLAGS.encoding } as const satisfies Options;

export const MATCHING = matchFlagsIn(undefined);

export const ADDED_RULES = matchFlagsIn('rules');

export const PAIRS = {
  pair: { value: 'OLD NEW', takesTwo: true, help: 'two plain strings; repeats, in one pass' },
  pairs: {
    value: 'FILE',
    offer: 'files',
    help: 'read OLD and NEW from a CSV or TSV table',
    isRare: true,
  },
  header: { help: 'skip the first row of that table, whatever it holds', isRare: true },
} as const satisfies Options;

export const SAFETY = {
  backup: {
    value: 'WHERE',
    offer: ['beside', 'store'],
    help: 'beside, as FILE.bak, or in a private store',
    isRare: true,
  },
  'no-backup': { help: 'keep no backup; there is then no undo', isRare: true },
  'no-sync': { help: 'faster, but not safe from a power cut', isRare: true },
  'keep-times': { help: 'keep the modification time', isRare: true },
  'keep-inode': { help: 'write through the inode; not atomic', isRare: true },
} as const satisfies Options;

export const EDITING = {
  'dry-run': { short: 'n', help: 'write nothing; print a diff' },
  confirm: { help: 'show each diff and ask', isRare: true },
  'confirm-each': { help: 'show each match and ask' },
  rename: { help: 'apply the rules to the names as well' },
  move: { help: 'apply the rules to whole paths as well' },
  'rename-only': { help: 'apply the rules only to the names', isRare: true },
  ...SAFETY,
  follow: { help: 'do not skip symlinks', isRare: true },
  binary: { help: 'do not skip binary files', isRare: true },
} as const satisfies Options;

const CHECKING = {
  ...matchFlagsIn('checking'),
  check: { help: 'list what would change, and exit 1 if any' },
} as const satisfies Options;

export const JSON_OUTPUT = {
  json: { help: 'print a JSON object for each file' },
} as const satisfies Options;

export const REQUIRE_MATCH = {
  'require-match': { help: 'exit 1 if nothing matches', isRare: true },
} as const satisfies Options;

export const REPORTING = {
  list: { short: 'l', help: 'print the paths that change or match' },
  total: { help: 'print only the sum of the counts', isRare: true },
  ...JSON_OUTPUT,
  ...REQUIRE_MATCH,
  ...CHECKING,
  color: {
    value: 'WHEN',
    offer: ['always', 'never', 'auto'],
    help: 'colour a diff always, never, or on a terminal (auto)',
    isRare: true,
  },
  verbose: { short: 'v', help: 'a line on stderr for each file', isRare: true },
  quiet: { short: 'q', help: 'no summary and no progress line', isRare: true },
} as const satisfies Options;

export const PROJECT = {
  recursive: { short: 'r', help: 'the files below each PATH that git would list' },
  glob: { short: 'g', value: 'GLOB', help: 'with -r: only these files, or with ! not these' },
  exclude: { short: 'X', value: 'GLOB', help: 'with -r: not these; repeats' },
  'no-ignore': { help: 'with -r: also what git ignores', isRare: true },
} as const satisfies Options;

export const THREADS = {
  threads: { value: 'N', help: 'use at most N threads', isRare: true },
} as const satisfies Options;

export const FILE_LISTS = {
  files: { help: 'read a list of files from stdin' },
  'files-from': {
    value: 'FILE',
    offer: 'files',
    help: 'read a list of files from FILE',
    isRare: true,
  },
  null: { short: '0', help: 'a list, and printed paths, end in NUL', isRare: true },
} as const satisfies Options;

export const SUBDIRECTORIES = {
  subdirectories: { short: 'S', help: 'look in subdirectories too' },
} as const satisfies Options;

export const PRUNING = {
  exclude: { short: 'X', value: 'GLOB', help: 'leave out, and do not descend; repeats' },
  gitignore: { help: 'leave out .git and what git ignores' },
  'max-depth': { value: 'N', help: 'go at most N levels down' },
} as const satisfies Options;
