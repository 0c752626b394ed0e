// What restbak prints: the list of runs, a line for each file of an undo, and the summary.
import { defined } from '../../../base/assert.js';
import { pathText, toByteText } from '../../../base/paths.js';
import { formatBytes, plural } from '../../../base/wording.js';
import type { RecordedRun } from '../../../journal/recorded-run.js';
import { summaryOf } from '../../../journal/summary.js';
import type { UndoOutcome } from '../../../undo/outcome.js';
import { formatTime } from '../../../tree/record.js';
import { MORE, type CommandIo } from '../../output/command-io.js';
import { pathFields } from '../../output/stdout.js';
import { escapeControls } from '../../terminal/terminal.js';
import type { RestbakRequest } from './request.js';

export function printRuns(
  runs: Iterable<RecordedRun>,
  { json, everywhere }: RestbakRequest,
  { out }: CommandIo,
): void {
  for (const run of runs) {
    const summary = summaryOf(run);
    if (!summary) continue;
    const { id, directory, started, state, files, command, bytes } = summary;
    if (json) {
      out.printJson({ id, ...pathFields(directory), started, state, files, command, bytes });
      continue;
    }
    const cells = [
      id,
      formatTime(Date.parse(started), 'long'),
      plural(files, 'file') + (state === 'finished' ? '' : ` (${state})`),
      escapeControls(command),
      formatBytes(bytes),
      ...(everywhere ? [escapeControls(pathText(directory))] : []),
    ];
    out.print(toByteText(`${cells.join('\t')}\n`));
  }
}

const DONE = { restored: 'restored from', renamed: 'renamed back from', cleaned: 'deleted' };

const MOST_NAMED_RUNS = 10;
const SECONDS_IN = { day: 86_400, hour: 3600, minute: 60, second: 1 };

function describeRun({ id, header }: RecordedRun): string {
  if (!header) return `run ${id}`;
  const age = Math.max(0, (Date.now() - Date.parse(header.started)) / 1000);
  const [unit, seconds] = Object.entries(SECONDS_IN).find(([, each]) => age >= each) ?? [
    'second',
    1,
  ];
  return `run ${id}, ${plural(Math.floor(age / seconds), unit)} ago: ${escapeControls(header.command)}`;
}

/** Tells what happens to each file, and sums it up. */
export class UndoReporter {
  private readonly counts = {
    restored: 0,
    renamed: 0,
    cleaned: 0,
    unneeded: 0,
    abandoned: 0,
    failed: 0,
  };

  /** The runs of which something has been taken back. */
  private readonly touched = new Set<RecordedRun>();

  constructor(
    private readonly request: RestbakRequest,
    private readonly io: CommandIo,
  ) {}

  readonly report = (outcome: UndoOutcome): void => {
    const { path, backup, renamedFrom, status, kept, error, run } = outcome;
    const { request, io } = this;
    const { out } = io;
    const source = defined(backup ?? renamedFrom);
    this.counts[status]++;
    io.progress.addFiles(1);
    if (error) io.fail(error);
    if (request.json) {
      out.printJson({
        ...pathFields(path),
        status,
        ...pathFields(source, backup ? 'backup' : 'renamedFrom'),
        ...(kept && pathFields(kept, 'kept')),
        error: error?.reason,
      });
    }
    if (status === 'abandoned')
      io.say(
        `${pathText(path)}: given up, because ${backup ? 'its backup ' : ''}${pathText(source)} is gone`,
      );
    if (status !== 'restored' && status !== 'cleaned' && status !== 'renamed') return;
    if (run && status !== 'cleaned') this.touched.add(run);
    const [from, subject] = [
      renamedFrom ? `${out.shown(source)} -> ` : '',
      status === 'cleaned' ? source : path,
    ];
    if (request.dryRun && !request.json) out.print(`${from}${out.shown(subject)}\n`);
    if (request.verbose) io.say(`${pathText(path)}: ${DONE[status]} ${pathText(source)}`);
    if (kept)
      io.say(
        `${pathText(path)}: its present content ${request.dryRun ? 'would be' : 'is'} kept as ${pathText(kept)}`,
      );
  };

  summarise(): void {
    const { restored, renamed, cleaned, abandoned, failed } = this.counts;
    const [count, verb] =
      this.request.action === 'clean'
        ? [plural(cleaned, 'backup'), 'deleted']
        : [plural(restored, 'file'), 'restored'];
    const left =
      (renamed > 0 ? `, ${renamed} renamed back` : '') +
      (abandoned > 0 ? `, ${abandoned} given up` : '') +
      (failed > 0 ? `, ${failed} left` : '');
    if (failed > 0 && this.request.filespecs.length === 0) this.warnOfHalfUndone();
    if (this.request.quiet) return;
    const runs = [...this.touched].map(describeRun);
    const hidden = runs.length - MOST_NAMED_RUNS;
    this.io.say(
      [
        `${count} ${this.request.dryRun ? 'would be ' : ''}${verb}${left}`,
        ...runs.slice(0, MOST_NAMED_RUNS),
        ...(hidden > 0 ? [`and ${plural(hidden, 'more run')}`] : []),
      ].join(MORE),
    );
  }

  private warnOfHalfUndone(): void {
    const state = this.request.dryRun ? 'would then be' : 'is now';
    for (const { id, steps } of this.touched)
      if (steps > 0)
        this.io.warn(`run ${id} ${state} half undone, so its files may not fit together`);
  }
}
