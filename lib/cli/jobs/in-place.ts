// The job that edits files in place: it feeds the editor, and reports what happens.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { nameOf, pathText, relativePath, type BytePath } from '../../base/paths.js';
import { currentDirectory, exists, realEntry, realPath } from '../../disk/lookup.js';
import { parseBackupName } from '../../edit/backup/names.js';
import type { Editor } from '../../edit/editor.js';
import { backupPlace, type EditOptions, type Outcome, type Target } from '../../edit/outcome.js';
import { RenamingEditor, type RenameOptions } from '../../run/renames.js';
import type { Reviewer } from '../../edit/review/reviewer.js';
import { ownFileKind, type SelectorOptions } from '../../edit/select/selector.js';
import { BackupIndex } from '../../edit/undo/backup-index.js';
import type { Engine } from '../../engine/engine.js';
import type { FileList, ListVisitor } from '../../run/file-list.js';
import { sizesOf } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { Report, type Reporting } from './report.js';
import { OutputFailed, pathFields } from '../output/stdout.js';
import { describeOutcome, Summary } from '../output/summary.js';
import { limitHeapAfter } from './heap.js';
import { LookAhead } from '../../run/find/find.js';
import { confirmEach } from './review/confirm-each.js';
import { Confirmation } from './review/confirm.js';
import { DiffPrinter } from '../../run/preview/previewer.js';
import { withCleanupOnSignal } from './signals.js';

export interface InPlaceOptions extends EditOptions, SelectorOptions, RenameOptions {
  readonly dryRun?: boolean;
  /** A filespec names `node_modules` itself. */
  readonly meansPackages?: boolean;
  readonly confirm?: 'files' | 'matches';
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
  let index: BackupIndex | undefined;
  const isBackup = (path: BytePath): boolean => {
    const original = realEntry(defined(parseBackupName(path)).original);
    // After a rename the file has another name, and only the journal knows what the backup is.
    return (
      files.has(original) ||
      (paths.length > 1 &&
        !exists(original) &&
        (index ??= new BackupIndex()).isRecorded(realEntry(path)))
    );
  };
  return new Set(kept.filter((path) => attempt(() => isBackup(path))));
}

function reviewerFor(
  engine: Engine,
  { dryRun, confirm }: InPlaceOptions,
  { format }: Reporting,
  io: CommandIo,
): Reviewer | undefined {
  if (confirm) return confirm === 'files' ? new Confirmation(engine, io) : confirmEach(engine, io);
  return dryRun && !format ? new DiffPrinter(engine, io) : undefined;
}

/** An in-place run as a command shows it. */
export class InPlaceJob {
  private readonly report: Report;
  private readonly summary = new Summary((path) => this.isInPackages(path));
  private hasOperands = false;
  private readonly reviewer: Reviewer | undefined;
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
    this.reviewer = reviewerFor(engine, options, reporting, io);
    io.progress.isInTheWay = (): boolean => this.reviewer?.state === 'asking';

    this.editor = RenamingEditor.for(engine, {
      ...options,
      backup: options.backup ?? backupPlace(process.env.MULCH_BACKUP || 'beside', 'MULCH_BACKUP'),
      command: io.commandLine,
      onlyCountsUnchanged:
        !reporting.verbose && reporting.format !== 'json' && reporting.format !== 'counts',
      reviewer: this.reviewer,
      onOutcome: (outcome): Promise<void> | void => this.reportOutcome(outcome),
      onWarning: (message): void => io.warn(message),
      onBytes: (size): void => io.progress.addBytes(size),
    });
    // Through a kept inode, an edit also changes the file's other names, which the prescan cannot know.
    const recipe =
      options.keepInode || options.rename === 'only' || options.prescans === false
        ? undefined
        : { rules: engine.rules, options: engine.options, skipsBinary: !options.binary };
    this.ahead = new LookAhead(
      recipe,
      (target, count) => {
        target.hasNoMatch = count === 0;
        return this.add(target);
      },
      io.progress,
    );
  }

  editOperands(paths: readonly BytePath[]): Promise<void> {
    this.hasOperands = true;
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
    const goesOn = (): boolean => this.reviewer?.state !== 'quit';
    return this.editor.add(target)?.then(goesOn) ?? goesOn();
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
        await editor.finish();
        if (this.reviewer instanceof DiffPrinter) this.reviewer.finish();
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
    const {
      path,
      status,
      count,
      reason,
      backup,
      newPath,
      nameCount,
      error,
      warnings = [],
    } = outcome;
    const { totalFiles } = this.io.progress;
    const place = totalFiles === undefined ? '' : `file ${++this.done} of ${totalFiles}: `;
    if (this.reporting.verbose)
      this.io.say(`${place}${pathText(path)}: ${describeOutcome(outcome)}`);
    for (const warning of warnings) this.io.warn(warning, pathText(path));
    const json = {
      status,
      count,
      reason,
      ...(backup && pathFields(backup, 'backup')),
      ...(newPath && pathFields(newPath, 'newPath')),
      nameCount,
    };
    const listed = status === 'changed' || status === 'renamed';
    const listedAs = this.options.dryRun ? path : newPath;
    this.report.add({ path, counts: [count + (nameCount ?? 0)], listed, listedAs, json, error });
    this.summary.add(outcome);
    if (status === 'changed') limitHeapAfter(this.summary.changed);
    if (this.options.dryRun || this.io.out.isDue) return this.flushStdout();
  }

  /** Whether a walk has strayed into installed packages. One that starts among them means to be there. */
  private isInPackages(path: BytePath): boolean {
    if (this.hasOperands || this.options.meansPackages || !path.includes('node_modules/'))
      return false;
    const here = attempt(currentDirectory);
    return `/${here && path.startsWith('/') ? relativePath(here, path) : path}`.includes(
      '/node_modules/',
    );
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
