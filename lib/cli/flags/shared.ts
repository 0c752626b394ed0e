// The flags that several commands have.
import { STYLE_NAMES } from '../../engine/styles.js';
import type { Options } from './table.js';

export const ENCODING = {
  encoding: {
    value: 'NAME',
    offer: [
      'bytes',
      'utf-8',
      'utf-16le',
      'utf-16be',
      'windows-1252',
      'latin1',
      'cp850',
      'shift_jis',
    ],
    help: "the input's encoding; bytes ignores a BOM too",
    isRare: true,
  },
} as const satisfies Options;

export const MATCHING = {
  'ignore-case': { short: 'I', help: 'match in any letter case' },
  word: { short: 'w', help: 'match only whole words' },
  'preserve-case': { help: 'like -I; the replacement follows the case', isRare: true },
  'case-styles': { help: 'OLD in each style: data_grid, DataGrid, ...' },
  styles: {
    value: 'LIST',
    offer: STYLE_NAMES,
    help: 'only these styles, or the set code or all',
    isRare: true,
  },
  'max-count': { short: 'm', value: 'N', help: 'at most N matches per rule and input' },
  simultaneous: { short: 's', help: 'all rules in one pass, longest match first', isRare: true },
  regex: { short: 'E', help: 'search by JavaScript regex, line by line' },
  multiline: { short: 'U', help: 'like -E, across lines' },
  'null-data': { short: 'z', help: 'with -E: records end in NUL', isRare: true },
  'only-lines': { value: 'RE', help: 'only in the lines that match the regex RE' },
  'skip-lines': { value: 'RE', help: 'not in the lines that match the regex RE', isRare: true },
  lines: { value: 'RANGE', help: 'only in the lines N, N.. or N..M' },
  after: { value: 'RE', help: 'only after a line that matches RE', isRare: true },
  before: { value: 'RE', help: 'only up to a line that matches RE', isRare: true },
  'any-eol': { help: 'a line end in OLD matches LF or CRLF', isRare: true },
  ...ENCODING,
} as const satisfies Options;

export const PAIRS = {
  pairs: { value: 'FILE', offer: 'files', help: 'read OLD and NEW from a CSV or TSV table' },
  header: { help: 'skip the first row of that table', isRare: true },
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

export const CHECKING = {
  expect: { value: 'RANGE', help: 'fail unless each rule matches that often' },
  'expect-each': { value: 'RANGE', help: 'like --expect, in each file', isRare: true },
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
  verbose: { short: 'v', help: 'a line on stderr for each file' },
  quiet: { short: 'q', help: 'no summary and no progress line', isRare: true },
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
