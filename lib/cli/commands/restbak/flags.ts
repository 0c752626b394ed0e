import { JSON_OUTPUT, REPORTING, SUBDIRECTORIES } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  'Which runs': {
    run: {
      value: 'ID',
      offer: { printedBy: 'restbak --list 2> /dev/null | cut -f1' },
      help: 'undo, or clean, that run only',
    },
    all: { help: 'undo every run started here, newest first' },
    directory: { short: 'C', value: 'DIR', offer: 'files', help: 'act as if started in DIR' },
    everywhere: { help: 'list or clean the runs of all directories' },
    'older-than': { value: 'DAYS', help: 'list or clean only runs of that age' },
    ...SUBDIRECTORIES,
  },
  'What to do': {
    list: { help: 'show the runs, and what their backups take' },
    clean: { help: 'keep the edits, and delete their backups' },
    force: { help: 'restore a file edited since; keep it as .undone' },
    'dry-run': { short: 'n', help: 'only show what would be done' },
  },
  Reporting: { ...JSON_OUTPUT, verbose: REPORTING.verbose, quiet: REPORTING.quiet },
} as const;

export type RestbakOption = NamesIn<typeof groups>;

export const restbakTable: CommandTable<RestbakOption> = {
  name: 'restbak',
  examples: [
    ['restbak', 'undo the newest run started in this directory'],
    ["restbak -S '*.html'", 'give each HTML file its newest backup back'],
    ['restbak --clean', 'keep the edits, and delete the backups'],
  ],
  usage: ['[OPTION...] [FILESPEC...]'],
  groups,
};
