// After a rename, `git checkout .` brings the old name back and leaves the new one standing. To finish the
// undo, that copy is removed, but only if it holds nothing besides what the run itself has made.
import { joinPath, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { isDigestedWhole } from '../../disk/digest.js';
import { statsAt } from '../../disk/metadata.js';
import { readDirectory } from '../../tree/entries.js';
import { isOwnFile } from '../rename/rounds.js';
import { examine } from './verdict.js';

/** The entry and all below it, each directory after its content. */
function* entriesOf(
  path: BytePath,
  name = '' as BytePath,
): Generator<{ path: BytePath; name: BytePath }> {
  if (statsAt(path)?.isDirectory())
    for (const child of readDirectory(path))
      yield* entriesOf(joinPath(path, child.name), child.name);
  yield { path, name };
}

/**
 * For a copy that has the digest which the run left. That says nothing of backups, so those must be the
 * run's own, whose hashes are the `oldContents`. Nor does it cover all of a huge or unreadable file.
 */
export function isDisposable(
  copy: BytePath,
  oldContents: () => ReadonlySet<string | undefined>,
): boolean {
  return [...entriesOf(copy)].every(({ path, name }) =>
    isOwnFile(name) ? oldContents().has(examine(path).hash) : isDigestedWhole(path),
  );
}

export function removeCopy(copy: BytePath): void {
  for (const { path } of entriesOf(copy)) {
    if (statsAt(path)?.isDirectory()) disk.rmdir(native(path));
    else disk.unlink(native(path));
  }
}
