import { pathText, toBytePath } from '../../../base/paths.js';
import { plural } from '../../../base/wording.js';
import type { Run } from '../../../edit/journal/runs.js';
import type { UndoOutcome } from '../../../edit/undo/undo.js';
import { formatTime } from '../../../tree/record.js';
import type { CommandIo } from '../../output/command-io.js';
import { pathFields } from '../../output/stdout.js';
import { escapeControls } from '../../terminal/terminal.js';
import type { RestbakPlan } from './plan.js';

export function listRuns(runs: Iterable<Run>, json: boolean, { out }: CommandIo): void {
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
export class UndoReporter {
  private readonly counts = { restored: 0, cleaned: 0, unneeded: 0, failed: 0 };

  constructor(
    private readonly plan: RestbakPlan,
    private readonly io: CommandIo,
  ) {}

  readonly report = ({ path, backup, status, kept, error }: UndoOutcome): void => {
    const { plan, io } = this;
    const { out } = io;
    this.counts[status]++;
    io.progress.addFiles(1);
    if (error) io.fail(error);
    if (plan.json) {
      out.printJson({
        ...pathFields(path),
        status,
        ...pathFields(backup, 'backup'),
        ...(kept && pathFields(kept, 'kept')),
        error: error?.reason,
      });
    }
    if (status !== 'restored' && status !== 'cleaned') return;
    if (plan.dryRun && !plan.json)
      out.print(`${out.shown(status === 'cleaned' ? backup : path)}\n`);
    if (plan.verbose)
      io.say(
        `${pathText(path)}: ${status === 'cleaned' ? 'deleted' : 'restored from'} ${pathText(backup)}`,
      );
    if (kept)
      io.say(
        `${pathText(path)}: its present content ${plan.dryRun ? 'would be' : 'is'} kept as ${pathText(kept)}`,
      );
  };

  summarise(): void {
    const { restored, cleaned, failed } = this.counts;
    const [count, verb] =
      this.plan.action === 'clean'
        ? [plural(cleaned, 'backup'), 'deleted']
        : [plural(restored, 'file'), 'restored'];
    const left = failed > 0 ? `, ${failed} left` : '';
    if (!this.plan.quiet)
      this.io.say(`${count} ${this.plan.dryRun ? 'would be ' : ''}${verb}${left}`);
  }
}
