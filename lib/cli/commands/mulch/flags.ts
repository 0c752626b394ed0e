import {
  ADDED_RULES,
  EDITING,
  FILE_LISTS,
  MATCHING,
  PAIRS,
  PROJECT,
  REPORTING,
  THREADS,
} from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  Files: {
    ...PROJECT,
    'in-place': { short: 'i', help: 'edit the files in place' },
    output: {
      short: 'o',
      value: 'FILE',
      offer: 'files',
      help: 'write the result to FILE, or with -r to a folder',
    },
    ...FILE_LISTS,
    ...THREADS,
  },
  Matching: MATCHING,
  'Editing in place': EDITING,
  Rules: {
    change: { short: 'C', value: 'RULE', help: 'change by /OLD/NEW/, any delimiter; repeats' },
    'control-file': {
      short: 'f',
      value: 'FILE',
      offer: 'files',
      help: 'read rules from FILE; repeats',
      isRare: true,
    },
    find: { short: 'F', value: 'RULE', help: 'count /OLD; repeats, a column each', isRare: true },
    count: { short: 'c', help: 'only count' },
    low: {
      short: 'L',
      value: 'N',
      offer: ['1', '2', '3', '4', '5'],
      help: 'spell out bytes 0 to 32, in style 1 to 5',
      isRare: true,
    },
    high: {
      short: 'H',
      value: 'N',
      offer: ['1', '2'],
      help: 'spell out bytes 128 to 255, in style 1 or 2',
      isRare: true,
    },
    'with-file': {
      value: 'FILE',
      offer: 'files',
      help: "replace OLD by FILE's content",
      isRare: true,
    },
    ...PAIRS,
    ...ADDED_RULES,
    'secret-files': { help: 'with --env: read NAME from the file NAME_FILE', isRare: true },
    reverse: { help: 'swap OLD and NEW, and run the last rule first', isRare: true },
  },
  Reporting: REPORTING,
} as const;

export type MulchOption = NamesIn<typeof groups>;

export const mulchTable: CommandTable<MulchOption> = {
  name: 'mulch',
  examples: [
    ["filetree -S '*.html' | mulch -C '$a$b$'", 'a to b in every HTML file'],
    ['mulch -r colour color', 'a diff for the whole project'],
    ['mulch -ri colour color', 'do it; restbak undoes it'],
    ['mulch --eol lf < in > out', 'CRLF to LF'],
  ],
  usage: [
    '[OPTION...] OLD NEW [FILE...]',
    '-r [OPTION...] OLD NEW [PATH...]',
    '[OPTION...] {-C RULE | -f FILE | -F RULE | -c OLD} [FILE...]',
  ],
  groups,
};
