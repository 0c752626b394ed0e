// Finds a directory by its identity after it, or one above it, has been renamed. A rename keeps the depth,
// so only the directories at that depth are looked at. Each directory is read once for all searches.
import { directoryOf, type BytePath } from '../base/paths.js';
import type { DirectoryIdentity } from '../disk/identity.js';
import { namesIn, pathFrom } from './path-tree.js';
import type { TreeView } from './tree-view.js';

/** The directories at one depth below a top directory. */
interface Level {
  readonly paths: readonly BytePath[];
  byIdentity?: Map<string, BytePath>;
}

const keyOf = ({ id, device }: DirectoryIdentity): string => `${id} ${device}`;

export class DirectorySearch {
  private readonly levels = new Map<BytePath, Level[]>();

  constructor(private readonly view: TreeView) {}

  /** It looks beside `path` first, and then below the nearest directory that holds both `path` and `near`. */
  find(path: BytePath, identity: DirectoryIdentity, near: BytePath): BytePath | undefined {
    const [names, nearNames] = [namesIn(path), namesIn(near)];
    const shared = names.findIndex((name, depth) => name !== nearNames[depth]);
    if (shared < 0 || names.length < 2) return undefined;
    // The root is too large to be searched.
    const topDepth = Math.max(1, shared);
    const top = pathFrom(names.slice(0, topDepth));
    return (
      this.below(directoryOf(path), 1).get(keyOf(identity)) ??
      this.below(top, names.length - topDepth).get(keyOf(identity))
    );
  }

  private below(top: BytePath, depth: number): ReadonlyMap<string, BytePath> {
    const { view } = this;
    const levels = this.levels.get(top) ?? [];
    this.levels.set(top, levels);
    let level: Level = { paths: [top] };
    for (let index = 0; index < depth; index++)
      level = levels[index] ??= {
        paths: level.paths.flatMap((path) => view.subdirectoriesOf(path)),
      };
    return (level.byIdentity ??= new Map(
      level.paths.flatMap((path) => {
        const identity = view.identityOf(path);
        return identity ? [[keyOf(identity), path]] : [];
      }),
    ));
  }
}
