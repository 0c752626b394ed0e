// Decides what git would ignore, as gitignore(5) describes it.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { ancestorsOf, joinPath, nameOf, type BytePath } from '../../base/paths.js';
import { currentDirectory, realPath } from '../../disk/lookup.js';
import { mayHold, type Child } from '../entries.js';
import { readText, readUnlessSymlink } from './files.js';
import { IgnoreRules, type RuleScope } from './ignore-rules.js';
import { isRepository, Repository, topAmong } from './repository.js';
import { TrackedFiles, type IndexFile } from './tracked-files.js';

/** What git ignores in one directory. */
export interface IgnoreScope {
  readonly rules: RuleScope;
  /** Undefined outside a repository. */
  readonly index: IndexFile | undefined;
  /** The directory is ignored, and was entered only for the tracked files in it. */
  readonly isExcluded: boolean;
}

export function ignoreTextIn(directory: BytePath): string | undefined {
  return readUnlessSymlink(joinPath(directory, '.gitignore'));
}

function scopeAtTop(
  rules: IgnoreRules,
  own: string | undefined,
  repository?: Repository,
): IgnoreScope {
  const users = repository?.userFile('core.excludesfile', 'ignore');
  const texts = [
    own,
    repository && readText(repository.infoFile('exclude')),
    users && attempt(() => readText(users)),
  ];
  return {
    rules: rules.top(texts, repository?.ignoresCase === true),
    index: repository?.index,
    isExcluded: false,
  };
}

/** It keeps what it has compiled and read, so it is good for one walk. */
export class GitIgnore {
  private readonly rules = new IgnoreRules();
  private readonly indexes = new Map<BytePath, TrackedFiles>();

  /** `textIn` gives the content of a directory's `.gitignore`. */
  constructor(private readonly textIn = ignoreTextIn) {}

  /** For a directory where a walk starts; undefined if git ignores the directory itself, unless it `isWanted` all the same. */
  scopeAt(start: BytePath, isWanted = false): IgnoreScope | undefined {
    const real = realPath(start);
    const ancestors = [...ancestorsOf(real)];
    const top = topAmong(ancestors);
    // Outside a repository, the current directory stands for its top.
    const depth = Math.max(0, ancestors.indexOf(top ?? attempt(currentDirectory) ?? real));
    let scope = scopeAtTop(
      this.rules,
      this.textIn(defined(ancestors[depth])),
      top && new Repository(top),
    );
    for (const directory of ancestors.slice(0, depth).reverse()) {
      if (!isWanted && this.ignores(scope, nameOf(directory), true)) return undefined;
      scope = this.enter(scope, directory);
    }
    if (!isWanted || depth === 0) return scope;
    // A pattern such as `dist/*`, or the `*` in a `.venv/.gitignore`, would leave nothing of it.
    const { rules } = scope;
    const files = rules.files.filter((file) => !this.rules.excludesAll(rules, file));
    if (!scope.isExcluded && files.length === rules.files.length) return scope;
    // With an allow list, such as `*` and `!*.c`, git tracks something here, and the list holds.
    if (!scope.isExcluded && this.isTracked(scope, rules.path.slice(0, -1))) return scope;
    return { rules: { ...rules, files }, index: scope.index, isExcluded: false };
  }

  /** The scope of a subdirectory. With its `children`, it need not look for files that are not there. */
  enter(outer: IgnoreScope, directory: BytePath, children?: readonly Child[]): IgnoreScope {
    const text = mayHold(children, '.gitignore') ? this.textIn(directory) : undefined;
    if (mayHold(children, '.git') && isRepository(directory))
      return scopeAtTop(this.rules, text, new Repository(directory));
    const name = nameOf(directory);
    return {
      rules: this.rules.enter(outer.rules, name, text),
      index: outer.index,
      isExcluded: outer.isExcluded || this.rules.excludes(outer.rules, name, true),
    };
  }

  ignores(scope: IgnoreScope, name: BytePath, isDirectory: boolean): boolean {
    if (name === '.git') return true;
    const isExcluded = scope.isExcluded || this.rules.excludes(scope.rules, name, isDirectory);
    return isExcluded && !this.isTracked(scope, scope.rules.path + name);
  }

  private isTracked({ index, rules }: IgnoreScope, path: string): boolean {
    if (!index) return false;
    const tracked = this.indexes.get(index.path) ?? new TrackedFiles(index, rules.ignoresCase);
    this.indexes.set(index.path, tracked);
    return tracked.covers(path);
  }
}
