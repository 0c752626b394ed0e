// An editor that also renames. All names are planned before anything changes, so it only collects its
// files until `finish`. Then the contents are edited under their old names, and the renames follow.
import { attempt, MulchError, toMulchError, usageError } from '../base/errors.js';
import { nameOf, native, pathText, relativePath, type BytePath } from '../base/paths.js';
import { plural } from '../base/wording.js';
import { disk } from '../disk/calls.js';
import { currentDirectory, realEntry } from '../disk/lookup.js';
import type { Engine } from '../engine/engine.js';
import { selectsLines } from '../engine/options.js';
import { Editor, type EditorOptions } from '../edit/editor.js';
import type { Outcome, Target } from '../edit/outcome.js';
import {
  destinationOf,
  isLinkLeftBehind,
  Namer,
  obstaclesTo,
  pathAfter,
  renameFor,
  unselectedDirectories,
  type Rename,
} from '../edit/rename/plan.js';
import { RenameRounds } from '../edit/rename/rounds.js';
import { ownFileKind } from '../edit/select/selector.js';

export interface RenameOptions {
  /** Apply the rules to the last part of each path as well; with `only`, leave the contents alone. */
  readonly rename?: boolean | 'only';
}

export class RenamingEditor extends Editor {
  private readonly targets: Target[] = [];
  private readonly namer: Namer;

  private constructor(
    engine: Engine,
    private readonly renaming: EditorOptions & RenameOptions,
    /** What became of each content. It is reported along with the name. */
    private readonly outcomes = new Map<BytePath, Outcome>(),
  ) {
    const onOutcome = (outcome: Outcome): void =>
      void outcomes.set(outcome.path, outcomes.get(outcome.path) ?? outcome);
    super(engine, { ...renaming, onOutcome });
    this.namer = new Namer(engine);
  }

  /** The editor that the options call for. */
  static for(engine: Engine, options: EditorOptions & RenameOptions): Editor {
    if (options.rename === 'only' && selectsLines(engine.options))
      throw usageError('--rename-only leaves the contents alone, so there are no lines to choose');
    return options.rename ? new RenamingEditor(engine, options) : new Editor(engine, options);
  }

  override add(target: Target): void {
    this.targets.push(target);
  }

  override async finish(): Promise<void> {
    const { dryRun, reviewer, rename: mode } = this.renaming;
    const renames = await this.plan().catch((error) => {
      this.context.journal?.withdraw();
      throw error;
    });
    const planned = new Map(renames.map(({ from, newName }) => [from, newName]));
    for (const rename of renames) this.backupNames.noteTaken(destinationOf(rename));
    reviewer?.expectRenames?.(planned);
    for (const target of this.targets) {
      if (mode === 'only') this.noteUntouched(target);
      else if (!target.named || !attempt(() => disk.stat(native(target.path)).isDirectory()))
        await super.add(target);
    }
    await this.flush();

    // After the renames, the old paths lead nowhere.
    const entries = new Map(this.targets.map(({ path }) => [path, attempt(() => realEntry(path))]));
    for (const { path, isRegular } of this.targets) {
      const entry = isRegular ? undefined : entries.get(path);
      if (entry && isLinkLeftBehind(entry, planned))
        this.renaming.onWarning(
          `the target of the symlink ${pathText(path)} gets a new name, and the link keeps the old one`,
        );
    }
    const rounds = new RenameRounds(this.context);
    if (!dryRun)
      await rounds.carryOut(
        renames.filter(({ path }) => this.outcomes.get(path)?.status !== 'failed'),
      );
    await this.report(entries, renames, dryRun ? planned : rounds.newNames, rounds.errors);
  }

  private async plan(): Promise<Rename[]> {
    const { namer, selector, targets } = this;
    const { reviewer, onWarning } = this.renaming;
    const { yielder } = this.context;
    const byEntry = new Map<BytePath, Rename>();
    const failures: MulchError[] = [];
    for (const target of targets) {
      if (yielder.isDue) await yielder.yieldToEventLoop();
      const name = nameOf(target.path);
      try {
        const rename = renameFor(target, namer, selector);
        if (rename && !byEntry.has(rename.from)) byEntry.set(rename.from, rename);
        const warning =
          rename || target.skip || ownFileKind(name) ? undefined : namer.warningAbout(name);
        if (warning) onWarning(warning);
      } catch (error) {
        failures.push(toMulchError(error, pathText(target.path)));
      }
    }
    const renames = checked([...byEntry.values()], failures);
    for (const directory of unselectedDirectories(targets, namer, selector))
      onWarning(
        `the directory ${pathText(relativePath(currentDirectory(), directory))} has a matching name, but is not selected, so it keeps that name`,
      );
    if (!reviewer?.reviewRename) return renames;
    const accepted = [];
    for (const rename of renames) if (await reviewer.reviewRename(rename)) accepted.push(rename);
    // One that was declined may hold the name that another needs.
    return checked(accepted);
  }

  private noteUntouched({ path, skip }: Target): void {
    try {
      if (disk.lstat(native(path)).isDirectory()) return;
      const reason = skip ?? this.selector.reasonByName(path);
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

  private async report(
    entries: ReadonlyMap<BytePath, BytePath | undefined>,
    renames: readonly Rename[],
    newNames: ReadonlyMap<BytePath, BytePath>,
    errors: ReadonlyMap<Rename, MulchError>,
  ): Promise<void> {
    const byPath = new Map(renames.map((rename) => [rename.path, rename]));
    const here = currentDirectory();
    for (const [path, entry] of entries) {
      const rename = byPath.get(path);
      const content =
        this.outcomes.get(path) ?? (rename && { path, status: 'unchanged' as const, count: 0 });
      if (!content) continue;
      const isRenamed = rename !== undefined && newNames.has(rename.from);
      const moved = entry && pathAfter(entry, newNames);
      const error = content.error ?? (rename && errors.get(rename));
      const isUntouched = content.status === 'unchanged' || content.status === 'skipped';
      await this.renaming.onOutcome({
        ...content,
        status: !isUntouched
          ? content.status
          : isRenamed
            ? 'renamed'
            : error
              ? 'failed'
              : content.status,
        error,
        backup: content.backup && pathAfter(content.backup, newNames),
        newPath:
          !moved || moved === entry
            ? undefined
            : path.startsWith('/')
              ? moved
              : relativePath(here, moved),
        nameCount: isRenamed ? rename.count : undefined,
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
