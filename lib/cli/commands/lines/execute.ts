import { LineCounter, type Measure } from '../../../stream/line-counter.js';
import type { Arguments } from '../../flags/parse.js';
import { ENCODING, FILE_LISTS, JSON_OUTPUT, REPORTING } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { resolveInputs } from '../../input/inputs.js';
import { countInputs, type Counter } from '../../jobs/count.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { reportingOptions } from '../../output/report.js';

// In the order of their columns.
const MEASURES = {
  lines: { short: 'l', help: 'lines (the default)' },
  crlf: { help: 'CR-LF pairs' },
  lf: { help: 'LFs that follow no CR' },
  cr: { help: 'CRs that no LF follows' },
  records: { short: 'z', help: 'NUL-ended records' },
  words: { short: 'w', help: 'words' },
  bytes: { short: 'c', help: 'bytes' },
  eol: { help: 'the line ends: lf, crlf, cr, mixed or none' },
} as const satisfies Record<Measure, object>;

const groups = {
  'What to count': MEASURES,
  Input: { ...FILE_LISTS, ...ENCODING },
  Output: { total: REPORTING.total, ...JSON_OUTPUT },
} as const;

type LinesOption = NamesIn<typeof groups>;

export const linesTable: CommandTable<LinesOption> = {
  name: 'lines',
  examples: [
    ['cat config.sys | lines --crlf', 'count CR-LF pairs'],
    ['lines -lwc *.txt', 'lines, words and bytes'],
    ["filetree -S '*.txt' | lines --eol", 'the line ends of each file'],
  ],
  usage: ['[OPTION...] [FILE...]'],
  groups,
};

export async function lines(args: Arguments<LinesOption>, io: CommandIo): Promise<void> {
  const asked = (Object.keys(MEASURES) as Measure[]).filter((measure) => args.has(measure));
  const measures: Measure[] = asked.length > 0 ? asked : ['lines'];
  if (args.has('eol') && args.has('total'))
    throw usageError('--eol is no number, so --total cannot add it up');
  const reporting = reportingOptions(args);
  const lineCounter = new LineCounter(measures, { encoding: args.value('encoding') });
  const counter: Counter = {
    processor: lineCounter,
    columns: measures.length,
    read() {
      const { counts, warnings } = lineCounter;
      const cells = measures.map((measure) => counts[measure]);
      return {
        cells,
        warnings,
        json: Object.fromEntries(measures.map((measure) => [measure, counts[measure]])),
      };
    },
  };
  await countInputs(await resolveInputs(args, args.operands, io), counter, reporting, io);
}
