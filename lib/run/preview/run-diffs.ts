// Gives the diffs of a run their headers, which name each file from the current directory and after any rename.
import { pathAfter, type BytePath } from '../../base/paths.js';
import { currentDirectory } from '../../disk/lookup.js';
import { pathInDiff, withHeader, type Preview, type PreviewBody } from './preview.js';

export class RunDiffs {
  /** In a run that renames: the new paths by the old real paths. */
  moves: ReadonlyMap<BytePath, BytePath> | undefined;
  /** In such a run: the real paths of the files that have had a diff. */
  readonly shown = new Set<BytePath>();
  private here: BytePath | undefined;

  previewOf(realPath: BytePath, body: PreviewBody): Preview {
    const { moves } = this;
    const here = (this.here ??= currentDirectory());
    const newPath = moves && pathInDiff(pathAfter(realPath, moves), here);
    const preview = withHeader(body, pathInDiff(realPath, here), newPath);
    if ('diff' in preview && moves) this.shown.add(realPath);
    return preview;
  }
}
