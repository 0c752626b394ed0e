// The fast path for large trees, in which most files have no match. A file costs an open, a read, a
// search and a close. It decides nothing but that there is nothing to do: all else is for the editor.
import { CHUNK_BYTES } from '../../base/limits.js';
import { directoryOf, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { openRegular, readsInFull } from '../../disk/content.js';
import { Engine } from '../../engine/engine.js';
import type { MatchOptions } from '../../engine/options.js';
import { plainRule, type Rule } from '../../rules/rule.js';
import { looksBinary } from '../../edit/select/binary.js';

/** The answer for a file that needs the usual way: it is large, binary, unreadable or worth a warning. */
export const NEEDS_A_LOOK = -1;

/** What a prescanner is built from. It can be sent to another thread. */
export interface PrescanRecipe {
  readonly rules: readonly Rule[];
  readonly options: MatchOptions;
  readonly skipsBinary: boolean;
}

export class Prescanner {
  /** Of the file that was scanned last. */
  size = 0;
  private readonly engine: Engine;
  private directory: BytePath | undefined;
  private needsOneRead = false;
  private readonly buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);

  constructor(private readonly recipe: PrescanRecipe) {
    // Between threads a Buffer becomes a plain Uint8Array.
    const rules = recipe.rules.map((rule) => ({
      ...rule,
      ...plainRule(rule.search, rule.replacement),
    }));
    // The editor may skip the first file that is worth a warning, and must then get the next.
    this.engine = new Engine(rules, { ...recipe.options, countOnly: true, repeatsWarnings: true });
  }

  /** The number of matches. Unless the entry `isRegular`, that is checked first: to open a device can do harm. */
  scan(path: BytePath, isRegular: boolean): number {
    const { engine, recipe } = this;
    try {
      if (!isRegular && !disk.lstat(native(path)).isFile()) return NEEDS_A_LOOK;
      const content = this.read(path);
      if (!content || (recipe.skipsBinary && looksBinary(content, recipe.options.encoding)))
        return NEEDS_A_LOOK;
      const count = engine.countIn(content);
      return engine.warnings().length > 0 ? NEEDS_A_LOOK : count;
    } catch {
      // The usual way meets the same fault, and reports it.
      return NEEDS_A_LOOK;
    }
  }

  private read(path: BytePath): Buffer | undefined {
    const { buffer } = this;
    const directory = directoryOf(path);
    if (directory !== this.directory) this.needsOneRead = readsInFull(directory);
    this.directory = directory;
    const fd = openRegular(path);
    try {
      for (this.size = 0; this.size < buffer.length;) {
        const more = disk.read(fd, buffer, this.size, buffer.length - this.size, this.size);
        this.size += more;
        if (more === 0 || (this.needsOneRead && this.size < buffer.length))
          return buffer.subarray(0, this.size);
      }
      return undefined;
    } finally {
      disk.close(fd);
    }
  }
}
