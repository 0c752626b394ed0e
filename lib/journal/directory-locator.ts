// Works out where the directories of a run are now. The run itself, a later run or the user may have moved
// them. A directory costs a few looks at the tree, unless someone else has moved or replaced it.
//
// With a time of birth, a directory is wherever its identity is found. Without one, the inode number may
// have gone to any other directory, so the name counts. The number is then followed only if the name
// leads nowhere, and only to a directory that is no other one of the run's and holds a file that it left.
import { attempt } from '../base/errors.js';
import { nameOf, type BytePath } from '../base/paths.js';
import { hasIdentity, hasTimeOfBirth } from '../disk/identity.js';
import { DirectorySearch } from './directory-search.js';
import { namesIn, pathFrom, PathTree } from './path-tree.js';
import type { RecordedDirectory, RecordedMove, RunDirectory } from './steps.js';
import type { TreeView } from './tree-view.js';

/** What the locator needs to know of the run. All paths are expected paths. */
export interface RunFacts {
  /** Where the run was started. */
  readonly start: BytePath;
  readonly directories: readonly RecordedDirectory[];
  readonly removedDirectories: Iterable<BytePath>;
  readonly renamedDirectories: Iterable<Pick<RecordedMove, 'path' | 'to' | 'step' | 'settled'>>;
  isDone(step: number): boolean;
  /** The files that the run has left, backups included, each with its hash. */
  results(): Iterable<[BytePath, hash: string]>;
}

/** What is known about one expected path. */
interface DirectoryFacts {
  rename?: { readonly newName: BytePath; readonly step: number };
  /** The step that has given this name to another directory. */
  takenBy?: number;
  isPinned?: boolean;
  /** Set if a search has found this directory elsewhere. */
  found?: { readonly directory: RecordedDirectory; readonly path: BytePath };
  /** The run has removed it, or a search has not found it. No step of the undo brings its identity back. */
  isLost?: boolean;
}

export class DirectoryLocator {
  /** The answers since the last `refresh`. */
  readonly located = new Map<RecordedDirectory, RunDirectory>();
  private readonly facts = new PathTree<DirectoryFacts>();
  private search: DirectorySearch;
  private results: PathTree<string> | undefined;
  private ownPaths: Set<BytePath> | undefined;

  constructor(
    private readonly run: RunFacts,
    readonly view: TreeView,
  ) {
    this.search = new DirectorySearch(view);
    for (const { path, to, step, settled } of run.renamedDirectories) {
      this.factsAt(path).rename = { newName: nameOf(to), step };
      if (settled) this.factsAt(to).takenBy = step;
    }
    for (const path of run.removedDirectories) this.factsAt(path).isLost = true;
  }

  /** To be called when directories may have moved. */
  refresh(): void {
    this.located.clear();
    this.search = new DirectorySearch(this.view);
    this.results = this.ownPaths = undefined;
  }

  /** Takes the directories at and below an expected path by their names, whatever their identity. */
  pin(path: BytePath): void {
    this.factsAt(path).isPinned = true;
  }

  /** Where an expected path leads while the run's own renames of directories stand. */
  afterOwnRenames(path: BytePath): BytePath {
    return pathFrom(this.presentNames(path));
  }

  /** Of several directories, those nearer to the root should be asked for first. */
  locate(directory: RecordedDirectory): RunDirectory {
    let located = this.located.get(directory);
    if (!located) {
      const { expectedPath } = directory;
      const renamed = this.afterOwnRenames(expectedPath);
      const path = this.pathOf(directory, renamed);
      const isRenamed = path !== expectedPath && path === renamed;
      located = { ...directory, path, isRenamed, hasIdentity: this.isAt(directory, path) };
      this.located.set(directory, located);
    }
    return located;
  }

  private pathOf(directory: RecordedDirectory, renamed: BytePath): BytePath {
    const { expectedPath, identity } = directory;
    if (!identity) return expectedPath;
    const facts = this.factsAt(expectedPath);
    const above = this.facts.along(expectedPath);
    const inMovedParent = this.inMovedParent(expectedPath, above);
    // While the run's own rename stands, the new name counts first: git may have made the old one again,
    // and the edits would pass for undone there although their results can still come back.
    const names = [...new Set([renamed, expectedPath, inMovedParent ?? renamed])];
    const isTaken = above.some(
      ({ value }) => value?.takenBy !== undefined && !this.run.isDone(value.takenBy),
    );
    const byName = (): BytePath | undefined =>
      (isTaken ? [renamed, inMovedParent ?? renamed] : names).find((path) =>
        this.view.exists(path),
      );
    const isDistinct = hasTimeOfBirth(identity);
    const isPinned = above.some(({ value }) => value?.isPinned);

    const plain = isDistinct && !isPinned ? undefined : byName();
    if (plain) return plain;
    const known = [...names, ...(facts.found ? [facts.found.path] : [])];
    const same = isPinned ? undefined : known.find((path) => this.isAt(directory, path));
    if (same) return same;
    if (!isPinned && !facts.isLost) {
      const path = this.search.find(expectedPath, identity, this.run.start);
      if (path && (isDistinct || (!this.isOwnPath(path) && this.holdsResult(renamed, path)))) {
        facts.found = { directory, path };
        return path;
      }
      facts.isLost = true;
    }
    // A directory that was moved entry by entry, checked out anew or removed has lost its identity.
    return byName() ?? inMovedParent ?? renamed;
  }

  /** Where the path leads if it has gone along with the nearest directory above it that a search has found. */
  private inMovedParent(
    path: BytePath,
    nodes: readonly PathTree<DirectoryFacts>[],
  ): BytePath | undefined {
    const depth = nodes.slice(0, -1).findLastIndex(({ value }) => value?.found);
    const parent = nodes[depth]?.value?.found?.directory;
    return parent && pathFrom(this.presentNames(path).slice(depth + 1), this.locate(parent).path);
  }

  private presentNames(path: BytePath): BytePath[] {
    const names = namesIn(path);
    for (const [depth, { value }] of this.facts.along(path).entries()) {
      if (value?.rename && !this.run.isDone(value.rename.step)) names[depth] = value.rename.newName;
    }
    return names;
  }

  private isOwnPath(path: BytePath): boolean {
    this.ownPaths ??= new Set(
      this.run.directories.flatMap(({ expectedPath }) => [
        expectedPath,
        this.afterOwnRenames(expectedPath),
      ]),
    );
    return this.ownPaths.has(path);
  }

  /** Whether `candidate` has a file that the run left in the directory `renamed`, or below it. */
  private holdsResult(renamed: BytePath, candidate: BytePath): boolean {
    if (!this.results) {
      this.results = new PathTree();
      for (const [path, hash] of this.run.results())
        this.results.at(this.afterOwnRenames(path)).value = hash;
    }
    for (const [path, hash] of this.results.at(renamed).entries(candidate))
      if (attempt(() => this.view.examine(path).hash) === hash) return true;
    return false;
  }

  private isAt({ identity, formerPath }: RecordedDirectory, path: BytePath): boolean {
    return !!identity && hasIdentity(this.view.identityOf(path), identity, path === formerPath);
  }

  private factsAt(path: BytePath): DirectoryFacts {
    return (this.facts.at(path).value ??= {});
  }
}
