// The file tree as an undo sees it: the disk, with planned changes laid over it. A real undo changes the
// disk and leaves the view empty. A dry run records its changes here, so each step is planned against
// the result of the steps before it. All paths are absolute.
import { defined } from '../base/assert.js';
import { attempt, ignoring } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, native, type BytePath } from '../base/paths.js';
import { accessOf, type Access } from '../disk/access.js';
import { constants, disk } from '../disk/calls.js';
import { hashOf, openRegular } from '../disk/content.js';
import { withDescriptor } from '../disk/descriptor.js';
import { identityOf, type DirectoryIdentity } from '../disk/identity.js';
import { statsAt, type Stats } from '../disk/metadata.js';
import { subdirectoriesOf } from '../tree/entries.js';
import { namesIn, pathFrom, PathTree } from './path-tree.js';

/** What is at a path. Only a regular file has a hash and an access. */
export interface FileState {
  readonly stats?: Stats;
  readonly hash?: string;
  readonly access?: Access;
}

interface ViewEntry {
  /** Where the entry is on disk. One that is removed has no source, and neither has a planned directory. */
  readonly source?: BytePath;
  /** Set for an entry with a planned inode. */
  readonly stats?: Stats;
  /** Set for a restored file: where its content is on disk, and the access that it gets. */
  readonly content?: BytePath;
  readonly access?: Access;
}

const REMOVED: ViewEntry = {};

export class TreeView {
  private readonly changes = new PathTree<ViewEntry>();
  private plannedInodes = 0n;

  /** Where the entry is on disk, if it is there at all. */
  sourceOf(path: BytePath): BytePath | undefined {
    return this.entryAt(path).source;
  }

  /** Where the content of a file is on disk. */
  contentOf(path: BytePath): BytePath | undefined {
    const { content, source } = this.entryAt(path);
    return content ?? source;
  }

  statsAt(path: BytePath): Stats | undefined {
    const { source, stats } = this.entryAt(path);
    return stats ?? (source && ignoring(['ENOTDIR', 'ENAMETOOLONG'], () => statsAt(source)));
  }

  exists(path: BytePath): boolean {
    return attempt(() => this.statsAt(path)) !== undefined;
  }

  examine(path: BytePath): FileState {
    const stats = this.statsAt(path);
    if (!stats?.isFile()) return { stats };
    const { source, content, access } = this.entryAt(path);
    return withDescriptor(openRegular(defined(content ?? source)), (fd) => ({
      stats,
      hash: hashOf(fd),
      access: access ?? accessOf(fd, stats),
    }));
  }

  /** Undefined for a directory that is missing, or only planned. */
  identityOf(directory: BytePath): DirectoryIdentity | undefined {
    const source = this.sourceOf(directory);
    return source && attempt(() => identityOf(source));
  }

  list(directory: BytePath): BytePath[] {
    const source = this.sourceOf(directory);
    const names = source ? (disk.readdir(native(source), 'latin1') as BytePath[]) : [];
    return this.withChanges(directory, names, (path) => this.exists(path));
  }

  /** None, if the directory cannot be read. */
  subdirectoriesOf(directory: BytePath): BytePath[] {
    const source = this.sourceOf(directory);
    const paths = source ? subdirectoriesOf(source) : [];
    const names = paths.map(nameOf);
    const isDirectory = (path: BytePath): boolean =>
      attempt(() => this.statsAt(path)?.isDirectory()) === true;
    return this.withChanges(directory, names, isDirectory).map((name) => joinPath(directory, name));
  }

  /** Plans these moves, all at once as in a swap. */
  move(moves: readonly (readonly [from: BytePath, to: BytePath])[]): void {
    for (const [from] of moves) this.changes.at(from).value = this.entryAt(from);
    this.changes.move(moves);
    for (const [from] of moves) this.changes.at(from).value ??= REMOVED;
  }

  remove(path: BytePath): void {
    Object.assign(this.changes.at(path), { value: REMOVED, children: undefined });
  }

  makeDirectory(path: BytePath, permissions: number): void {
    const mode = { value: BigInt(constants.S_IFDIR | permissions) };
    const stats = Object.defineProperties(this.newInodeLike(directoryOf(path)), { mode });
    this.changes.at(path).value = { stats };
  }

  /**
   * Plans that a file takes the content of its backup, which is used up. It gets the inode of the entry
   * `inodeFrom`, or a new one.
   */
  restore(path: BytePath, backup: BytePath, access: Access, inodeFrom?: BytePath): void {
    this.changes.at(path).value = {
      source: this.sourceOf(inodeFrom ?? backup),
      stats: inodeFrom ? this.entryAt(inodeFrom).stats : this.newInodeLike(backup),
      content: this.contentOf(backup),
      access,
    };
    this.remove(backup);
  }

  /** The numbers are negative, so no entry on disk has one of them. */
  private newInodeLike(path: BytePath): Stats {
    const ino = { value: -++this.plannedInodes };
    return Object.create(defined(this.statsAt(path)), { ino }) as Stats;
  }

  private entryAt(path: BytePath): ViewEntry {
    const nodes = this.changes.children ? this.changes.along(path) : [];
    const depth = nodes.findLastIndex(({ value }) => value);
    const nearest = nodes[depth]?.value;
    if (!nearest) return { source: path };
    const below = namesIn(path).slice(depth + 1);
    if (below.length === 0) return nearest;
    return nearest.source ? { source: pathFrom(below, nearest.source) } : REMOVED;
  }

  private withChanges(
    directory: BytePath,
    onDisk: BytePath[],
    isListed: (path: BytePath) => boolean,
  ): BytePath[] {
    const changed = this.changes.children && this.changes.at(directory).children;
    if (!changed) return onDisk;
    return [
      ...onDisk.filter((name) => !changed.has(name)),
      ...[...changed.keys()].filter((name) => isListed(joinPath(directory, name))),
    ];
  }
}
