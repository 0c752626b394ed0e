import type { Ignore } from 'ignore';
import { defined } from '../base/assert.js';
import { withoutUtf8Bom } from '../base/bom.js';
import { attempt, ignoring, toMulchError } from '../base/errors.js';
import { homeDirectory, xdgDirectory } from '../base/host.js';
import * as load from '../base/lazy.js';
import { directoryOf, joinPath, nameOf, native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { currentDirectory, exists, realPath } from '../disk/lookup.js';

interface IgnoreFile {
  readonly rules: Ignore;
  /** From the file's own directory to the one being read: empty, or ending in a slash. */
  readonly below: string;
}

// As in git.
const MOST_INCLUDE_DEPTH = 10;

function readText(path: BytePath): string | undefined {
  try {
    const bytes = ignoring(['ENOENT', 'ENOTDIR', 'EISDIR'], () => disk.readFile(native(path)));
    return bytes && withoutUtf8Bom(bytes).toString('latin1');
  } catch (error) {
    throw toMulchError(error, pathText(path));
  }
}

function newRules(): Ignore {
  return load.ignore()({ ignorecase: false, allowRelativePaths: true });
}

function ignoreFiles(...paths: BytePath[]): IgnoreFile[] {
  return paths.flatMap((path) => {
    const text = readText(path);
    return text === undefined ? [] : [{ rules: newRules().add(text), below: '' }];
  });
}

export function isRepository(directory: BytePath): boolean {
  return exists(joinPath(directory, '.git'));
}

function resolveFrom(directory: BytePath, path: string): BytePath {
  if (path.startsWith('~/')) return joinPath(homeDirectory(), path.slice(2));
  return path.startsWith('/') ? (path as BytePath) : joinPath(directory, path);
}

/** The last `core.excludesfile` in a file of git's settings, or in those that it always includes. */
function excludesFileIn(config: BytePath, depth = 0): string | undefined {
  const sectionOrSetting = /^[ \t]*(?:\[([^\]\n]*)\]|(\w+)[ \t]*=((?:"[^"\n]*"|[^";#\n])*))/gm;
  let section = '';
  let found: string | undefined;
  for (const [, header, key, text = ''] of (attempt(() => readText(config)) ?? '').matchAll(
    sectionOrSetting,
  )) {
    section = header ?? section;
    const name = `${section}.${key}`.toLowerCase();
    const value = text.replace(/^[ \t]+|[ \t\r]+$|"/g, '');
    if (name === 'core.excludesfile') found = value;
    if (name === 'include.path' && depth < MOST_INCLUDE_DEPTH)
      found = excludesFileIn(resolveFrom(directoryOf(config), value), depth + 1) ?? found;
  }
  return found;
}

/** The repository's own list of excludes, and then the user's. */
function excludesOf(top: BytePath): IgnoreFile[] {
  // In a worktree or submodule, `.git` is a file that points to the real one.
  const pointer = /^gitdir: (.*)/.exec(readText(joinPath(top, '.git')) ?? '')?.[1];
  const own = resolveFrom(top, pointer ?? '.git');
  const git = resolveFrom(own, readText(joinPath(own, 'commondir'))?.trim() ?? '.');
  const config = joinPath(xdgDirectory('XDG_CONFIG_HOME', '.config'), 'git');
  const configured = [
    joinPath(git, 'config'),
    joinPath(homeDirectory(), '.gitconfig'),
    joinPath(config, 'config'),
  ]
    .map((path) => excludesFileIn(path))
    .find((value) => value !== undefined);
  const user = configured === undefined ? joinPath(config, 'ignore') : resolveFrom(top, configured);
  return [
    ...ignoreFiles(joinPath(git, 'info/exclude')),
    ...(attempt(() => ignoreFiles(user)) ?? []),
  ];
}

/** What git would ignore among the entries of one directory. */
export class GitIgnore {
  private readonly tests: Ignore[];

  /** The nearest file comes first, and has the last word. */
  private constructor(private readonly files: readonly IgnoreFile[]) {
    // `ignore` would also judge the directories above an entry, which a nearer file may have
    // taken back in. The walk has already let them pass, so they are taken back here too.
    this.tests = files.map(({ rules, below }) => {
      const parents = Array.from(
        below.matchAll(/\//g),
        (_, depth) => `!/${'*/'.repeat(depth + 1)}`,
      );
      return newRules().add(rules).add(parents);
    });
  }

  /** For a directory where a walk starts; undefined if git ignores the directory itself. */
  static at(start: BytePath): GitIgnore | undefined {
    const real = realPath(start);
    const ancestors = [real];
    for (let above = real; !isRepository(above) && above !== '/';)
      ancestors.unshift((above = directoryOf(above)));
    // Outside a repository, the current directory stands for its top.
    const first = ancestors.some(isRepository)
      ? 0
      : ancestors.indexOf(attempt(currentDirectory) ?? real);
    const [top = real, ...rest] = ancestors.slice(first);
    let ignore = new GitIgnore([]).enter(top);
    for (const directory of rest) {
      if (ignore.ignores(nameOf(directory), true)) return undefined;
      ignore = ignore.enter(directory);
    }
    return ignore;
  }

  enter(directory: BytePath): GitIgnore {
    const inherited = isRepository(directory)
      ? excludesOf(directory)
      : this.files.map(({ rules, below }) => ({ rules, below: `${below}${nameOf(directory)}/` }));
    return new GitIgnore([...ignoreFiles(joinPath(directory, '.gitignore')), ...inherited]);
  }

  ignores(name: BytePath, isDirectory: boolean): boolean {
    if (name === '.git') return true;
    for (const [index, { below }] of this.files.entries()) {
      const { ignored, unignored } = defined(this.tests[index]).test(
        below + name + (isDirectory ? '/' : ''),
      );
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}
