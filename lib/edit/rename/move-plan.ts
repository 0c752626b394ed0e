// Plans `--move`. Only files move. Directories are made for them, and removed once they are empty, so
// a directory that exists is merged into, and one can move into its own subfolder.
import { attempt, ignoring, reasonOf, rethrowIfBug } from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import {
  ancestorsOf,
  directoryOf,
  foldedPath,
  isInside,
  joinPath,
  nameOf,
  native,
  relativePath,
  resolvePath,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory, realPath } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { readDirectory, VANISHED } from '../../tree/entries.js';
import type { Target } from '../target.js';
import { ownFileKind, VERSION_CONTROL, type Directories } from '../select/directories.js';
import type { Namer } from './namer.js';
import { faultInName, nearestDirectory, type Rename } from './plan.js';

const STAND_IN = '\x01';

export class MovePlanner {
  /** The empty directories that were selected: the new path of each by its old one. */
  readonly emptyDirectories = new Map<BytePath, BytePath>();
  private readonly here = currentDirectory();

  constructor(
    readonly namer: Namer,
    private readonly directories: Directories,
  ) {}

  /** Undefined for an entry that stays where it is, and for a directory. */
  moveFor({ path, named, skip }: Target): Rename | undefined {
    const from =
      skip || ['', '.', '..'].includes(nameOf(path))
        ? undefined
        : ignoring(VANISHED, () => this.directories.entryAt(path));
    const stats = from && statsAt(from);
    if (!from || !stats) return undefined;
    const reason = this.directories.reasonByName(from);
    if (reason && !(named && reason === 'backup')) return undefined;
    if (stats.isDirectory()) return this.noteDirectory(from);
    const moved = this.namer.move(relativePath(this.here, from));
    if (!moved) return undefined;
    const { to, fault } = this.destinationOf(moved.newName, from);
    return to === from && !fault
      ? undefined
      : { path, from, to, fault, ...moved, isDirectory: false, isMove: true };
  }

  /** A file cannot take a path at which another one needs a directory. */
  withClashes(moves: readonly Rename[]): Rename[] {
    const needed = new Set(
      [...new Set(moves.map(({ to }) => directoryOf(to)))].flatMap((directory) => [
        ...ancestorsOf(directory),
      ]),
    );
    return moves.map((move) =>
      needed.has(move.to) && !move.fault
        ? { ...move, fault: 'another file needs a directory of that name' }
        : move,
    );
  }

  /** The entries that are left in directories whose paths the rules change. */
  *leftBehind(
    moves: readonly Rename[],
    selected: ReadonlySet<BytePath | undefined>,
  ): Generator<BytePath> {
    const sources = new Set(
      [...new Set(moves.map(({ from }) => directoryOf(from)))].flatMap((directory) => [
        ...ancestorsOf(directory),
      ]),
    );
    const moving = new Set(moves.map(({ from }) => from));
    for (const directory of sources) {
      if (!isInside(this.here, directory) || !this.newPathOf(directory)) continue;
      for (const { name, type } of attempt(() => readDirectory(directory)) ?? []) {
        const path = joinPath(directory, name);
        // The loop comes to it later, since a set may grow while it is gone through.
        if (type === 'directory' && selected.has(path)) sources.add(path);
        const kind = ownFileKind(name);
        const stays = kind ? kind === 'backup' && !moving.has(path) : !selected.has(path);
        if (stays && !sources.has(path)) yield path;
      }
    }
  }

  /** What the rules make of a directory, if they change it. */
  private newPathOf(directory: BytePath): BytePath | undefined {
    // No rule is likely to match the name that stands in for a file.
    const moved = this.namer.move(joinPath(relativePath(this.here, directory), STAND_IN));
    return moved?.newName.endsWith(`/${STAND_IN}`) ? directoryOf(moved.newName) : undefined;
  }

  private noteDirectory(from: BytePath): undefined {
    const newPath = attempt(() => readDirectory(from).length) === 0 && this.newPathOf(from);
    const { to, fault } = newPath
      ? this.destinationOf(newPath, from)
      : { to: from, fault: undefined };
    if (!fault && to !== from) this.emptyDirectories.set(from, to);
    return undefined;
  }

  private destinationOf(newPath: BytePath, from: BytePath): { to: BytePath; fault?: Message } {
    const { here } = this;
    const spelled = resolvePath(here, newPath);
    const refuse = (fault: Message): { to: BytePath; fault: Message } => ({ to: spelled, fault });
    if (/(^|\/)\.{0,2}$/.test(newPath)) return refuse('the new name is empty');
    if (!isInside(here, from)) return refuse('it lies outside the current directory');
    if (!isInside(here, spelled)) return refuse('that lies outside the current directory');
    const fault = relativePath(here, spelled)
      .split('/')
      .map((name) => faultInName(name as BytePath))
      .find(Boolean);
    if (fault) return refuse(fault);
    try {
      const nearest = nearestDirectory(spelled);
      const real = realPath(nearest);
      const to = joinPath(real, relativePath(nearest, spelled));
      const stats = disk.stat(native(real), { bigint: true });
      if (!stats.isDirectory()) return refuse('a file stands where that needs a directory');
      if (!isInside(here, to))
        return refuse('through a symlink, that lies outside the current directory');
      if (
        relativePath(here, to)
          .split('/')
          .some((name) => VERSION_CONTROL.includes(name))
      )
        return refuse('that lies in the data of version control');
      if (to === from && spelled !== from && foldedPath(spelled) === foldedPath(from))
        return refuse({ kind: 'case-of-folder' });
      if (stats.dev !== statsAt(directoryOf(from))?.dev)
        return refuse('that lies on another file system');
      return { to };
    } catch (error) {
      rethrowIfBug(error);
      return refuse(reasonOf(error));
    }
  }
}
