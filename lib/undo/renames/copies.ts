// After a rename, `git checkout .` brings the old name back and leaves the new one standing. To finish the
// undo, that copy is removed, but only if it holds nothing besides what the run itself has made.
import { joinPath, nameOf, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { isDigestedWhole, isOwnFile } from '../../journal/digests.js';
import type { TreeView } from '../../journal/tree-view.js';

/** The entry and all below it, each directory before its content. */
function entriesOf(top: BytePath, view: TreeView): BytePath[] {
  const paths = [top];
  for (const path of paths)
    if (view.statsAt(path)?.isDirectory())
      for (const name of view.list(path)) paths.push(joinPath(path, name));
  return paths;
}

/**
 * For a copy that has the digest which the run left. That says nothing of backups, so those must be the
 * run's own, whose hashes are the `oldContents`. Nor does it cover all of a huge or unreadable file.
 */
export function isDisposable(
  copy: BytePath,
  view: TreeView,
  oldContents: () => ReadonlySet<string | undefined>,
): boolean {
  return entriesOf(copy, view).every((path) =>
    path !== copy && isOwnFile(nameOf(path))
      ? oldContents().has(view.examine(path).hash)
      : isDigestedWhole(path, view),
  );
}

export function removeCopy(copy: BytePath, view: TreeView): void {
  for (const path of entriesOf(copy, view).reverse()) {
    if (view.statsAt(path)?.isDirectory()) disk.rmdir(native(path));
    else disk.unlink(native(path));
  }
}
