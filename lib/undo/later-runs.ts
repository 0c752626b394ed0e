// What runs from any directory have done to a file after a given edit. An edit can be taken back
// only from the top of that stack, or undoing the later one would destroy what came back.
import { attempt, MulchError } from '../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  nameOf,
  native,
  pathText,
  type BytePath,
} from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { hasTimeOfBirth } from '../disk/identity.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import { allRuns, type RunRecord } from '../journal/runs.js';
import type { RecordedEdit, RunDirectory, Step } from '../journal/steps.js';
import type { TreeView } from '../journal/tree-view.js';
import { chainsOf } from '../edit/rename/moves.js';

export interface LaterStep {
  readonly run: RecordedRun;
  readonly step: number;
  readonly directory: RunDirectory;
  readonly at: number;
  /** The hashes of what an edit found and what it wrote; a rename has none. */
  readonly old?: string;
  readonly new?: string;
  readonly isRename?: boolean;
  /** Its run was stopped, and only the file can show whether it took place. */
  readonly isInDoubt?: boolean;
  /** The name of a backup beside the file. */
  readonly backupName?: BytePath;
}

// Some file systems round a file's time down to two seconds.
const CLOCK_SLACK_MS = 2000;

/** One index serves all the runs of a call, so that each journal is read into it once at most. */
export class LaterRuns {
  /** Oldest first, once it has been sorted. */
  private readonly byFile = new Map<string, { steps: LaterStep[]; isSorted: boolean }>();
  private readonly presentIds = new Map<BytePath, string | undefined>();
  private readonly ownMoves = new WeakMap<RecordedRun, Map<string, number>>();
  /** The journals that are not in the index yet, the one that was written last at the end. */
  private unread: { record: RunRecord; writtenAt: number }[] | undefined;
  /** The runs that the call is at work on, by their journals. They know what has been done meanwhile. */
  private readonly current = new Map<BytePath, RecordedRun>();
  private hasSwappedDirectories = false;
  private asking: RecordedRun | undefined;

  constructor(private readonly view: TreeView) {}

  /** The steps of other runs that came after `step` and concern the file at `path`, newest first. */
  after(
    run: RecordedRun,
    { directory, at }: Pick<Step, 'directory' | 'at'>,
    path: BytePath,
  ): LaterStep[] {
    if (run !== this.asking) this.readSince(run);
    if (this.byFile.size === 0) return [];
    const ids = new Set([this.recordedId(directory), this.presentId(directoryOf(path))]);
    const keys = [...ids].map((id) => `${id}/${nameOf(path)}`);
    if (this.hasSwappedDirectories)
      for (const above of ancestorsOf(path)) keys.push(`${this.presentId(above)}/`);
    return keys
      .flatMap((key) => this.stepsAfter(key, at))
      .filter((later) => later.run.file.path !== run.file.path && !this.isElsewhere(later, path))
      .sort((a, b) => b.at - a.at);
  }

  /** The same for an edit. The moves of its own run came after it too. */
  afterEdit(run: RecordedRun, edit: RecordedEdit, path: BytePath): LaterStep[] {
    const later = this.after(run, edit, path);
    const { directory } = edit;
    const step = this.movesOf(run).get(`${directory.formerPath}/${nameOf(path)}`);
    if (step === undefined || run.isDone(step)) return later;
    return [{ run, step, directory, at: Infinity, isRename: true }, ...later];
  }

  /** To be called when directories have been moved. */
  forgetDirectories(): void {
    this.presentIds.clear();
  }

  private recordedId({ identity, path }: RunDirectory): string | undefined {
    return identity?.id ?? this.presentId(path);
  }

  private presentId(path: BytePath): string | undefined {
    if (!this.presentIds.has(path)) this.presentIds.set(path, this.view.identityOf(path)?.id);
    return this.presentIds.get(path);
  }

  /**
   * Without a time of birth, two directories may have had one inode number in turn. They are known to differ
   * if the later step's directory is still at its own path. In doubt the step counts, which destroys nothing.
   */
  private isElsewhere({ directory }: LaterStep, path: BytePath): boolean {
    const { identity, formerPath } = directory;
    if (!identity || hasTimeOfBirth(identity) || formerPath === directoryOf(path)) return false;
    return this.presentId(formerPath) === identity.id;
  }

  /** The step of each move of a run, by its old and by its new path. */
  private movesOf(run: RecordedRun): Map<string, number> {
    let moves = this.ownMoves.get(run);
    if (!moves) {
      moves = new Map(
        run.moves().flatMap(({ directory, path, into, to, step }) => [
          [`${directory.formerPath}/${nameOf(path)}`, step],
          [`${into.formerPath}/${nameOf(to)}`, step],
        ]),
      );
      this.ownMoves.set(run, moves);
    }
    return moves;
  }

  private stepsAfter(key: string, at: number): LaterStep[] {
    const entry = this.byFile.get(key);
    if (!entry) return [];
    if (!entry.isSorted) entry.steps.sort((a, b) => a.at - b.at);
    entry.isSorted = true;
    const isOpen = ({ run: { file }, step }: LaterStep): boolean =>
      !this.current.get(file.path)?.isDone(step);
    const later = entry.steps
      .splice(entry.steps.findLastIndex((step) => step.at <= at) + 1)
      .filter(isOpen);
    for (const step of later) entry.steps.push(step);
    return later;
  }

  private readSince(run: RecordedRun): void {
    this.asking = run;
    this.current.set(run.file.path, run);
    const writtenAt = ({ file }: RunRecord): number =>
      attempt(() => disk.stat(native(file.path)).mtimeMs) ?? 0;
    const unread = (this.unread ??= (attempt(allRuns) ?? [])
      .map((record) => ({ record, writtenAt: writtenAt(record) }))
      .sort((a, b) => a.writtenAt - b.writtenAt));
    const since = Date.parse(run.header?.started ?? '') - CLOCK_SLACK_MS;
    for (const entry of unread.splice(
      unread.findLastIndex(({ writtenAt }) => writtenAt < since) + 1,
    )) {
      // A run's own journal may be huge, and only others need it. One that cannot be read stands in nobody's way.
      if (entry.record.file.path === run.file.path) unread.push(entry);
      else attempt(() => this.index(entry.record.read()), 'JOURNAL');
    }
  }

  private index(run: RecordedRun): void {
    for (const { directory, path, into, to, step, at } of run.moves()) {
      this.add(path, { run, step, directory, at, isRename: true });
      this.add(to, { run, step, directory: into, at, isRename: true });
    }
    this.indexSwappedDirectories(run);
    for (const edit of run.edits())
      this.add(edit.path, {
        run,
        step: edit.step,
        directory: edit.directory,
        at: edit.at,
        old: edit.old,
        new: edit.new,
        isInDoubt: !edit.settled,
        backupName: edit.stored ? undefined : nameOf(edit.backup),
      });
  }

  /**
   * A directory of a swap or a chain is known again only by its content. So such a move stands on all that is
   * inside the directory, which must not change until the move has been taken back.
   */
  private indexSwappedDirectories(run: RecordedRun): void {
    for (const { moves } of run.rounds())
      for (const chain of chainsOf(moves, ({ path, to }) => [path, to]))
        for (const move of chain.length > 1 ? chain : []) {
          if (!move.isDirectory || !hasTimeOfBirth(move)) continue;
          const { id, step, directory, at } = move;
          this.addUnder(`${id}/`, { run, step, directory, at, isRename: true });
          this.hasSwappedDirectories = true;
        }
  }

  private add(path: BytePath, step: LaterStep): void {
    const id = this.recordedId(step.directory);
    if (id !== undefined) this.addUnder(`${id}/${nameOf(path)}`, step);
  }

  private addUnder(key: string, step: LaterStep): void {
    const { steps = [] } = this.byFile.get(key) ?? {};
    steps.push(step);
    this.byFile.set(key, { steps, isSorted: false });
  }
}

/** For the cause of each error from `blockedBy`: the later run. An error keeps its cause when it gets a path. */
const blockers = new WeakMap<object, RecordedRun>();

/** The other run that has to be undone first, if that is why a step has failed. */
export function blockerOf({ cause }: MulchError): RecordedRun | undefined {
  return cause instanceof Object ? blockers.get(cause) : undefined;
}

/** The error for a step of `run` that a later one stands on. */
export function blockedBy({ run: later }: LaterStep, run: RecordedRun | undefined): MulchError {
  if (later === run) return new MulchError('CHANGED', { kind: 'renamed-again', run: later.id });
  const cause = { run: later.id };
  blockers.set(cause, later);
  const isElsewhere =
    later.header?.directory !== run?.header?.directory && later.directory !== run?.directory;
  const directory = isElsewhere && later.directory ? pathText(later.directory) : undefined;
  return new MulchError(
    'CHANGED',
    { kind: 'changed-by-later-run', run: later.id, directory },
    { cause },
  );
}
