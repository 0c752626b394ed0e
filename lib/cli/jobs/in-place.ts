// The job that edits files in place: it feeds the editor, and reports what happens.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { realEntry, realPath } from '../../disk/lookup.js';
import { parseBackupName } from '../../edit/backup/names.js';
import { Editor } from '../../edit/editor.js';
import { backupPlace, type EditOptions, type Outcome, type Target } from '../../edit/outcome.js';
import { ownFileKind, type SelectorOptions } from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import type { FileList } from '../input/file-list.js';
import { sizesOf } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { Report, type Reporting } from '../output/report.js';
import { OutputFailed, pathFields } from '../output/stdout.js';
import { describeOutcome, Summary } from '../output/summary.js';
import { Confirmation, diffReview } from './review.js';
import { withCleanupOnSignal } from './signals.js';

export interface InPlaceOptions extends EditOptions, SelectorOptions {
  readonly dryRun?: boolean;
  readonly confirm?: boolean;
}

/** The operands that are backups of other operands: `mulch -i a b *` must be safe to run twice. */
function backupsAmong(paths: readonly BytePath[]): Set<BytePath> {
  const kept = paths.filter((path) => parseBackupName(path));
  if (kept.length === 0) return new Set();
  const files = new Set(
    paths.flatMap((path) => attempt(() => [realEntry(path), realPath(path)]) ?? []),
  );
  return new Set(
    kept.filter((path) =>
      attempt(() => files.has(realEntry(defined(parseBackupName(path)).original))),
    ),
  );
}

/** An in-place run as a command shows it. */
export class InPlaceJob {
  private readonly report: Report;
  private readonly summary = new Summary();
  private readonly confirmation: Confirmation | undefined;
  private readonly editor: Editor;
  private done = 0;
  private stdoutWorks = true;

  constructor(
    private readonly engine: Engine,
    private readonly options: InPlaceOptions,
    private readonly reporting: Reporting,
    private readonly io: CommandIo,
  ) {
    this.report = new Report(reporting, io);
    this.confirmation = options.confirm ? new Confirmation(engine, io) : undefined;

    this.editor = new Editor(engine, {
      ...options,
      backup: options.backup ?? backupPlace(process.env.MULCH_BACKUP || 'beside', 'MULCH_BACKUP'),
      command: io.commandLine,
      review:
        options.dryRun && !reporting.format ? diffReview(engine, io) : this.confirmation?.review,
      onOutcome: (outcome): Promise<void> => this.reportOutcome(outcome),
      onWarning: (message): void => io.warn(message),
      onBytes: (size): void => io.progress.addBytes(size),
    });
  }

  editOperands(paths: readonly BytePath[]): Promise<void> {
    this.report.expect(sizesOf(paths));
    const backups = backupsAmong(paths);
    return this.editAll(
      paths.map((path) => ({
        path,
        named: true,
        skip: backups.has(path) ? 'backup' : undefined,
      })),
    );
  }

  editAll(targets: Iterable<Target>): Promise<void> {
    return this.execute(async () => {
      for (const target of targets) if (!(await this.add(target))) return;
    });
  }

  editList(list: FileList): Promise<void> {
    const { editor } = this;
    return this.execute(() =>
      list.forEach(
        {
          visit: (path) => this.add({ path, named: false }),
          onIdle: () => editor.flush(),
          isExcused: (path) => ownFileKind(path) !== undefined || editor.selector.hasSeen(path),
        },
        this.io,
      ),
    );
  }

  /** Returns false when the user has quit. */
  private async add(target: Target): Promise<boolean> {
    await this.editor.add(target);
    if (this.confirmation && this.confirmation.final !== 'all') await this.editor.flush();
    return this.confirmation?.final !== 'quit';
  }

  private async execute(addAll: () => Promise<void>): Promise<void> {
    const { io, editor, options } = this;
    const work = async (): Promise<void> => {
      try {
        // A list that breaks off does not take back the files that came before.
        await addAll().catch((error) =>
          error instanceof OutputFailed ? Promise.reject(error) : io.fail(error),
        );
        await editor.flush();
      } finally {
        await editor.close();
      }
    };
    await (options.dryRun ? work() : withCleanupOnSignal(io, work));
    this.report.finish(this.engine);
    await this.flushStdout();
    const undo =
      options.backup === false
        ? 'no backups kept'
        : `undo with restbak${editor.isRecorded ? '' : ' FILESPEC'}`;
    if (!this.reporting.quiet) io.say(this.summary.line(options.dryRun === true, undo));
  }

  private async reportOutcome(outcome: Outcome): Promise<void> {
    const { path, status, count, reason, backup, error, warnings = [] } = outcome;
    const { totalFiles } = this.io.progress;
    const place = totalFiles === undefined ? '' : `file ${++this.done} of ${totalFiles}: `;
    if (this.reporting.verbose)
      this.io.say(`${place}${pathText(path)}: ${describeOutcome(outcome)}`);
    for (const warning of warnings) this.io.warn(warning, pathText(path));
    const json = { status, count, reason, ...(backup && pathFields(backup, 'backup')) };
    this.report.add({ path, counts: [count], listed: status === 'changed', json, error });
    this.summary.add(outcome);
    await this.flushStdout();
  }

  /** Whatever happens to stdout, the editing goes on. */
  private async flushStdout(): Promise<void> {
    const { out } = this.io;
    if (this.options.dryRun) return out.flush();
    try {
      await out.flushInterruptibly();
    } catch (error) {
      if (this.stdoutWorks && !(error as OutputFailed).readerLeft) this.io.fail(error);
      this.stdoutWorks = false;
    }
  }
}
