// Shows each change of a run as a diff, before it is made or in place of that.
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  native,
  pathAfter,
  relativePath,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory } from '../../disk/lookup.js';
import type { Reviewer } from '../../edit/review/reviewer.js';
import { VERSION_CONTROL } from '../../edit/select/directories.js';
import type { SelectedFile } from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import { fileSource } from '../../stream/source.js';
import { readDirectory } from '../../tree/entries.js';
import { gitHeader } from './diff.js';
import { preview, type Preview } from './preview.js';

export class Previewer implements Reviewer {
  private moves: ReadonlyMap<BytePath, BytePath> | undefined;
  private readonly shown = new Set<BytePath>();

  constructor(
    private readonly engine: Engine,
    private readonly show: (path: BytePath, preview: Preview) => void,
  ) {}

  /** `moves` is by the old real path. */
  expectRenames(moves: ReadonlyMap<BytePath, BytePath>): void {
    this.moves = moves;
  }

  async reviewFile(file: SelectedFile, path: BytePath): Promise<boolean> {
    const newPath = this.moves && pathAfter(file.path, this.moves);
    const result = await preview(fileSource(file.readAt), this.engine, file.path, newPath);
    this.show(path, result);
    if ('diff' in result && newPath) this.shown.add(file.path);
    return true;
  }

  /** Shows the renames of the files that have had no diff. */
  showOtherRenames(): void {
    const { moves = new Map<BytePath, BytePath>() } = this;
    const here = currentDirectory();
    for (const entry of moves.keys()) {
      if ([...ancestorsOf(directoryOf(entry))].some((above) => moves.has(above))) continue;
      for (const path of this.filesAtOrBelow(entry)) {
        if (this.shown.has(path)) continue;
        const header = gitHeader(
          relativePath(here, path),
          relativePath(here, pathAfter(path, moves)),
        );
        this.show(path, { diff: Buffer.from(header, 'latin1') });
      }
    }
  }

  /** git knows no directories, so a diff renames one by renaming each file in it. */
  private filesAtOrBelow(path: BytePath): BytePath[] {
    if (!disk.lstat(native(path)).isDirectory()) return [path];
    const children = readDirectory(path).filter(
      ({ name, type }) => type !== 'other' && !VERSION_CONTROL.includes(name),
    );
    if (children.length === 0)
      this.show(relativePath(currentDirectory(), path), {
        remark: 'a diff cannot rename an empty directory',
      });
    return children.flatMap(({ name }) => this.filesAtOrBelow(joinPath(path, name)));
  }
}
