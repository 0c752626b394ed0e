// The job that edits files in place: it feeds the editor, and reports what happens.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { nameOf, pathText, type BytePath } from '../../base/paths.js';
import { realEntry, realPath } from '../../disk/lookup.js';
import { parseBackupName } from '../../edit/backup/names.js';
import { Editor } from '../../edit/editor.js';
import { backupPlace, type EditOptions, type Outcome, type Target } from '../../edit/outcome.js';
import { ownFileKind, type SelectorOptions } from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import type { FileList, ListVisitor } from '../input/file-list.js';
import { sizesOf } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { Report, type Reporting } from '../output/report.js';
import { OutputFailed, pathFields } from '../output/stdout.js';
import { describeOutcome, Summary } from '../output/summary.js';
import { LookAhead } from './look-ahead/look-ahead.js';
import { Confirmation, diffReview } from './review.js';
import { withCleanupOnSignal } from './signals.js';

export interface InPlaceOptions extends EditOptions, SelectorOptions {
  readonly dryRun?: boolean;
  readonly confirm?: boolean;
  /** False sends every file through the editor, which must give the same result. */
  readonly prescans?: boolean;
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
  private readonly ahead: LookAhead;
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
      onOutcome: (outcome): Promise<void> | void => this.reportOutcome(outcome),
      onWarning: (message): void => io.warn(message),
      onBytes: (size): void => io.progress.addBytes(size),
    });
    // Through a kept inode, an edit also changes the file's other names, which the prescan cannot know.
    const recipe =
      options.keepInode || options.prescans === false
        ? undefined
        : { rules: engine.rules, options: engine.options, skipsBinary: !options.binary };
    this.ahead = new LookAhead(
      recipe,
      (target, count) => this.add(count === 0 ? { ...target, hasNoMatch: true } : target),
      io.progress,
    );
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
    return this.execute(() => this.ahead.add(targets));
  }

  editList(list: FileList): Promise<void> {
    const { editor, ahead } = this;
    const visitor: ListVisitor = {
      visit: (targets) => ahead.add(targets),
      onIdle: () =>
        ahead
          .flush()
          .then(() => editor.flush())
          .then(() => this.flushStdout()),
      isExcused: (path) => ownFileKind(nameOf(path)) !== undefined || editor.selector.hasSeen(path),
    };
    return this.execute(() => list.forEach(visitor, this.io));
  }

  /** Returns false when the user has quit. */
  private add(target: Target): boolean | Promise<boolean> {
    if (this.confirmation) return this.addAsking(target, this.confirmation);
    return this.editor.add(target)?.then(() => true) ?? true;
  }

  private async addAsking(target: Target, confirmation: Confirmation): Promise<boolean> {
    if (confirmation.final !== 'quit') await this.editor.add(target);
    if (confirmation.final !== 'all') await this.editor.flush().then(() => this.flushStdout());
    return confirmation.final !== 'quit';
  }

  private async execute(addAll: () => Promise<unknown>): Promise<void> {
    const { io, editor, options } = this;
    const work = async (): Promise<void> => {
      try {
        // A list that breaks off does not take back the files that came before.
        await addAll().catch((error) =>
          error instanceof OutputFailed ? Promise.reject(error) : io.fail(error),
        );
        await this.ahead.flush();
        await editor.flush();
      } finally {
        this.ahead.close();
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

  private reportOutcome(outcome: Outcome): Promise<void> | void {
    const { path, status, count, reason, backup, error, warnings = [] } = outcome;
    const { totalFiles } = this.io.progress;
    const place = totalFiles === undefined ? '' : `file ${++this.done} of ${totalFiles}: `;
    if (this.reporting.verbose)
      this.io.say(`${place}${pathText(path)}: ${describeOutcome(outcome)}`);
    for (const warning of warnings) this.io.warn(warning, pathText(path));
    const json = { status, count, reason, ...(backup && pathFields(backup, 'backup')) };
    this.report.add({ path, counts: [count], listed: status === 'changed', json, error });
    this.summary.add(outcome);
    if (this.options.dryRun || this.io.out.isDue) return this.flushStdout();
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
