import { MulchError } from '../../base/errors.js';
import { currentDirectory, pathText, toBytePath } from '../../base/paths.js';
import { plural } from '../../base/words.js';
import { RunFolder, type Run } from '../../edit/runs.js';
import { Undo, type UndoOutcome } from '../../edit/undo.js';
import { formatTime } from '../../tree/record.js';
import type { Arguments } from '../options/parse.js';
import { JSON_OUTPUT, REPORTING, SUBDIRECTORIES } from '../options/shared.js';
import type { CommandTable, NamesIn } from '../options/table.js';
import { usageError, type Console } from '../shell/console.js';
import { withCleanupOnSignal } from '../shell/signals.js';
import { pathFields } from '../shell/stdout.js';
import { escapeControls } from '../shell/terminal.js';
import { newestBackups } from './restbak-backups.js';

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
function* readableRuns(
  folder: RunFolder,
  ids: readonly number[],
  console: Console,
): Generator<Run> {
  for (const id of ids) {
    try {
      yield folder.read(id);
    } catch (error) {
      console.fail(error);
    }
  }
}

function listRuns(runs: Iterable<Run>, json: boolean, { out }: Console): void {
  for (const { id, record, isLive } of runs) {
    const { header, edits, changed } = record;
    if (!header || edits.length === 0) continue;
    const { started, command } = header;
    const state = isLive ? 'running' : changed === undefined ? 'interrupted' : 'finished';
    if (json)
      out.printJson({
        id,
        ...pathFields(header.directory),
        started,
        state,
        files: edits.length,
        command,
      });
    else {
      const files = plural(edits.length, 'file') + (state === 'finished' ? '' : ` (${state})`);
      out.print(
        `${[id, formatTime(Date.parse(started), 'long'), files, toBytePath(escapeControls(command))].join('\t')}\n`,
      );
    }
  }
}

/** Tells what happens to each file, and sums it up. */
class Teller {
  private readonly counts = { restored: 0, cleaned: 0, unneeded: 0, failed: 0 };

  constructor(
    private readonly args: RestbakArguments,
    private readonly console: Console,
  ) {}

  readonly tell = ({ path, backup, status, kept, error }: UndoOutcome): void => {
    const { args, console } = this;
    const { out } = console;
    this.counts[status]++;
    console.progress.addFiles(1);
    if (error) console.fail(error);
    if (args.has('json')) {
      out.printJson({
        ...pathFields(path),
        status,
        ...pathFields(backup, 'backup'),
        ...(kept && pathFields(kept, 'kept')),
        error: error?.reason,
      });
    }
    if (status !== 'restored' && status !== 'cleaned') return;
    if (args.has('dry-run') && !args.has('json'))
      out.print(`${out.shown(status === 'cleaned' ? backup : path)}\n`);
    if (args.has('verbose'))
      console.say(
        `${pathText(path)}: ${status === 'cleaned' ? 'deleted' : 'restored from'} ${pathText(backup)}`,
      );
    if (kept)
      console.say(
        `${pathText(path)}: its present content ${args.has('dry-run') ? 'would be' : 'is'} kept as ${pathText(kept)}`,
      );
  };

  summarise(): void {
    const { restored, cleaned, failed } = this.counts;
    const [count, verb] = this.args.has('clean')
      ? [plural(cleaned, 'backup'), 'deleted']
      : [plural(restored, 'file'), 'restored'];
    const left = failed > 0 ? `, ${failed} left` : '';
    if (!this.args.has('quiet'))
      this.console.say(`${count} ${this.args.has('dry-run') ? 'would be ' : ''}${verb}${left}`);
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

async function act(args: RestbakArguments, undo: Undo, console: Console): Promise<void> {
  if (args.operands.length > 0) {
    const backups = newestBackups(args.operands, args.has('subdirectories'), console);
    if (backups.size === 0)
      throw new MulchError('JOURNAL', `no backup found for ${args.operands.slice(0, 3).join(' ')}`);
    return undo.restoreBackups(backups);
  }
  const { folder, ids } = chosenRuns(args);
  if (args.has('clean')) {
    for (const run of readableRuns(folder, ids, console))
      await undo.cleanRun(run).catch((error) => console.fail(error));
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

export async function restbak(args: RestbakArguments, console: Console): Promise<void> {
  refuseClashes(args);
  if (args.has('list')) {
    const { folder, ids } = chosenRuns(args);
    return listRuns(readableRuns(folder, ids, console), args.has('json'), console);
  }
  if (args.has('quiet')) console.progress.enabled = false;
  const teller = new Teller(args, console);
  const undo = new Undo({ force: args.has('force'), dryRun: args.has('dry-run') }, teller.tell);
  await withCleanupOnSignal(console, () => act(args, undo, console));
  teller.summarise();
}
