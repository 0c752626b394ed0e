// Decides what git would ignore, as gitignore(5) describes it.
import type { Ignore } from 'ignore';
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { ancestorsOf, joinPath, nameOf, type BytePath } from '../../base/paths.js';
import { currentDirectory, exists, realPath } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import type { Child } from '../entries.js';
import { readText } from './files.js';
import { isRepository, repositoryAt, type Repository } from './repository.js';
import { TrackedFiles } from './tracked-files.js';

// Only a pattern that matches everything matches this.
const UNLIKELY_NAME = '\x01';

const NO_REPOSITORY: Repository = { ignoresCase: false, excludes: [] };

/** git folds only ASCII, and the other bytes here are not characters. */
function folded(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The patterns of one file. */
class Patterns {
  private readonly lines: string[];
  /** The package that judges them is slow to load, and most walks never need it. */
  private rules: Ignore | undefined;
  /** Text from the last part of each pattern. Most names hold none, and need no further test. */
  private readonly clues: RegExp;
  private latest: { below: string; test: Ignore } | undefined;

  constructor(text: string, ignoresCase: boolean) {
    const lines = (ignoresCase ? folded(text).replaceAll('[:upper:]', '[:lower:]') : text)
      .split(/\r?\n/)
      .filter((line) => line !== '' && !line.startsWith('#'));
    this.lines = lines;
    const clueOf = (line: string): string => {
      const name = /[[\\]/.test(line)
        ? ''
        : (line
            .replace(/^!|[/ ]+$/g, '')
            .split('/')
            .at(-1) ?? '');
      return (name.match(/[\w.-]+/g) ?? [])
        .reduce((a, b) => (b.length > a.length ? b : a), '')
        .replaceAll('.', '\\.');
    };
    this.clues = new RegExp(lines.length > 0 ? lines.map(clueOf).join('|') : '(?!)');
  }

  mayMatch(name: string): boolean {
    return this.clues.test(name);
  }

  /**
   * `ignore` would also judge the directories above an entry, which a nearer file may have taken
   * back in. The walk has already let them pass, so they are taken back here too.
   */
  testFor(below: string): Ignore {
    if (this.latest?.below !== below) {
      const parents = Array.from(
        below.matchAll(/\//g),
        (_, depth) => `!/${'*/'.repeat(depth + 1)}`,
      );
      this.rules ??= newRules().add(this.lines);
      this.latest = { below, test: newRules().add(this.rules).add(parents) };
    }
    return this.latest.test;
  }
}

function newRules(): Ignore {
  return load.ignore()({ ignorecase: false, allowRelativePaths: true });
}

/** The ignore files that hold in one directory. It is plain data, so that it can be sent to another thread. */
export interface IgnoreScope {
  readonly repository: Repository;
  /** The nearest comes first, and has the last word. */
  readonly files: readonly {
    readonly text: string;
    /** From the file's own directory to this one: empty, or ending in a slash. */
    readonly below: string;
  }[];
  /** From the top to here: empty, or ending in a slash. */
  readonly fromTop: string;
  /** The directory is ignored, and was entered only for the tracked files in it. */
  readonly isExcluded: boolean;
}

/** git does not follow a `.gitignore` that is a symlink. */
export function ignoreTextIn(directory: BytePath): string | undefined {
  const path = joinPath(directory, '.gitignore');
  return attempt(() => statsAt(path))?.isFile() ? readText(path) : undefined;
}

function scopeAtTop(own: string | undefined, repository: Repository): IgnoreScope {
  const texts = [own, ...repository.excludes].filter((text) => text !== undefined);
  return {
    repository,
    files: texts.map((text) => ({ text, below: '' })),
    fromTop: '',
    isExcluded: false,
  };
}

/** It keeps what it has compiled and read, so it is good for one walk. */
export class GitIgnore {
  private readonly patterns = new Map<string, Patterns>();
  private readonly foldedPatterns = new Map<string, Patterns>();
  private readonly indexes = new Map<BytePath, TrackedFiles>();

  /** `textIn` gives the content of a directory's `.gitignore`. */
  constructor(private readonly textIn = ignoreTextIn) {}

  /** For a directory where a walk starts; undefined if git ignores the directory itself, unless it `isWanted` all the same. */
  scopeAt(start: BytePath, isWanted = false): IgnoreScope | undefined {
    const real = realPath(start);
    const ancestors = [...ancestorsOf(real)];
    const top =
      ancestors.find(isRepository) ?? ancestors.find((above) => exists(joinPath(above, '.git')));
    // Outside a repository, the current directory stands for its top.
    const depth = Math.max(0, ancestors.indexOf(top ?? attempt(currentDirectory) ?? real));
    let scope = scopeAtTop(
      this.textIn(defined(ancestors[depth])),
      top ? repositoryAt(top) : NO_REPOSITORY,
    );
    for (const directory of ancestors.slice(0, depth).reverse()) {
      if (!isWanted && this.ignores(scope, nameOf(directory), true)) return undefined;
      scope = this.enter(scope, directory);
    }
    if (!isWanted || depth === 0) return scope;
    // A pattern such as `dist/*`, or the `*` in a `.venv/.gitignore`, would leave nothing of it.
    const leavesSome = (file: IgnoreScope['files'][number]): boolean =>
      !this.excludes({ ...scope, isExcluded: false, files: [file] }, UNLIKELY_NAME, false);
    // With an allow list, such as `*` and `!*.c`, git tracks something here, and the list holds.
    const isIgnored =
      scope.isExcluded || !this.isTracked({ ...scope, fromTop: '' }, scope.fromTop.slice(0, -1));
    return isIgnored
      ? { ...scope, isExcluded: false, files: scope.files.filter(leavesSome) }
      : scope;
  }

  /** The scope of a subdirectory. With its `children`, it need not look for files that are not there. */
  enter(outer: IgnoreScope, directory: BytePath, children?: readonly Child[]): IgnoreScope {
    const mayHave = (name: string): boolean =>
      children?.some((child) => child.name === name) ?? true;
    if (mayHave('.git') && isRepository(directory))
      return scopeAtTop(this.textIn(directory), repositoryAt(directory));

    const { repository, fromTop } = outer;
    const name = nameOf(directory);
    const step = `${repository.ignoresCase ? folded(name) : name}/`;
    const files = outer.files.map(({ text, below }) => ({ text, below: below + step }));
    const text = mayHave('.gitignore') ? this.textIn(directory) : undefined;
    if (text !== undefined) files.unshift({ text, below: '' });
    return {
      repository,
      files,
      fromTop: `${fromTop}${name}/`,
      isExcluded: this.excludes(outer, name, true),
    };
  }

  ignores(scope: IgnoreScope, name: BytePath, isDirectory: boolean): boolean {
    return (
      name === '.git' || (this.excludes(scope, name, isDirectory) && !this.isTracked(scope, name))
    );
  }

  private isTracked({ repository: { index }, fromTop }: IgnoreScope, name: string): boolean {
    if (!index) return false;
    const tracked =
      this.indexes.get(index.directory) ?? new TrackedFiles(index.directory, index.hashBytes);
    this.indexes.set(index.directory, tracked);
    return tracked.covers(fromTop + name);
  }

  private excludes(scope: IgnoreScope, name: string, isDirectory: boolean): boolean {
    if (scope.isExcluded) return true;
    const { ignoresCase } = scope.repository;
    const compiled = ignoresCase ? this.foldedPatterns : this.patterns;
    if (ignoresCase) name = folded(name);
    for (const { text, below } of scope.files) {
      let patterns = compiled.get(text);
      if (!patterns) compiled.set(text, (patterns = new Patterns(text, ignoresCase)));
      if (!patterns.mayMatch(name)) continue;
      const { ignored, unignored } = patterns
        .testFor(below)
        .test(below + name + (isDirectory ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}
