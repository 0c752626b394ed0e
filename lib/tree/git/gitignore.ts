// Decides what git would ignore, as gitignore(5) describes it. git ignores no file that it tracks, so the
// index is asked first, and the patterns of a directory are compiled only when it has another entry.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { ancestorsOf, joinPath, nameOf, type BytePath } from '../../base/paths.js';
import { currentDirectory, realPath } from '../../disk/lookup.js';
import { mayHold, type Child } from '../entries.js';
import { readText, readUnlessSymlink } from './files.js';
import { IgnoreRules, type RuleScope } from './ignore-rules.js';
import { isRepository, Repository, topAmong } from './repository.js';
import { TrackedFiles } from './tracked-files.js';

interface Patterns {
  readonly rules: RuleScope;
  /** The directory is ignored, and was entered only for the tracked files in it. */
  readonly isExcluded: boolean;
}

/** What git ignores in one directory. */
export interface IgnoreScope {
  readonly ignoresCase: boolean;
  /** Undefined outside a repository. */
  readonly tracked: TrackedFiles | undefined;
  /** Until they are needed, this is the function that makes them. */
  patterns: Patterns | (() => Patterns);
}

function patternsOf(scope: IgnoreScope): Patterns {
  if (typeof scope.patterns === 'function') scope.patterns = scope.patterns();
  return scope.patterns;
}

export function ignoreTextIn(directory: BytePath): string | undefined {
  return readUnlessSymlink(joinPath(directory, '.gitignore'));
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
    let scope = this.scopeAtTop(this.textIn(defined(ancestors[depth])), top && new Repository(top));
    for (const directory of ancestors.slice(0, depth).reverse()) {
      if (!isWanted && this.ignores(scope, nameOf(directory), true)) return undefined;
      scope = this.enter(scope, directory);
    }
    if (!isWanted || depth === 0) return scope;
    // A pattern such as `dist/*`, or the `*` in a `.venv/.gitignore`, would leave nothing of it.
    const { rules, isExcluded } = patternsOf(scope);
    const files = rules.files.filter((file) => !this.rules.excludesAll(rules, file));
    if (!isExcluded && files.length === rules.files.length) return scope;
    // With an allow list, such as `*` and `!*.c`, git tracks something here, and the list holds.
    if (!isExcluded && scope.tracked?.isEmpty === false) return scope;
    return { ...scope, patterns: { rules: { ...rules, files }, isExcluded: false } };
  }

  /** The scope of a subdirectory. With its `children`, it need not look for files that are not there. */
  enter(outer: IgnoreScope, directory: BytePath, children?: readonly Child[]): IgnoreScope {
    const text = mayHold(children, '.gitignore') ? this.textIn(directory) : undefined;
    if (mayHold(children, '.git') && isRepository(directory))
      return this.scopeAtTop(text, new Repository(directory));
    const name = nameOf(directory);
    const patterns = (): Patterns => ({
      isExcluded: this.excludes(outer, name, true),
      rules: this.rules.enter(patternsOf(outer).rules, name, text),
    });
    return { ignoresCase: outer.ignoresCase, tracked: outer.tracked?.inside(name), patterns };
  }

  ignores(scope: IgnoreScope, name: BytePath, isDirectory: boolean): boolean {
    if (name === '.git') return true;
    return !scope.tracked?.covers(name) && this.excludes(scope, name, isDirectory);
  }

  private excludes(scope: IgnoreScope, name: BytePath, isDirectory: boolean): boolean {
    const { rules, isExcluded } = patternsOf(scope);
    return isExcluded || this.rules.excludes(rules, name, isDirectory);
  }

  private scopeAtTop(own: string | undefined, repository?: Repository): IgnoreScope {
    const users = repository?.userFile('core.excludesfile', 'ignore');
    const texts = [
      own,
      repository && readText(repository.infoFile('exclude')),
      users && attempt(() => readText(users)),
    ];
    const ignoresCase = repository?.ignoresCase === true;
    const index = repository?.index;
    const tracked =
      index && (this.indexes.get(index.path) ?? TrackedFiles.read(index, ignoresCase));
    if (index && tracked) this.indexes.set(index.path, tracked);
    const patterns = (): Patterns => ({
      rules: this.rules.top(texts, ignoresCase),
      isExcluded: false,
    });
    return { ignoresCase, tracked, patterns };
  }
}
