// The digests by which an undo recognises a file, a symlink or a whole directory, also after git or `cp`
// has made it anew. Each entry is read once, however many of the directories above it are asked for.
import { defined } from '../base/assert.js';
import { attempt, tries } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { directoryOf, joinPath, native, type BytePath } from '../base/paths.js';
import type { Yielder } from '../base/scheduling.js';
import { constants, disk } from '../disk/calls.js';
import { contentOf, newHash, openRegular } from '../disk/content.js';
import { withDescriptor } from '../disk/descriptor.js';
import type { Stats } from '../disk/metadata.js';
import { isTemporaryName } from '../disk/temporary.js';
import { parseBackupName } from '../backup/names.js';
import { PathTree } from './path-tree.js';
import type { TreeView } from './tree-view.js';

// A rename must not take as long as reading a huge file. Its size and its ends tell it well enough.
const LARGEST_READ_WHOLE = 16 * MIB;
const END_BYTES = MIB;

/** Backups and temporary files come and go, so they are no part of a directory's digest. */
export const isOwnFile = (name: BytePath): boolean =>
  parseBackupName(name) !== undefined || isTemporaryName(name);

function digestOfFile(fd: number, size: number): string {
  const hash = newHash();
  const isWhole = size <= LARGEST_READ_WHOLE;
  if (!isWhole) hash.update(`${size} `);
  for (const start of isWhole ? [0] : [0, size - END_BYTES])
    for (const bytes of contentOf(fd, start, isWhole ? size : start + END_BYTES))
      hash.update(bytes);
  return hash.digest('hex');
}

/** Whether the digest of this entry leaves out nothing of its own content. */
export function isDigestedWhole(path: BytePath, view: TreeView): boolean {
  const stats = view.statsAt(path);
  if (!stats?.isFile())
    return stats !== undefined && (stats.isDirectory() || stats.isSymbolicLink());
  const content = native(defined(view.contentOf(path)));
  return stats.size <= LARGEST_READ_WHOLE && tries(() => disk.access(content, constants.R_OK));
}

export class Digests {
  private readonly known = new PathTree<string>();

  /** A digest of `metadata` takes a file by its size and time, and so reveals nothing of its content. */
  constructor(
    private readonly view: TreeView,
    private readonly yielder: Yielder,
    private readonly basis: 'content' | 'metadata' = 'content',
  ) {}

  /** Undefined for an entry that is missing or cannot be read. That of a small file is its SHA-256. */
  of(path: BytePath): Promise<string | undefined> {
    return this.lookUp(path, this.known.at(path));
  }

  /** To be called when entries have moved. They keep their digests, and the directories above lose theirs. */
  moved(moves: readonly (readonly [from: BytePath, to: BytePath])[]): void {
    this.known.move(moves);
    for (const directory of new Set(moves.flat().map(directoryOf)))
      for (const node of this.known.along(directory)) node.value = undefined;
  }

  /** To be called when an entry has changed in any other way. */
  forget(path: BytePath): void {
    this.known.at(path).children = undefined;
    for (const node of this.known.along(path)) node.value = undefined;
  }

  private async lookUp(path: BytePath, node: PathTree<string>): Promise<string | undefined> {
    if (node.value) return node.value;
    if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
    const stats = attempt(() => this.view.statsAt(path));
    if (!stats?.isDirectory())
      return (node.value = stats && attempt(() => this.ofLeaf(path, stats)));
    const names = attempt(() => this.view.list(path));
    if (!names) return undefined;
    // The `await` also unwinds the stack, which a very deep tree would otherwise fill.
    const hash = await Promise.resolve(newHash().update('directory'));
    for (const name of names.filter((name) => !isOwnFile(name)).sort()) {
      const digest = await this.lookUp(joinPath(path, name), node.child(name));
      hash.update(`/${name}/${digest}`, 'latin1');
    }
    return (node.value = hash.digest('hex'));
  }

  private ofLeaf(path: BytePath, stats: Stats): string | undefined {
    const content = defined(this.view.contentOf(path));
    if (stats.isSymbolicLink())
      return newHash()
        .update('symlink')
        .update(disk.readlink(native(content), 'buffer'))
        .digest('hex');
    const { size, mtimeMs } =
      content === this.view.sourceOf(path) ? stats : disk.lstat(native(content), { bigint: true });
    if (this.basis === 'metadata')
      return newHash().update(`metadata ${size} ${mtimeMs}`).digest('hex');
    if (!stats.isFile()) return undefined;
    return withDescriptor(openRegular(content), (fd) => digestOfFile(fd, Number(size)));
  }
}
