import { MulchError } from '../../../base/errors.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { RunFolder, type Run } from '../../../edit/journal/runs.js';
import { Undo } from '../../../edit/undo/undo.js';
import type { Arguments } from '../../flags/parse.js';
import { JSON_OUTPUT, REPORTING, SUBDIRECTORIES } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { withCleanupOnSignal } from '../../jobs/signals.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { newestBackups } from './find-backups.js';
import { listRuns, UndoReporter } from './report.js';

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

type RestbakOption = NamesIn<typeof groups>;
type RestbakArguments = Arguments<RestbakOption>;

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

/** The runs that can be read. One that cannot is reported, and left alone. */
function* readableRuns(folder: RunFolder, ids: readonly number[], io: CommandIo): Generator<Run> {
  for (const id of ids) {
    try {
      yield folder.read(id);
    } catch (error) {
      io.fail(error);
    }
  }
}

async function undoRun(run: Run, undo: Undo, dryRun: boolean): Promise<void> {
  await undo.restoreRun(run);
  const { edits, changed } = run.record;
  if (edits.length > 0) return;
  const what =
    changed === undefined
      ? 'was stopped before it kept a backup'
      : changed === 0
        ? 'changed nothing'
        : 'kept no backups';
  const next = dryRun ? '' : '; its record is dropped, and restbak once more undoes the run before';
  throw new MulchError('JOURNAL', `nothing restored: run ${run.id} ${what}${next}`);
}

function refuseClashes(args: RestbakArguments): void {
  const [byRun] = (['list', 'run', 'clean'] as const).filter((name) => args.has(name));
  if (byRun && args.operands.length > 0)
    throw usageError(`--${byRun} works on whole runs, and takes no FILESPEC`);
  if (args.has('list') && args.has('clean')) throw usageError('give --list or --clean, not both');
  if (args.has('subdirectories') && args.operands.length === 0)
    throw usageError("-S needs a FILESPEC, such as '*'");
}

async function act(args: RestbakArguments, undo: Undo, io: CommandIo): Promise<void> {
  if (args.operands.length > 0)
    return undo.restoreBackups(newestBackups(args.operands, args.has('subdirectories'), io));
  const { folder, ids } = chosenRuns(args);
  if (args.has('clean')) {
    for (const run of readableRuns(folder, ids, io))
      await undo.cleanRun(run).catch((error) => io.fail(error));
  } else if (ids[0] === undefined) {
    throw new MulchError(
      'JOURNAL',
      'no run to undo was started in this directory; restbak FILESPEC restores files by name',
    );
  } else {
    await undoRun(folder.read(ids[0]), undo, args.has('dry-run'));
  }
}

function chosenRuns(args: RestbakArguments): { folder: RunFolder; ids: number[] } {
  const folder = RunFolder.of(currentDirectory());
  const id = args.number('run');
  const ids = folder.ids();
  if (id !== undefined && !ids.includes(id))
    throw usageError(`no run ${id} was started here; see restbak --list`);
  return { folder, ids: id === undefined ? ids : [id] };
}

export async function restbak(args: RestbakArguments, io: CommandIo): Promise<void> {
  refuseClashes(args);
  if (args.has('list')) {
    const { folder, ids } = chosenRuns(args);
    return listRuns(readableRuns(folder, ids, io), args.has('json'), io);
  }
  if (args.has('quiet')) io.progress.enabled = false;
  const reporter = new UndoReporter(args, io);
  const undo = new Undo({ force: args.has('force'), dryRun: args.has('dry-run') }, reporter.report);
  await withCleanupOnSignal(io, () => act(args, undo, io));
  reporter.summarise();
}
