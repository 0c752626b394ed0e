// Recognises a working tree of git's, and finds the files and settings of its repository.
import { attempt } from '../../base/errors.js';
import { variable } from '../../base/host.js';
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  native,
  relativePath,
  textOfBytes,
  toBytePath,
  type BytePath,
} from '../../base/paths.js';
import { IS_MACOS } from '../../base/platform.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory, exists, realPath } from '../../disk/lookup.js';
import { subdirectoriesOf } from '../entries.js';
import { askGit, indexEntries } from './ask.js';
import { readText, resolveFrom } from './files.js';
import { userGitFile } from './home.js';
import { GitSettings, isTrue, settingsIn } from './settings.js';
import type { IndexFile } from './tracked-files.js';

const LINK_MODE = '120000';

/** A `.git` that is an empty directory makes no repository. */
function hasGitDirectory(directory: BytePath): boolean {
  const stats = attempt(() =>
    disk.stat(native(joinPath(directory, '.git')), { throwIfNoEntry: false }),
  );
  return (
    stats !== undefined &&
    (stats.isDirectory()
      ? exists(joinPath(directory, '.git/HEAD'))
      : pointerIn(joinPath(directory, '.git')) !== undefined)
  );
}

/** In a worktree or submodule, `.git` is a file that points to the real one. */
function pointerIn(dotGit: BytePath): string | undefined {
  return /^gitdir: (.*)/.exec(attempt(() => readText(dotGit)) ?? '')?.[1];
}

/** The directory that the `.git` at `path` is, or points to. */
function gitDirectoryAt(path: BytePath): BytePath {
  const pointer = pointerIn(path);
  return pointer === undefined ? path : resolveFrom(directoryOf(path), pointer);
}

/** The directory that all worktrees of a repository share. */
function commonDirectoryOf(own: BytePath): BytePath {
  return resolveFrom(own, readText(joinPath(own, 'commondir'))?.trim() ?? '.');
}

interface WorkingTree {
  readonly top: BytePath;
  /** Its own git directory. */
  readonly own: BytePath;
}

function treeNamed(here: BytePath, named?: BytePath, workTree?: BytePath): WorkingTree | undefined {
  const found = named ? here : [...ancestorsOf(here)].find(hasGitDirectory);
  const own = found && gitDirectoryAt(resolveFrom(found, named || '.git'));
  if (!own || !exists(joinPath(own, 'HEAD'))) return undefined;
  if (workTree) return { top: realPath(workTree), own };
  const configured = new GitSettings(own, commonDirectoryOf(own)).get('core.worktree');
  return { top: configured ? realPath(resolveFrom(own, configured)) : here, own };
}

// The answer is needed for each directory, and it takes all of git's settings to find it.
let latest: { key: string; tree: WorkingTree | undefined } | undefined;

/** The repository that `GIT_DIR` and `GIT_WORK_TREE` describe, as they do in some of git's hooks. */
function fromEnvironment(): WorkingTree | undefined {
  const [named, workTree] = [variable('GIT_DIR'), variable('GIT_WORK_TREE')];
  if (!named && !workTree) return undefined;
  return attempt(() => {
    const here = currentDirectory();
    const key = [here, named, workTree].join('\0');
    if (latest?.key !== key || !latest.tree)
      latest = { key, tree: treeNamed(here, named, workTree) };
    return latest.tree;
  });
}

/** Whether a directory is the top of a working tree. */
export function isRepository(directory: BytePath): boolean {
  return hasGitDirectory(directory) || fromEnvironment()?.top === directory;
}

/** The top of the working tree among the ancestors of a real path, which come nearest first. */
export function topAmong(ancestors: readonly BytePath[]): BytePath | undefined {
  const named = fromEnvironment()?.top;
  return (
    ancestors.find((above) => above === named || hasGitDirectory(above)) ??
    ancestors.find((above) => exists(joinPath(above, '.git')))
  );
}

/** What holds for a whole working tree. */
export class Repository {
  readonly settings: GitSettings;
  readonly ignoresCase: boolean;
  readonly index: IndexFile;
  private readonly common: BytePath;
  private links: ReadonlySet<string> | undefined;
  private attributeFiles: ReadonlyMap<string, string> | undefined;

  constructor(private readonly top: BytePath) {
    const named = fromEnvironment();
    const own = named?.top === top ? named.own : gitDirectoryAt(joinPath(top, '.git'));
    this.common = commonDirectoryOf(own);
    this.settings = new GitSettings(own, this.common);
    this.ignoresCase = this.settings.isSet('core.ignorecase');
    this.index = {
      path: joinPath(own, 'index'),
      hashBytes: this.settings.get('extensions.objectformat') === 'sha256' ? 32 : 20,
    };
  }

  get isSparse(): boolean {
    return this.settings.isSet('core.sparsecheckout');
  }

  /** Whether git has checked out a symlink as this plain file. */
  standsForLink(path: BytePath): boolean {
    if (isTrue(this.settings.get('core.symlinks') ?? 'true')) return false;
    this.links ??= new Set(
      indexEntries(this.top, '.').flatMap((entry) => (entry.mode === LINK_MODE ? entry.path : [])),
    );
    return this.links.has(relativePath(this.top, path));
  }

  /** The text of a `.gitattributes` that a sparse checkout has left out. */
  attributesInIndex(path: BytePath): string | undefined {
    if (!this.isSparse) return undefined;
    this.attributeFiles ??= new Map(
      indexEntries(this.top, ':(glob)**/.gitattributes').map((entry) => [entry.path, entry.object]),
    );
    const object = this.attributeFiles.get(relativePath(this.top, path));
    return object && askGit(this.top, 'cat-file', 'blob', object)?.replace(/^\xef\xbb\xbf/, '');
  }

  /** On a Mac, git may know a name only in the composed form of Unicode. */
  asKnown(name: BytePath): BytePath {
    const composes = IS_MACOS && this.settings.isSet('core.precomposeunicode');
    return composes ? toBytePath(textOfBytes(name).normalize()) : name;
  }

  infoFile(name: string): BytePath {
    return joinPath(this.common, `info/${name}`);
  }

  /** The file that `setting` names, or else the user's file `name`. */
  userFile(setting: string, name: string): BytePath | undefined {
    const configured = this.settings.get(setting);
    return configured === undefined
      ? userGitFile(name)
      : attempt(() => resolveFrom(this.top, configured));
  }
}

/** Whether a real path lies in a working tree of which git has checked out only a part. */
export function isInSparseCheckout(directory: BytePath): boolean {
  const top = topAmong([...ancestorsOf(directory)]);
  return top !== undefined && attempt(() => new Repository(top).isSparse) === true;
}

/** What a directory with a `.git` is, if git has noted its path elsewhere. */
export function linkedKindOf(
  top: BytePath,
): 'submodule' | 'worktree' | 'has worktrees' | undefined {
  const pointer = pointerIn(joinPath(top, '.git'));
  if (pointer === undefined)
    return subdirectoriesOf(joinPath(top, '.git/worktrees')).length > 0
      ? 'has worktrees'
      : undefined;
  if (exists(joinPath(resolveFrom(top, pointer), 'commondir'))) return 'worktree';
  return pointer.includes('/modules/') ? 'submodule' : undefined;
}

/** The paths in the text of a `.gitmodules`. */
export function submodulePaths(text: string): BytePath[] {
  return settingsIn(text).flatMap(({ name, value }) =>
    name === 'submodule.path' ? (value as BytePath) : [],
  );
}
