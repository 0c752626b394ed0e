// The names in a run that renames. All are planned and checked before anything changes. Then the editor
// changes the contents under their old names, the renames follow, and at last each entry gets one
// outcome for both.
import { attempt, MulchError, toMulchError } from '../../base/errors.js';
import {
  ancestorsOf,
  nameOf,
  native,
  pathAfter,
  pathText,
  relativePath,
  type BytePath,
} from '../../base/paths.js';
import { plural } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory, exists } from '../../disk/lookup.js';
import type { Editor } from '../../edit/editor.js';
import type { Outcome } from '../../edit/outcome.js';
import type { Target } from '../../edit/target.js';
import { obstaclesTo, renameFor, type Rename } from '../../edit/rename/plan.js';
import { MovePlanner } from '../../edit/rename/move-plan.js';
import { Namer } from '../../edit/rename/namer.js';
import { RenameRounds } from '../../edit/rename/rounds.js';
import { entriesLeadingToState } from '../../backup/state-folder.js';
import type { Engine } from '../../engine/engine.js';
import type { RuleCounts } from '../../engine/stage.js';
import { summed } from '../../engine/match-counts.js';
import type { RunEvents } from '../events.js';
import { warningAboutSparseCheckout } from '../git/sparse-checkout.js';
import { obstaclesInGit } from '../git/submodules.js';
import { LeftoverSearch } from '../advice/leftovers.js';
import { NameFilter } from './name-filter.js';
import { pathInDiff } from '../preview/preview.js';
import { previewsOfRenames } from '../preview/renamed-files.js';
import { warnOfDirectories, warnOfFilesLeftBehind, warnOfLinks } from './rename-warnings.js';
import type { RunSettings } from '../settings.js';
import { hasPlainRules, longerWordsInNames } from '../advice/side-effects.js';

export class Renames {
  readonly filter: NameFilter;
  private readonly namer: Namer;
  private readonly leftovers: LeftoverSearch | undefined;
  private readonly mover: MovePlanner | undefined;
  private readonly rounds: RenameRounds;
  private renames: readonly Rename[] = [];
  /** What became of each content. */
  private readonly outcomes = new Map<BytePath, Outcome>();

  constructor(
    private readonly engine: Engine,
    private readonly editor: Editor,
    private readonly options: RunSettings,
    private readonly events: RunEvents,
  ) {
    this.namer = new Namer(engine);
    this.mover = options.move
      ? new MovePlanner(this.namer, editor.selector.directories)
      : undefined;
    this.rounds = new RenameRounds(editor.context);
    const names = this.namer.engine;
    // A dotted name in a path is moved, and not left.
    const asNames = { rules: names.rules, options: { ...names.options, wholeDottedNames: false } };
    this.leftovers = LeftoverSearch.for(asNames);
    const searches = [asNames, ...(this.leftovers?.wider ?? [])];
    this.filter = new NameFilter(searches, editor.selector.directories, options.move === true);
  }

  /** The new paths, by the old real paths. */
  private get planned(): Map<BytePath, BytePath> {
    return new Map(this.renames.map(({ from, to }) => [from, to]));
  }

  get done(): number {
    return this.rounds.done;
  }

  /** Keeps what became of a content until the fate of its name is known too. */
  hold(outcome: Outcome): void {
    if (!this.outcomes.has(outcome.path)) this.outcomes.set(outcome.path, outcome);
  }

  /** Returns the new paths by the old real paths, or throws if any of them cannot be given. */
  async plan(targets: readonly Target[]): Promise<Map<BytePath, BytePath>> {
    try {
      this.renames = await this.reviewed(await this.proposed(targets));
    } catch (error) {
      this.editor.context.journal?.withdraw();
      throw error;
    }
    return this.planned;
  }

  /** For a plan that is to be carried out. */
  async prepare(): Promise<void> {
    for (const rename of this.renames) this.editor.backupNames.noteTaken(rename.to);
    const sparse = warningAboutSparseCheckout(this.renames);
    if (sparse) this.events.onWarning(sparse);
    await this.rounds.prepare(this.renames);
  }

  /** The targets whose contents are for the editor. */
  *withContents<Some extends Target>(targets: readonly Some[]): Generator<Some> {
    for (const target of targets) {
      if (this.options.rename === 'only') this.noteUntouched(target);
      else if (this.hasContent(target)) yield target;
    }
  }

  unfilledIn({ path }: Target): RuleCounts['unfilled'] {
    return this.namer.unfilledIn(this.mover ? path : nameOf(path));
  }

  /** The editor would refuse a directory that is named. */
  hasContent({ named, path }: Target): boolean {
    if (this.options.rename === 'only') return false;
    return !named || !attempt(() => disk.stat(native(path)).isDirectory());
  }

  /** The files that were `shown` have had their diff, by their real paths. */
  async apply(targets: readonly Target[], shown: ReadonlySet<BytePath>): Promise<void> {
    const { planned, renames, rounds } = this;
    const { dryRun } = this.options;
    // After the renames, the old paths lead nowhere.
    const { directories } = this.editor.selector;
    const entries = new Map(
      targets.map(({ path }) => [path, attempt(() => directories.entryAt(path))]),
    );
    warnOfLinks(targets, entries, planned, this.events.onWarning);
    this.preview(entries, shown);
    const sound = renames.filter(({ path }) => this.outcomes.get(path)?.status !== 'failed');
    if (!dryRun)
      await (this.mover
        ? rounds.carryOutMoves(sound, this.mover.emptyDirectories)
        : rounds.carryOut(sound));
    await this.report(entries, renames, dryRun ? planned : rounds.moved, rounds.errors);
  }

  private async proposed(targets: readonly Target[]): Promise<Rename[]> {
    const { namer, mover } = this;
    const { onWarning } = this.events;
    const { directories } = this.editor.selector;
    const { yielder } = this.editor.context;
    const reserved = entriesLeadingToState();
    const byEntry = new Map<BytePath, Rename>();
    const failures: MulchError[] = [];
    for (const target of targets) {
      if (yielder.isDue) await yielder.yieldToEventLoop();
      this.events.onTurn?.(target.path, true);
      try {
        const rename = mover ? mover.moveFor(target) : renameFor(target, namer, directories);
        if (rename && reserved.has(rename.from))
          onWarning(
            `${pathText(target.path)} keeps its name, because the undo journal lies in or below it`,
          );
        else if (rename && !byEntry.has(rename.from)) byEntry.set(rename.from, rename);
      } catch (error) {
        failures.push(toMulchError(error, pathText(target.path)));
      }
    }
    const proposed = mover?.withClashes([...byEntry.values()]) ?? [...byEntry.values()];
    const renames = checked(proposed, [...failures, ...obstaclesInGit(proposed)]);
    if (mover) warnOfFilesLeftBehind(mover, renames, targets, directories, onWarning);
    else warnOfDirectories(targets, namer, directories, onWarning);
    return renames;
  }

  private async reviewed(renames: Rename[]): Promise<Rename[]> {
    const { reviewer } = this.options;
    if (!reviewer?.reviewRename) return renames;
    const accepted = [];
    for (const rename of renames) if (await reviewer.reviewRename(rename)) accepted.push(rename);
    // One that was declined may hold the name that another needs.
    return checked(accepted);
  }

  private noteUntouched({ path, skip }: Target): void {
    try {
      if (disk.lstat(native(path)).isDirectory()) return;
      const reason = skip ?? this.editor.selector.directories.reasonByName(path);
      this.outcomes.set(path, { path, status: reason ? 'skipped' : 'unchanged', count: 0, reason });
    } catch (error) {
      this.outcomes.set(path, {
        path,
        status: 'failed',
        count: 0,
        error: toMulchError(error, pathText(path)),
      });
    }
  }

  private preview(
    entries: ReadonlyMap<BytePath, BytePath | undefined>,
    shown: ReadonlySet<BytePath>,
  ): void {
    const { onPreview } = this.events;
    if (!onPreview) return;
    const targets = new Map([...entries].reverse().map(([path, entry]) => [entry, path]));
    const reported = new Set(this.renames.map(({ path }) => path));
    const targetOf = (path: BytePath): BytePath | undefined => {
      const target = targets.get(path);
      return target && (reported.has(target) || this.outcomes.has(target)) ? target : undefined;
    };
    for (const [path, preview] of previewsOfRenames(this.planned, shown)) {
      const target = [...ancestorsOf(path)].map(targetOf).find(Boolean);
      onPreview(pathInDiff(path), preview, target ?? path);
    }
  }

  private async report(
    entries: ReadonlyMap<BytePath, BytePath | undefined>,
    renames: readonly Rename[],
    moves: ReadonlyMap<BytePath, BytePath>,
    errors: ReadonlyMap<Rename, MulchError>,
  ): Promise<void> {
    const byPath = new Map(renames.map((rename) => [rename.path, rename]));
    const here = currentDirectory();
    const { leftovers } = this;
    const reportsWords = this.options.reportsSideEffects && hasPlainRules(this.engine);
    const wordsIn = reportsWords ? longerWordsInNames(this.namer.engine) : undefined;
    for (const [path, entry] of entries) {
      const rename = byPath.get(path);
      const emptied = entry && this.mover?.emptyDirectories.get(entry);
      const left = leftovers?.inName(Buffer.from(nameOf(path), 'latin1')) ?? [];
      const content: Outcome | undefined =
        this.outcomes.get(path) ??
        (rename || emptied || left.length > 0
          ? { path, status: 'unchanged', count: 0 }
          : undefined);
      if (!content) continue;
      const isRenamed = rename
        ? moves.has(rename.from)
        : !!emptied && (this.options.dryRun === true || exists(emptied));
      const moved = emptied && isRenamed ? emptied : entry && pathAfter(entry, moves);
      const spellings = (isRenamed && rename?.spellings) || [];
      const oldName = rename && (rename.isMove ? relativePath(here, rename.from) : nameOf(path));
      const words = (isRenamed && oldName && wordsIn?.(Buffer.from(oldName, 'latin1'))) || [];
      const error = content.error ?? (rename && errors.get(rename));
      const isUntouched = content.status === 'unchanged' || content.status === 'skipped';
      await this.events.onOutcome({
        ...content,
        status: !isUntouched
          ? content.status
          : isRenamed
            ? 'renamed'
            : error
              ? 'failed'
              : content.status,
        error,
        backup: content.backup && pathAfter(content.backup, moves),
        newPath:
          !moved || moved === entry
            ? undefined
            : path.startsWith('/')
              ? moved
              : relativePath(here, moved),
        nameCount: isRenamed ? (rename?.count ?? 1) : undefined,
        ...(spellings.length > 0 && {
          spellings: summed([...(content.spellings ?? []), ...spellings]),
        }),
        ...(words.length > 0 && { longerWords: [...(content.longerWords ?? []), ...words] }),
        ...(left.length > 0 && { left: [...(content.left ?? []), ...left] }),
      });
    }
  }
}

function checked(renames: Rename[], failures: readonly MulchError[] = []): Rename[] {
  const obstacles = [...failures, ...obstaclesTo(renames)];
  if (obstacles.length === 0) return renames;
  const list = obstacles.map(({ message }) => `\n    ${message}`).join('');
  throw new MulchError(
    'RENAME',
    `nothing was changed, because ${plural(obstacles.length, 'new name')} cannot be given:${list}`,
  );
}
