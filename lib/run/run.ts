// A run that edits files in place. The commands and the library all come here:
//
//   selection -> find -> plan -> check -> apply -> events
//
// `find` passes on the files that need something. If only contents change, no file depends on another,
// so each goes straight to the editor. New names do depend on each other, and an expectation depends on
// all files, so these are planned and checked first. A preview is the same run with an editor that writes nothing.
import { attempt, MulchError, toMulchError } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, type BytePath } from '../base/paths.js';
import { Editor } from '../edit/editor.js';
import { withWarnings, type Outcome, type Target } from '../edit/outcome.js';
import { ownFileKind } from '../edit/select/directories.js';
import type { SelectedFile } from '../edit/select/selector.js';
import type { ChangeSink } from '../engine/changes/change.js';
import type { Engine } from '../engine/engine.js';
import { hasExpectations } from '../engine/options.js';
import type { RunEvents } from './events.js';
import { Precheck } from './expect/precheck.js';
import type { Tally } from './expect/tally.js';
import { FileReports } from './file-reports.js';
import { searchAheadFor, type SearchAhead } from './find/search-ahead.js';
import { find } from './find/find.js';
import { mayEditAhead, type Edited } from './find/edit-ahead.js';
import type { FoundFile } from './find/scanner.js';
import { Threads } from './threads/threads.js';
import { isIgnoreFile, warningAboutSubmodules, warnOfUnignored } from './git-checks.js';
import { HeldFiles } from './held-files.js';
import { LineEndChooser } from './line-ends.js';
import type { NameFilter } from './name-filter.js';
import { CheckSink } from './preview/check.js';
import type { PreviewBody } from './preview/preview.js';
import { RunDiffs } from './preview/run-diffs.js';
import { Renames } from './renames.js';
import { mayRepeat, type Selection } from './selection.js';
import { checkSettings, type RunSettings } from './settings.js';
import { parallelPump } from './threads/parallel-pump.js';

/** The editor takes any other error for a failure of the file that it is at. */
class EventFailed extends MulchError {
  constructor(cause: unknown) {
    super('ABORTED', 'aborted', { cause });
  }
}

/** Calls an event from within the editor. If it throws, as when stdout has closed, the whole run ends. */
function endingRun(tell: () => void): void {
  try {
    tell();
  } catch (cause) {
    throw new EventFailed(cause);
  }
}

export class Run {
  private readonly editor: Editor;
  private readonly threads: Threads;
  private readonly reports: FileReports;
  private readonly lineEnds: LineEndChooser | undefined;
  /** Those that the engine has for every file. */
  private readonly sinks: readonly ChangeSink[];
  private readonly diffs: RunDiffs | undefined;
  /** The file that the editor is at. */
  private path = '' as BytePath;
  private readonly renames: Renames | undefined;
  private readonly precheck: Precheck | undefined;
  private visited = 0;

  constructor(
    private readonly engine: Engine,
    private readonly options: RunSettings,
    private readonly events: RunEvents,
  ) {
    checkSettings(options, engine);
    const { onChange, onPreview } = events;
    this.diffs = onPreview && new RunDiffs();
    const check =
      onChange && new CheckSink((change) => endingRun(() => onChange(this.path, change)));
    const shows = [this.diffs?.sink, check].filter((sink) => sink !== undefined);
    this.sinks = [...engine.sinks, ...shows];
    this.reports = new FileReports(engine, options);
    this.lineEnds = LineEndChooser.for(engine);
    this.threads = new Threads(options.threads, events.onThreadsWarm);
    const selecting = { ...options, ignoresBom: engine.ignoresBom };
    this.editor = new Editor(engine, {
      ...selecting,
      ...events,
      pump: parallelPump(engine, this.threads),
      needsJournal: options.needsJournal || options.move,
      showsChanges: options.dryRun && shows.length > 0,
      examine: (file, target) => this.examine(file, target),
      describe: (file, target, outcome) =>
        this.describe(
          target,
          file.path,
          this.reports.after(outcome),
          this.diffs?.sink.body(outcome.count),
        ),
      onOutcome: (outcome): Promise<void> | void => {
        events.onFiles?.(1);
        return this.renames ? this.renames.hold(outcome) : events.onOutcome(outcome);
      },
    });
    this.renames = options.rename ? new Renames(engine, this.editor, options, events) : undefined;
    this.precheck = hasExpectations(engine.options)
      ? new Precheck(engine, selecting, this.editor.context.yielder, this.lineEnds)
      : undefined;
  }

  /** Whether a bare `restbak` can take the run back. */
  get isRecorded(): boolean {
    return this.editor.isRecorded;
  }

  /** What has been done so far, for a run that is interrupted. */
  get progress(): { changed: number; renamed: number } {
    return { changed: this.editor.changed, renamed: this.renames?.done ?? 0 };
  }

  /** If an expectation is not met, nothing is done, and the counts are returned. */
  async execute(selection: Selection): Promise<Tally | undefined> {
    const { editor, renames, precheck } = this;
    try {
      if (!renames && !precheck) {
        await this.find(selection, (target) => this.edit(target));
        await editor.flush();
        return undefined;
      }
      const targets = await this.gather(selection);
      if (precheck?.failure || precheck?.tally.missed) {
        editor.context.journal?.withdraw();
        if (!precheck.failure) return precheck.tally;
        const { code, message, cause } = precheck.failure;
        throw new MulchError(
          code,
          `nothing was changed, because not all matches can be counted: ${message}`,
          { cause },
        );
      }
      const moves = await renames?.plan(targets);
      if (this.diffs) this.diffs.moves = moves;
      for (const target of renames?.withContents(targets) ?? targets) await this.edit(target);
      await editor.flush();
      await renames?.apply(targets, this.diffs?.shown ?? new Set());
      return undefined;
    } catch (error) {
      throw error instanceof EventFailed ? error.cause : error;
    } finally {
      this.threads.stop();
      await editor.close();
    }
  }

  /** All the files that may need something, or have to be reported. */
  private async gather(selection: Selection): Promise<Target[]> {
    const { precheck, renames } = this;
    const repeats = mayRepeat(selection);
    const held = new HeldFiles({
      leavesContents: this.options.rename === 'only',
      nameFilter: () => (this.needsEachFile() ? undefined : this.nameFilter),
      isNew: (target) => !repeats || this.editor.selector.selectRead(target) === 'new',
      onPassedOver: (files) => this.passOver(files),
    });
    const keep = (target: FoundFile): Promise<void> | void => held.add(target);
    const check = async (target: Target): Promise<void> => {
      this.events.onTurn?.(target.path);
      const isDirectory = renames && !renames.hasContent(target);
      const needsNothing = !isDirectory && (await precheck?.add(target));
      await (needsNothing && !renames && !this.needsEachFile() ? this.edit(target) : keep(target));
    };
    await this.find(selection, precheck ? check : keep);
    return held.end();
  }

  private async examine(
    file: SelectedFile,
    target: Target,
  ): Promise<Pick<Outcome, 'left' | 'reason'>> {
    this.path = target.path;
    this.events.onTurn?.(target.path);
    await this.precheck?.confirm(file, target);
    const reason = this.lineEnds?.prepare(target, file.readAt);
    const { left, sinks } = await this.reports.before(file, this.editor.context.yielder);
    this.engine.sinks = this.sinks.concat(sinks);
    return { left, reason };
  }

  /** Shows the preview of a file that changes, and completes its outcome. */
  private describe(
    target: Target,
    realPath: BytePath,
    outcome: Outcome,
    body: PreviewBody | undefined,
  ): Outcome {
    const preview = body && this.diffs?.previewOf(realPath, body);
    if (preview) endingRun(() => this.events.onPreview?.(target.path, preview, target.path));
    return withWarnings(outcome, this.reports.warningsAbout(target, realPath));
  }

  private get nameFilter(): NameFilter | undefined {
    return this.options.searchesAhead === false ? undefined : this.renames?.filter;
  }

  private needsEachFile(): boolean {
    const { sampleFiles = 0, needsEachFile } = this.events;
    return this.visited < sampleFiles || (needsEachFile?.() ?? true);
  }

  private hasQuit(): boolean {
    return this.options.reviewer?.state === 'quit';
  }

  private searchAhead(): SearchAhead | undefined {
    const { engine, reports, events } = this;
    const { keepInode, rename, searchesAhead = true, binary, dryRun, reviewer } = this.options;
    // Through a kept inode, an edit also changes the file's other names, which a search ahead cannot know.
    if (!searchesAhead || keepInode || rename === 'only') return undefined;
    const needsEditor = reviewer ?? events.onChange ?? this.precheck ?? engine.sinks[0];
    // New contents could not wait in memory until all new names are known.
    const edit =
      (dryRun || !rename) && !needsEditor && mayEditAhead(engine)
        ? {
            isDryRun: dryRun === true,
            diffs: this.diffs !== undefined,
            sideEffects: reports.watchesSideEffects,
            hashes: this.editor.context.needsHashes,
          }
        : undefined;
    const wants = { skipsBinary: !binary, onlyCounts: false, edit };
    return searchAheadFor(engine, wants, reports.leftovers?.wider);
  }

  private find(
    selection: Selection,
    visit: (target: FoundFile) => Promise<void> | void,
  ): Promise<void> {
    const { editor, events, precheck, renames } = this;
    const onTrouble =
      (otherwise: (error: MulchError) => void) =>
      (error: MulchError): void => {
        if (precheck) precheck.failure ??= toMulchError(error);
        else otherwise(error);
      };
    return find(
      selection,
      this.searchAhead(),
      {
        visit: (target): Promise<void> | void => {
          this.visited++;
          return visit(target);
        },
        signal: this.options.signal,
        directories: editor.selector.directories,
        onRead: (bytes, unlisted) => {
          events.onBytes?.(bytes);
          return this.passOver(unlisted);
        },
        needsEachFile: (files) =>
          precheck !== undefined ||
          this.needsEachFile() ||
          (renames !== undefined && (this.nameFilter?.anyMatters(files) ?? true)),
        onError: onTrouble(events.onError),
        onIgnored: events.onIgnored,
        onIdle: () => editor.flush().then(events.onIdle),
        isExcused: (path) =>
          ownFileKind(nameOf(path)) !== undefined || editor.selector.hasSeen(path),
        hasQuit: () => this.hasQuit(),
      },
      this.threads,
    ).catch((error: MulchError) => {
      if (error instanceof EventFailed) throw error;
      onTrouble(events.onBreak)(error);
    });
  }

  /** A file without a match, or with a preview, is not opened again. Mostly there is no promise to wait for. */
  private edit(target: FoundFile): Promise<void> | void {
    const { editor } = this;
    const { matches, edited } = target;
    if (this.hasQuit()) return;
    if (matches !== 0) this.warnOfGitFile(target);
    if (edited?.content)
      return editor.add(
        { path: target.path, named: target.named, isRegular: true },
        {
          content: edited.content,
          describe: ({ path }) => this.describe(target, path, edited.outcome, edited.body),
        },
      );
    const verdict =
      matches === 0 || edited ? attempt(() => editor.selector.selectRead(target)) : undefined;
    if (verdict === undefined) return editor.add(target);
    if (verdict === 'seen') return;
    if (verdict !== 'new') return editor.add({ ...target, skip: verdict });
    if (edited) return editor.report(this.outcomeOf(target, edited));
    return this.renames || this.needsEachFile()
      ? editor.report({ path: target.path, status: 'unchanged', count: 0 })
      : this.passOver(1);
  }

  private warnOfGitFile(target: Target): void {
    const warning = warningAboutSubmodules(target.path, this.engine);
    if (warning) this.events.onWarning(warning);
    if (!this.renames && isIgnoreFile(target.path))
      warnOfUnignored(new Map(), [target], this.engine, this.events.onWarning);
  }

  private outcomeOf(target: Target, { outcome, body }: Edited): Outcome {
    if (outcome.status !== 'changed') return outcome;
    const { real } = this.editor.selector.directories.at(directoryOf(target.path));
    return this.describe(target, joinPath(real, nameOf(target.path)), outcome, body);
  }

  private passOver(files: number): Promise<void> | void {
    this.events.onUnchanged?.(files);
    this.events.onFiles?.(files);
    return this.editor.passOver(files);
  }
}
