// A map from absolute paths to values, with a node for each name. A look at a path and at all the
// directories above it costs the length of the path, and so does the move of a whole subtree.
import type { BytePath } from '../base/paths.js';

export function namesIn(path: BytePath): BytePath[] {
  return (path === '/' ? [] : path.slice(1).split('/')) as BytePath[];
}

export function pathFrom(names: readonly string[], base = '/'): BytePath {
  return (names.length === 0 ? base : `${base === '/' ? '' : base}/${names.join('/')}`) as BytePath;
}

export class PathTree<Value> {
  value: Value | undefined;
  children: Map<BytePath, PathTree<Value>> | undefined;

  /** The node is made if it is missing. */
  child(name: BytePath): PathTree<Value> {
    let child = this.children?.get(name);
    if (!child) (this.children ??= new Map()).set(name, (child = new PathTree()));
    return child;
  }

  /** The node is made if it is missing. */
  at(path: BytePath): PathTree<Value> {
    return namesIn(path).reduce<PathTree<Value>>((node, name) => node.child(name), this);
  }

  /** The nodes for the names of a path, from the top down, as far as they exist. */
  along(path: BytePath): PathTree<Value>[] {
    const nodes: PathTree<Value>[] = [];
    for (const name of namesIn(path)) {
      const child = (nodes.at(-1) ?? this).children?.get(name);
      if (!child) break;
      nodes.push(child);
    }
    return nodes;
  }

  /** Whether the path, or a directory above it, has a value. */
  covers(path: BytePath): boolean {
    return this.along(path).some(({ value }) => value !== undefined);
  }

  /** Gives each subtree its new path, all at once as in a swap. The old paths are left without values. */
  move(moves: readonly (readonly [from: BytePath, to: BytePath])[]): void {
    const arrivals = moves.map(([from, to]) => {
      const node = this.at(from);
      const { value, children } = node;
      node.value = node.children = undefined;
      return { to, value, children };
    });
    for (const { to, value, children } of arrivals) Object.assign(this.at(to), { value, children });
  }

  /** The values at and below this node, each with its path, given that this node has `path`. */
  *entries(path: BytePath): Generator<[BytePath, Value]> {
    const waiting: [BytePath, PathTree<Value>][] = [[path, this]];
    for (const [path, { value, children }] of waiting) {
      if (value !== undefined) yield [path, value];
      for (const [name, child] of children ?? []) waiting.push([pathFrom([name], path), child]);
    }
  }
}
