import type fs from 'node:fs';
import { attempt } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { disk } from '../../../disk/calls.js';
import type { Target } from '../../../edit/outcome.js';
import { Engine } from '../../../engine/engine.js';
import { plainRule } from '../../../rules/rule.js';
import { selectEntries, type SelectOptions } from '../../../tree/select.js';
import { requireUtf8, type Arguments } from '../../flags/parse.js';
import {
  EDITING,
  MATCHING,
  matchOptions,
  PRUNING,
  pruningOptions,
  REPORTING,
  SUBDIRECTORIES,
} from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { reportGarbled } from '../../input/filespecs.js';
import { inPlaceOptions, InPlaceRun } from '../../jobs/in-place.js';
import type { CommandIo } from '../../output/command-io.js';
import { reportingOptions } from '../../output/report.js';
import { splitOperands } from './operands.js';

const groups = {
  'Selecting files': {
    ...SUBDIRECTORIES,
    ...PRUNING,
    'ignore-name-case': { help: 'match file names in any letter case' },
  },
  Matching: MATCHING,
  'Editing in place': EDITING,
  Reporting: { ...REPORTING, null: { short: '0', help: 'end printed paths with NUL' } },
} as const;

type ReplallOption = NamesIn<typeof groups>;

export const replallTable: CommandTable<ReplallOption> = {
  name: 'replall',
  examples: [
    ["replall '*.html' / old@a.org / new@b.org", 'in this directory'],
    ["replall -S '*.md' / colour / color", 'and in all below it'],
    ["replall -nS '*.md' / colour / color", 'preview as a diff'],
  ],
  usage: ['[OPTION...] FILESPEC... SEP TARGET SEP REPLACEMENT'],
  groups,
};

const statsOf = (path: string): fs.Stats | undefined => attempt(() => disk.stat(path));

function selectsAny(filespec: string, options: SelectOptions): boolean {
  let failed = false;
  // The walk itself reports what cannot be read.
  for (const group of selectEntries([toBytePath(filespec)], {
    ...options,
    onError: () => (failed = true),
  })) {
    if (group.length > 0) return true;
  }
  return failed;
}

/** The filespecs worth walking. Says what is odd about the others. */
function usefulFilespecs(
  filespecs: readonly string[],
  options: SelectOptions,
  io: CommandIo,
): string[] {
  if (options.subdirectories && filespecs.every((filespec) => statsOf(filespec)?.isFile())) {
    io.warn(
      "-S looks only for these very names; if the shell expanded a pattern, quote it, as in '*.html'",
    );
  }
  return reportGarbled(filespecs, io).filter((filespec) => {
    const stats = statsOf(filespec);
    if (stats?.isFile()) return true;
    if (stats?.isDirectory() && !options.subdirectories && !filespec.endsWith('/')) {
      io.warn('is a directory, and is entered only with -S', filespec);
      return false;
    }
    if (selectsAny(filespec, options)) return true;
    const otherCase = !options.ignoreCase && selectsAny(filespec, { ...options, ignoreCase: true });
    io.warn(
      `selects no file${otherCase ? ', but would in another letter case; see --ignore-name-case' : ''}`,
      filespec,
    );
    return false;
  });
}

export async function replall(args: Arguments<ReplallOption>, io: CommandIo): Promise<void> {
  const { filespecs, target, replacement } = splitOperands(args.operands);
  const advice = 'use mulch -C with @xNN';
  const engine = new Engine(
    [plainRule(requireUtf8(target, advice), requireUtf8(replacement, advice))],
    matchOptions(args),
  );
  const [editing, reporting] = [inPlaceOptions(args), reportingOptions(args)];
  const options: SelectOptions = {
    ...pruningOptions(args),
    only: 'files',
    subdirectories: args.has('subdirectories'),
    ignoreCase: args.has('ignore-name-case'),
    follow: args.has('follow'),
    onError: (error) => io.fail(error),
  };
  const groups = selectEntries(usefulFilespecs(filespecs, options, io).map(toBytePath), options);
  function* walk(): Generator<Target> {
    for (const group of groups) for (const { path } of group) yield { path, named: false };
  }
  // `file I of N` needs the whole walk first.
  const targets = reporting.verbose ? [...walk()] : undefined;
  io.progress.totalFiles = targets?.length;
  await new InPlaceRun(engine, editing, reporting, io).editAll(targets ?? walk());
}
