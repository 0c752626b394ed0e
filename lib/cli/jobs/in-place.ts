// The job that edits files in place: it starts a run, and prints its events.
import { attempt } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { pathText, relativePath, type BytePath } from '../../base/paths.js';
import { formatBytes } from '../../base/wording.js';
import { currentDirectory } from '../../disk/lookup.js';
import { sizeOfStore } from '../../backup/store.js';
import { backupPlace } from '../../edit/edit-options.js';
import type { Outcome } from '../../edit/outcome.js';
import type { Change } from '../../engine/changes/change.js';
import type { Engine } from '../../engine/engine.js';
import type { RunEvents } from '../../run/events.js';
import type { Preview } from '../../run/preview/preview.js';
import { Run } from '../../run/run.js';
import { filesCounter, operandsToEdit, type Selection } from '../../run/selection.js';
import type { RunSettings } from '../../run/settings.js';
import { sizesOf } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { JsonPlaces } from '../output/json-places.js';
import { printPreview } from '../output/print-preview.js';
import { ChangePrinter } from '../output/change.js';
import { SideEffectsReport } from '../output/side-effects-report.js';
import { SpellingsReport } from '../output/spellings-report.js';
import { OutputFailed, pathFields } from '../output/stdout.js';
import { describeInterruption, describeOutcome, Summary } from '../output/summary.js';
import { tuneForFiles, tuneForThreads } from '../v8-tuning.js';
import { Report, type FileResult, type Reporting } from './report.js';
import { confirmEach } from './review/confirm-each.js';
import { Confirmation } from './review/confirm.js';
import { hintAtGitApply } from './review/dry-run.js';
import { withCleanupOnSignal } from './signals.js';

const LARGE_STORE = 1024 * MIB;
const SKIPPED_WIDE_TEXT =
  'skipped, because it is UTF-16 or UTF-32 and a rule names bytes; if its bytes are meant, add --encoding bytes';

export interface InPlaceOptions extends RunSettings {
  /** It is a dry run only because `-r` came without `-i`. */
  readonly onlyLooks?: boolean;
  /** A dry run that prints the places that would change, and no diff. */
  readonly listsPlaces?: boolean;
  /** A filespec names `node_modules` itself. */
  readonly meansPackages?: boolean;
  /** The files are what the filespecs of `replall` select. */
  readonly isFromFilespecs?: boolean;
  readonly confirm?: 'files' | 'matches';
}

export class InPlaceJob {
  private readonly report: Report;
  private readonly summary = new Summary((path) => this.isInPackages(path));
  private readonly spellings: SpellingsReport;
  private readonly sideEffects: SideEffectsReport;
  private readonly changes: ChangePrinter;
  private readonly places = new JsonPlaces();
  /** Set only in a run that writes nothing, which may change V8's flags. */
  private tune: (() => void) | undefined;
  private hasOperands = false;
  private done = 0;
  private stdoutWorks = true;

  constructor(
    private readonly engine: Engine,
    private readonly options: InPlaceOptions,
    private readonly reporting: Reporting,
    private readonly io: CommandIo,
  ) {
    this.report = new Report(reporting, io, [engine], 1, false);
    this.spellings = new SpellingsReport(engine, io);
    this.sideEffects = new SideEffectsReport(engine.rules, io);
    this.changes = new ChangePrinter(io.out);
  }

  editOperands(paths: readonly BytePath[]): Promise<void> {
    this.hasOperands = true;
    this.report.expect(sizesOf(paths));
    return this.edit(operandsToEdit(paths));
  }

  async edit(selection: Selection): Promise<void> {
    const { engine, io, options } = this;
    const { confirm, dryRun = false } = options;
    const reviewer =
      confirm && (confirm === 'files' ? new Confirmation(engine, io) : confirmEach(engine, io));
    io.progress.isInTheWay = (): boolean => reviewer?.state === 'asking';
    const { MULCH_BACKUP } = process.env;
    const backup =
      options.backup ?? (MULCH_BACKUP ? backupPlace(MULCH_BACKUP, 'MULCH_BACKUP') : true);
    io.progress.countFiles = options.rename ? undefined : filesCounter(selection);
    const isProject = (this.report.isProject = selection.kind === 'project');
    this.report.isWalk = options.isFromFilespecs === true;
    const isRename = isProject || options.move || engine.options.caseStyles;
    const reportsSideEffects =
      isRename && (!this.reporting.quiet || this.reporting.format === 'json');
    const run = new Run(
      engine,
      { ...options, backup, reviewer, reportsSideEffects, command: io.commandLine },
      this.events(),
    );
    if (dryRun) {
      tuneForThreads(run.threads);
      this.tune = (): void => tuneForFiles(run.threads, this.report.files, this.summary.changed);
    }
    const undo = (): string => {
      if (backup === false) return 'no backups kept';
      if (run.isRecorded) return 'undo with restbak';
      return run.progress.renamed > 0
        ? 'the names cannot be taken back'
        : 'undo with restbak FILESPEC';
    };
    const lastWords = (): string => describeInterruption(run.progress, undo());
    const unmet = await (dryRun
      ? run.execute(selection)
      : withCleanupOnSignal(io, () => run.execute(selection), lastWords));

    if (unmet) {
      this.report.tellUnmet(unmet);
      return io.say(`nothing was changed, because ${unmet.cause}`);
    }
    const hasStopped = reviewer?.state === 'quit';
    this.report.finish(hasStopped);
    await this.flushStdout();
    if (hasStopped && run.progress.changed + run.progress.renamed === 0 && !this.reporting.quiet)
      return io.say('stopped; nothing was changed');
    if (this.reporting.check && this.report.files === 0 && io.exitCode !== 0) return;
    if (this.reporting.quiet) return this.spellings.warnOfPlurals(!dryRun);
    this.spellings.print(dryRun);
    this.sideEffects.print(dryRun);
    if (dryRun && options.rename && !options.listsPlaces && !this.reporting.format)
      hintAtGitApply(io);
    const stored = run.usesStore && this.summary.changed > 0 ? sizeOfStore() : 0;
    const cleaning =
      stored > LARGE_STORE
        ? `; the store of backups holds ${formatBytes(stored)}, which restbak --clean --everywhere deletes`
        : '';
    io.say(
      this.summary.line(dryRun, dryRun ? (options.onlyLooks ? 'add -i to do it' : '') : undo()) +
        cleaning,
    );
  }

  private events(): RunEvents {
    const { io, report, summary } = this;
    const { dryRun, listsPlaces } = this.options;
    const { format, check } = this.reporting;
    const showsDiffs = dryRun && !format && !listsPlaces;
    // These two set the exit code of `--check` before they print. If the reader of stdout has left,
    // printing ends the run before the file's outcome can set it.
    const onPreview = (path: BytePath, preview: Preview): void => {
      if (check) io.answerNo();
      printPreview(preview, pathText(path), io);
    };
    const onChange = (path: BytePath, change: Change): void => {
      io.answerNo();
      if (!format) return this.changes.add(path, change);
      this.places.add(path, change);
    };
    return {
      onOutcome: (outcome) => this.reportOutcome(outcome),
      onUnchanged: (files) => summary.addUnchanged(files),
      onFiles: (files): void => {
        report.addFiles(files);
        this.tune?.();
      },
      sampleFiles: report.sampleFiles,
      onIgnored: (paths) => report.addIgnored(paths),
      needsEachFile: () => report.needsEachFile,
      onPreview: showsDiffs ? onPreview : undefined,
      onChange: (listsPlaces && !format) || (check && format === 'json') ? onChange : undefined,
      onError: (error) => io.fail(error),
      onBreak(error): void {
        if (error instanceof OutputFailed) throw error;
        io.fail(error);
      },
      onWarning: (message, kind) => io.warn(message, undefined, kind),
      onBytes: (size) => io.progress.addBytes(size),
      onIdle: () => this.flushStdout(),
    };
  }

  private reportOutcome(outcome: Outcome): Promise<void> | void {
    const { path, status, count, reason, newPath, nameCount, error, warnings = [] } = outcome;
    const { totalFiles } = this.io.progress;
    const place = totalFiles === undefined ? '' : `file ${++this.done} of ${totalFiles}: `;
    if (this.reporting.verbose)
      this.io.say(`${place}${pathText(path)}: ${describeOutcome(outcome)}`);
    for (const warning of warnings) this.io.warn(warning, pathText(path));
    if (reason === 'wide-text') this.io.warn(SKIPPED_WIDE_TEXT, pathText(path));
    this.changes.endFile();
    const json = this.reporting.format === 'json' ? this.jsonOf(outcome) : { status };
    const listed = status === 'changed' || status === 'renamed';
    if (listed && this.reporting.check) this.io.answerNo();
    const { out } = this.io;
    if (this.options.listsPlaces && !this.reporting.format && newPath && nameCount !== undefined)
      out.print(`${out.shown(path)} -> ${out.shown(newPath)}\n`);
    const listedAs = this.options.dryRun ? path : newPath;
    const [counts, places] = [[count + (nameCount ?? 0)], this.places.take(path)];
    this.report.add({ path, counts, listed, listedAs, json, places, error });
    if (outcome.compression) this.report.noteCompressed(path, outcome.compression);
    this.summary.add(outcome);
    this.sideEffects.add(outcome);
    this.spellings.add(outcome);
    if (this.options.dryRun || this.io.out.isDue) return this.flushStdout();
  }

  private jsonOf(outcome: Outcome): FileResult['json'] {
    const { status, count, reason, backup, newPath, nameCount } = outcome;
    return {
      status,
      count,
      reason,
      ...(backup && pathFields(backup, 'backup')),
      ...(newPath && pathFields(newPath, 'newPath')),
      nameCount,
      spellings: outcome.spellings,
      left: outcome.left,
      longerWords: outcome.longerWords,
      existing: outcome.existing,
    };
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
