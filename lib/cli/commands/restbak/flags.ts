import { JSON_OUTPUT, REPORTING, SUBDIRECTORIES } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  Options: {
    list: { help: 'show the runs that were started here' },
    run: { value: 'ID', help: 'undo, or clean, that run only' },
    clean: { help: 'keep the edits, and delete their backups' },
    ...SUBDIRECTORIES,
    force: { help: 'restore a file edited since; keep it as .undone' },
    'dry-run': { short: 'n', help: 'only show what would be done' },
    ...JSON_OUTPUT,
    verbose: REPORTING.verbose,
    quiet: REPORTING.quiet,
  },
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
