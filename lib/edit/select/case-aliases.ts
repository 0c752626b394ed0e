// On a disk that ignores case, `a.txt` and `A.TXT` are one file, and the inode number does not
// always show it. The listing of their directory does.
import { attempt } from '../../base/errors.js';
import {
  directoryOf,
  foldedPath,
  joinPath,
  nameOf,
  native,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { entrySpelled } from '../../disk/lookup.js';

export class CaseAliases {
  private readonly firstByFolded = new Map<string, BytePath>();
  /** Kept so that a directory with many names that differ only in case is read once. */
  private readonly listings = new Map<BytePath, ReadonlySet<string>>();

  /** Notes a real path, and says whether its entry was noted before in another spelling. */
  isRespelled(path: BytePath): boolean {
    const folded = foldedPath(path);
    const first = this.firstByFolded.get(folded) ?? path;
    this.firstByFolded.set(folded, first);
    return first !== path && this.areOneEntry(first, path);
  }

  private areOneEntry(first: BytePath, second: BytePath): boolean {
    if (first === second) return true;
    const directory = directoryOf(first);
    if (!this.areOneEntry(directory, directoryOf(second))) return false;
    if (nameOf(first) === nameOf(second)) return true;
    const names = this.listingOf(directory);
    if (names.has(nameOf(first)) && names.has(nameOf(second))) return false;
    const entry = entrySpelled(first);
    return entry !== undefined && entry === entrySpelled(joinPath(directory, nameOf(second)));
  }

  private listingOf(directory: BytePath): ReadonlySet<string> {
    const names =
      this.listings.get(directory) ??
      new Set(attempt(() => disk.readdir(native(directory), 'latin1')));
    this.listings.set(directory, names);
    return names;
  }
}
