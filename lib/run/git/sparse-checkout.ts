// Sees when a move leaves the part of a repository that is checked out.
import { directoryOf, pathText } from '../../base/paths.js';
import { type Rename } from '../../edit/rename/plan.js';
import { isInSparseCheckout } from '../../tree/git/repository.js';

/** git does not stage a file that has moved out of the checked-out part, but it does stage its deletion. */
export function warningAboutSparseCheckout(renames: readonly Rename[]): string | undefined {
  const leaving = renames.find(
    ({ from, to, isDirectory }) => isDirectory || directoryOf(from) !== directoryOf(to),
  );
  return leaving && isInSparseCheckout(directoryOf(leaving.from))
    ? `this is a sparse checkout, where git add may stage only the deletion of ${pathText(leaving.path)}; add the new path with git sparse-checkout add before you stage it`
    : undefined;
}
