// Plans how one swap or chain of names goes back: where each of its entries is, and what is in the way.
// Nothing here changes the tree.
import { attempt, MulchError } from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import { directoryOf, foldedPath, nameOf, pathText, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { idOf } from '../../disk/identity.js';
import { isClaim } from '../../disk/rename.js';
import { Digests } from '../../journal/digests.js';
import type { RecordedRun } from '../../journal/recorded-run.js';
import type { RecordedMove, RunDirectory } from '../../journal/steps.js';
import type { TreeView } from '../../journal/tree-view.js';
import { isDisposable } from './copies.js';
import type { MovePlan } from '../executors/executor.js';
import { blockedBy, type LaterRuns } from '../later-runs.js';
import { isLost, recognise, type FoundEntry } from './recognise.js';

export interface ChainContext {
  readonly view: TreeView;
  readonly force: boolean;
  readonly later: LaterRuns;
  readonly yielder: Yielder;
  /** Whether a directory, or one above it, could not get its old name back. */
  isStuck(directory: RunDirectory): boolean;
}

type EntriesByName = ReadonlyMap<BytePath, FoundEntry>;

const left = (reason: Message): MulchError => new MulchError('CHANGED', reason);

export class ChainPlanner {
  private readonly digests: Record<'content' | 'metadata', Digests>;
  private readonly listings = new Map<BytePath, ReadonlySet<BytePath> | undefined>();
  private oldContents: Set<string> | undefined;

  constructor(
    private readonly run: RecordedRun,
    private readonly context: ChainContext,
  ) {
    const { view, yielder } = context;
    this.digests = {
      content: new Digests(view, yielder),
      metadata: new Digests(view, yielder, 'metadata'),
    };
  }

  async plan(chain: readonly RecordedMove[]): Promise<MovePlan[]> {
    try {
      const { entries, claims } = await this.look(chain);
      const plans = Array.from(
        recognise(chain, entries, this.context.force),
        ([move, location]): MovePlan => ({
          move,
          ...location,
          claims: [move.path, move.via, move.to].filter((path) => claims.delete(path)),
        }),
      );
      const vacated = new Set(plans.map(({ away }) => away));
      const known = new Set([
        ...vacated,
        ...plans.map(({ isBack, move }) => (isBack ? move.path : undefined)),
      ]);
      for (const plan of plans) plan.error = await this.obstacleTo(plan, entries, vacated, known);
      return plans;
    } catch (error) {
      return chain.map((move) => ({ move, isBack: false, away: undefined, error }));
    }
  }

  /** To be called after each round, with the moves that it made and the paths that it changed otherwise. */
  noteChanges(moves: readonly [BytePath, BytePath][], others: readonly BytePath[]): void {
    this.listings.clear();
    for (const digests of Object.values(this.digests)) {
      digests.moved(moves);
      for (const path of others) digests.forget(path);
    }
  }

  private async look(
    chain: readonly RecordedMove[],
  ): Promise<{ entries: EntriesByName; claims: Set<BytePath> }> {
    const { view } = this.context;
    const paths = new Set(chain.flatMap(({ path, via, to }) => [path, via, to]));
    const inodes = new Set(chain.map(({ id }) => id.split('-')[0]));
    const bases = new Set(chain.map(({ byMetadata }) => (byMetadata ? 'metadata' : 'content')));
    // On a disk that ignores case, one entry would be seen under both of its names.
    const mayBeAliased = new Set([...paths].map(foldedPath)).size < paths.size;
    const [entries, claims] = [new Map<BytePath, FoundEntry>(), new Set<BytePath>()];
    for (const path of paths) {
      const stats = view.statsAt(path);
      if (!stats || (mayBeAliased && !this.isListed(path))) continue;
      const source = view.sourceOf(path);
      const digests = [];
      for (const basis of bases) digests.push(await this.digests[basis].of(path));
      const entry = { id: idOf(stats), digests };
      // An entry of the user's can look like a claim, and is then known by its inode number.
      if (source && isClaim(source) && !inodes.has(String(stats.ino))) claims.add(path);
      else entries.set(path, entry);
    }
    return { entries, claims };
  }

  /** Whether the directory has the name in just this spelling, as far as can be known. */
  private isListed(path: BytePath): boolean {
    const directory = directoryOf(path);
    if (!this.listings.has(directory))
      this.listings.set(
        directory,
        attempt(() => new Set(this.context.view.list(directory))),
      );
    return this.listings.get(directory)?.has(nameOf(path)) ?? true;
  }

  private async obstacleTo(
    plan: MovePlan,
    entries: EntriesByName,
    vacated: ReadonlySet<BytePath | undefined>,
    known: ReadonlySet<BytePath | undefined>,
  ): Promise<MulchError | undefined> {
    const { force, later } = this.context;
    const { move, away } = plan;
    const { path, to, directory, into, settled } = move;
    const [blocker] = [
      ...later.after(this.run, { ...move, directory: into }, to),
      ...later.after(this.run, move, path),
    ];
    if (blocker) return blockedBy(blocker, this.run);
    if (this.context.isStuck(directory))
      return left('is left, because its directory could not get its old name back');

    const hasStranger = (name: BytePath): boolean => entries.has(name) && !known.has(name);
    const name = pathText(nameOf(path));
    if (isLost(plan) && settled && !force)
      return left(
        hasStranger(to)
          ? { kind: 'renamed-entry-differs', name }
          : { kind: 'renamed-entry-gone', stranger: hasStranger(path) ? name : undefined },
      );
    if (!away) return undefined;
    if (plan.isBack && (await this.isMereCopy(move, away))) return undefined;
    plan.makesWay = entries.has(path) && !vacated.has(path);
    plan.isBack = false;
    if (!plan.makesWay || force) return undefined;
    return left({ kind: 'old-name-taken', name });
  }

  /** Whether the old name has all that it had, and the new one nothing but what the run made of that. */
  private async isMereCopy(move: RecordedMove, copy: BytePath): Promise<boolean> {
    const { view, yielder } = this.context;
    const oldContents = (): Set<string> =>
      (this.oldContents ??= new Set(Array.from(this.run.edits(), ({ old }) => old)));
    // The copy is about to be deleted, so a digest from an earlier round will not do.
    const digests = new Digests(view, yielder);
    return (
      move.before !== undefined &&
      move.after !== undefined &&
      (await digests.of(move.path)) === move.before &&
      (await digests.of(copy)) === move.after &&
      isDisposable(copy, view, oldContents)
    );
  }
}
