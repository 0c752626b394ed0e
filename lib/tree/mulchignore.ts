// Decides what `.mulchignore` files keep out of a project's walk. They have the syntax of `.gitignore`,
// but they are a list of their own: they also hold for tracked files, and a `!` in one list takes
// nothing back from the other.
import { defined } from '../base/assert.js';
import { attempt } from '../base/errors.js';
import { ancestorsOf, joinPath, nameOf, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { realPath } from '../disk/lookup.js';
import { mayHold, type Child } from './entries.js';
import { readText } from './git/files.js';
import { IgnoreRules, type RuleScope } from './git/ignore-rules.js';
import { topAmong } from './git/repository.js';

const NAME = '.mulchignore';

/** A file that is there and cannot be read is an error, because the walk would take what it protects. */
export function mulchIgnoreTextIn(directory: BytePath): string | undefined {
  const path = joinPath(directory, NAME);
  const stats = attempt(() => disk.stat(native(path), { throwIfNoEntry: false }));
  return stats?.isFile() ? readText(path) : undefined;
}

export class MulchIgnore {
  private readonly rules = new IgnoreRules();

  constructor(private readonly textIn = mulchIgnoreTextIn) {}

  scopeAtTop(top: BytePath, ignoresCase: boolean): RuleScope {
    return this.rules.top([this.textIn(top)], ignoresCase);
  }

  /**
   * For a directory where a walk starts. The files above it apply up to the top of its repository, or
   * outside one up to the root. The directory was asked for, so it is entered even if they name it.
   */
  scopeAt(start: BytePath, ignoresCase: boolean): RuleScope {
    const ancestors = [...ancestorsOf(realPath(start))];
    const depth = ancestors.indexOf(topAmong(ancestors) ?? ('/' as BytePath));
    let scope = this.scopeAtTop(defined(ancestors[depth]), ignoresCase);
    for (const directory of ancestors.slice(0, depth).reverse())
      scope = this.rules.enter(scope, nameOf(directory), this.textIn(directory));
    // A pattern such as `vendor/*` would leave nothing of it, unless it is part of an allow list.
    const files = scope.files.filter(
      (file) =>
        file.offset === scope.path.length ||
        /^!/m.test(file.text) ||
        !this.rules.excludesAll(scope, file),
    );
    return { path: scope.path, files, ignoresCase };
  }

  /** The scope of a subdirectory. With its `children`, it need not look for a file that is not there. */
  enter(outer: RuleScope, directory: BytePath, children?: readonly Child[]): RuleScope {
    const text = mayHold(children, NAME) ? this.textIn(directory) : undefined;
    // While no file applies, the path from the top is not needed.
    if (!text && outer.files.length === 0) return outer;
    return this.rules.enter(outer, nameOf(directory), text);
  }

  ignores(scope: RuleScope, name: BytePath, isDirectory: boolean): boolean {
    return scope.files.length > 0 && this.rules.excludes(scope, name, isDirectory);
  }
}
