import type { CommandTable, NamesIn } from '../../flags/table.js';

const groups = {
  Options: {
    start: { value: 'N', help: 'overwrite from byte N on; the first is 1' },
    escapes: { short: 'e', help: 'read @ escapes in STRING' },
    remaining: { help: 'print the number of bytes not written' },
  },
} as const;

export type CharoutOption = NamesIn<typeof groups>;

export const charoutTable: CommandTable<CharoutOption> = {
  name: 'charout',
  examples: [
    ["charout log.txt 'done'", 'append, with no newline'],
    ['charout data.bin XY 3', 'overwrite bytes 3 and 4'],
    ["charout -e - 'a@c@l'", 'a, CR and LF to stdout'],
    ['charout --start 513 disk.img < sector', 'stdin into the middle of a file'],
  ],
  usage: ['[OPTION...] [STREAM [STRING [START]]]'],
  groups,
};
