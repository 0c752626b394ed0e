import { JSON_OUTPUT, PRUNING, REQUIRE_MATCH, SUBDIRECTORIES } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  Selecting: {
    files: { short: 'F', help: 'files only' },
    directories: { short: 'D', help: 'directories only' },
    both: { short: 'B', help: 'files and directories (the default)' },
    ...SUBDIRECTORIES,
    'ignore-case': { short: 'I', help: 'match names in any letter case' },
    ...PRUNING,
    follow: { help: 'descend into symlinked directories' },
    attrib: { value: 'MASK', help: 'only entries with these attributes (ADHRS)' },
    'set-attrib': { value: 'MASK', help: 'set or clear attributes of each match' },
  },
  Output: {
    'only-path': { short: 'O', help: 'print only the path' },
    'terse-time': { short: 'T', help: 'times as YY/MM/DD/hh/mm' },
    'long-time': { short: 'L', help: 'times as YYYY-MM-DD hh:mm:ss' },
    'wide-size': { short: 'H', help: 'sizes 20 wide instead of 10' },
    null: { short: '0', help: 'end with NUL; implies -O unless -T or -L' },
    relative: { help: 'paths relative to the current directory' },
    ...JSON_OUTPUT,
    ...REQUIRE_MATCH,
  },
} as const;

export type FiletreeOption = NamesIn<typeof groups>;

export const filetreeTable: CommandTable<FiletreeOption> = {
  name: 'filetree',
  examples: [
    ["filetree -S '*.html'", 'list every HTML file below here'],
    ["filetree -S '*.html' | mulch old new", 'and edit them'],
    ['filetree -SF0 --gitignore | xargs -0 wc', 'paths for another tool'],
  ],
  usage: ['[OPTION...] [FILESPEC...]'],
  groups,
};
