// Tells a working tree of git's, and finds what holds for the whole of it.
import { attempt } from '../../base/errors.js';
import { joinPath, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { subdirectoriesOf } from '../entries.js';
import { readText, resolveFrom } from './files.js';
import { GitSettings, settingsIn, userGitDirectory } from './settings.js';

/** What holds for a whole working tree. */
export interface Repository {
  readonly ignoresCase: boolean;
  /** The texts of the repository's own list of excludes, and then of the user's. */
  readonly excludes: readonly string[];
  /** Where the list of tracked files is, and how long the hashes in it are. */
  readonly index?: { readonly directory: BytePath; readonly hashBytes: number };
}

/** A `.git` that is an empty directory makes no repository. */
export function isRepository(directory: BytePath): boolean {
  const stats = attempt(() =>
    disk.stat(native(joinPath(directory, '.git')), { throwIfNoEntry: false }),
  );
  return (
    stats !== undefined &&
    (stats.isDirectory()
      ? exists(joinPath(directory, '.git/HEAD'))
      : pointerIn(directory) !== undefined)
  );
}

/** In a worktree or submodule, `.git` is a file that points to the real one. */
function pointerIn(top: BytePath): string | undefined {
  return /^gitdir: (.*)/.exec(attempt(() => readText(joinPath(top, '.git'))) ?? '')?.[1];
}

export function repositoryAt(top: BytePath): Repository {
  const own = resolveFrom(top, pointerIn(top) ?? '.git');
  const common = resolveFrom(own, readText(joinPath(own, 'commondir'))?.trim() ?? '.');
  const settings = new GitSettings(own, common);
  const configured = settings.get('core.excludesfile');
  const [folder, name] =
    configured === undefined ? [userGitDirectory(), 'ignore'] : [top, configured];
  const users = folder && attempt(() => readText(resolveFrom(folder, name)));
  return {
    ignoresCase: settings.isSet('core.ignorecase'),
    excludes: [readText(joinPath(common, 'info/exclude')), users].filter(
      (text) => text !== undefined,
    ),
    index: {
      directory: own,
      hashBytes: settings.get('extensions.objectformat') === 'sha256' ? 32 : 20,
    },
  };
}

/** What a directory with a `.git` is, if git has noted its path elsewhere. */
export function linkedKindOf(
  top: BytePath,
): 'submodule' | 'worktree' | 'has worktrees' | undefined {
  const pointer = pointerIn(top);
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
