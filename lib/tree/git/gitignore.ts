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

const NO_REPOSITORY: Repository = { ignoresCase: false, excludes: [] };

/** git folds only ASCII, and the other bytes here are not characters. */
function folded(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The patterns of one file. */
class Patterns {
  private readonly rules: Ignore;
  /** Text from the last part of each pattern. Most names hold none, and need no further test. */
  private readonly clues: RegExp;

  constructor(text: string, ignoresCase: boolean) {
    const lines = (ignoresCase ? folded(text).replaceAll('[:upper:]', '[:lower:]') : text)
      .split(/\r?\n/)
      .filter((line) => line !== '' && !line.startsWith('#'));
    this.rules = newRules().add(lines);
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
    const parents = Array.from(below.matchAll(/\//g), (_, depth) => `!/${'*/'.repeat(depth + 1)}`);
    return newRules().add(this.rules).add(parents);
  }
}

function newRules(): Ignore {
  return load.ignore()({ ignorecase: false, allowRelativePaths: true });
}

interface IgnoreFile {
  readonly patterns: Patterns;
  /** From the file's own directory to the one being read: empty, or ending in a slash. */
  readonly below: string;
  test?: Ignore;
}

/** git does not follow a `.gitignore` that is a symlink. */
function ignoreTextIn(directory: BytePath): string | undefined {
  const path = joinPath(directory, '.gitignore');
  return attempt(() => statsAt(path))?.isFile() ? readText(path) : undefined;
}

/** What git would ignore among the entries of one directory. */
export class GitIgnore {
  private constructor(
    private readonly repository: Repository,
    /** The nearest comes first, and has the last word. */
    private readonly files: readonly IgnoreFile[],
    /** From the top to here: empty, or ending in a slash. */
    private readonly fromTop: string,
    /** The directory is ignored, and was entered only for the tracked files in it. */
    private readonly isExcluded: boolean,
  ) {}

  /** For a directory where a walk starts; undefined if git ignores the directory itself. */
  static at(start: BytePath): GitIgnore | undefined {
    const real = realPath(start);
    const ancestors = [...ancestorsOf(real)];
    const top =
      ancestors.find(isRepository) ?? ancestors.find((above) => exists(joinPath(above, '.git')));
    // Outside a repository, the current directory stands for its top.
    const depth = Math.max(0, ancestors.indexOf(top ?? attempt(currentDirectory) ?? real));
    let ignore = GitIgnore.atTop(
      defined(ancestors[depth]),
      top ? repositoryAt(top) : NO_REPOSITORY,
    );
    for (const directory of ancestors.slice(0, depth).reverse()) {
      if (ignore.ignores(nameOf(directory), true)) return undefined;
      ignore = ignore.enter(directory);
    }
    return ignore;
  }

  private static atTop(top: BytePath, repository: Repository): GitIgnore {
    const texts = [ignoreTextIn(top), ...repository.excludes].filter((text) => text !== undefined);
    return new GitIgnore(
      repository,
      texts.map((text) => ({ patterns: new Patterns(text, repository.ignoresCase), below: '' })),
      '',
      false,
    );
  }

  /** With the directory's `children`, it need not look for files that are not there. */
  enter(directory: BytePath, children?: readonly Child[]): GitIgnore {
    const mayHave = (name: string): boolean =>
      children?.some((child) => child.name === name) ?? true;
    if (mayHave('.git') && isRepository(directory))
      return GitIgnore.atTop(directory, repositoryAt(directory));
    const { repository } = this;
    const name = nameOf(directory);
    const text = mayHave('.gitignore') ? ignoreTextIn(directory) : undefined;
    const files = [
      ...(text === undefined
        ? []
        : [{ patterns: new Patterns(text, repository.ignoresCase), below: '' }]),
      ...this.files.map(({ patterns, below }) => ({
        patterns,
        below: `${below}${this.spelled(name)}/`,
      })),
    ];
    return new GitIgnore(repository, files, `${this.fromTop}${name}/`, this.excludes(name, true));
  }

  ignores(name: BytePath, isDirectory: boolean): boolean {
    return (
      name === '.git' ||
      (this.excludes(name, isDirectory) && !this.repository.tracked?.covers(this.fromTop + name))
    );
  }

  private spelled(name: string): string {
    return this.repository.ignoresCase ? folded(name) : name;
  }

  private excludes(name: string, isDirectory: boolean): boolean {
    if (this.isExcluded) return true;
    name = this.spelled(name);
    for (const file of this.files) {
      if (!file.patterns.mayMatch(name)) continue;
      file.test ??= file.patterns.testFor(file.below);
      const { ignored, unignored } = file.test.test(file.below + name + (isDirectory ? '/' : ''));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}
