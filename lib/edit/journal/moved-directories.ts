// Finds a directory again after it, or one above it, has been renamed. A rename keeps the depth,
// so only the directories at that depth are looked at, from near to far.
import { attempt } from '../../base/errors.js';
import { ancestorsOf, isAtOrInside, type BytePath } from '../../base/paths.js';
import { identityOf, type DirectoryIdentity } from '../../disk/identity.js';
import { subdirectoriesOf } from '../../tree/entries.js';

export class MovedDirectories {
  /** For a directory and a depth below it: the directories there, by their identity. */
  private readonly levels = new Map<string, Map<string, BytePath>>();

  /** The search goes no higher than the directory that holds both `path` and `near`. */
  find(path: BytePath, identity: DirectoryIdentity, near: BytePath): BytePath | undefined {
    for (const [depth, top] of [...ancestorsOf(path)].entries()) {
      if (top === '/') break;
      const found =
        depth === 0 ? undefined : this.below(top, depth).get(`${identity.id} ${identity.device}`);
      if (found || isAtOrInside(top, near)) return found;
    }
    return undefined;
  }

  private below(top: BytePath, depth: number): Map<string, BytePath> {
    const known = this.levels.get(`${depth}${top}`);
    if (known) return known;
    let paths = [top];
    for (let step = 0; step < depth; step++) paths = paths.flatMap(subdirectoriesOf);
    const level = new Map<string, BytePath>();
    for (const path of paths) {
      const identity = attempt(() => identityOf(path));
      if (identity) level.set(`${identity.id} ${identity.device}`, path);
    }
    this.levels.set(`${depth}${top}`, level);
    return level;
  }
}
