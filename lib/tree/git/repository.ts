import { attempt } from '../../base/errors.js';
import { joinPath, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { readText, resolveFrom } from './files.js';
import { GitSettings, userGitDirectory } from './settings.js';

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
