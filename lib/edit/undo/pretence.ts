// A dry run changes nothing, and must still judge each step as if those before it had been undone.
import type { BytePath } from '../../base/paths.js';
import { examine, NOTHING, type Found } from './verdict.js';

export class Pretence {
  /** The journals of the runs that count as undone. */
  readonly runs = new Set<BytePath>();
  /** By where the file really is. */
  private readonly contents = new Map<BytePath, Found>();
  /** Where the entry that a path would name really is; undefined for nowhere. */
  private readonly names = new Map<BytePath, BytePath | undefined>();

  actualPath(path: BytePath): BytePath | undefined {
    return this.names.has(path) ? this.names.get(path) : path;
  }

  restored(actualPath: BytePath): Found | undefined {
    return this.contents.get(actualPath);
  }

  examine(path: BytePath): Found {
    const actual = this.actualPath(path);
    return actual ? (this.restored(actual) ?? examine(actual)) : NOTHING;
  }

  restore(path: BytePath, content: Found): void {
    this.contents.set(this.actualPath(path) ?? path, content);
  }

  /** All at once, as in a swap. */
  move(moves: readonly [from: BytePath | undefined, to: BytePath][]): void {
    const arrivals = moves.flatMap(([from, to]) =>
      from ? { from, to, actual: this.actualPath(from) } : [],
    );
    for (const { from } of arrivals) this.names.set(from, undefined);
    for (const { to, actual } of arrivals) this.names.set(to, actual);
  }
}
