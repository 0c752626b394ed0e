// An undo follows a directory that has been moved since the run. This says so, and sees to the case in
// which a copy has taken the directory's place.
import { MulchError } from '../../base/errors.js';
import { isAtOrInside, joinPath, nameOf, pathText, type BytePath } from '../../base/paths.js';
import { byCaller, undoCall } from '../../base/vocabulary.js';
import { shellQuote } from '../../base/wording.js';
import { exists } from '../../disk/lookup.js';
import type { Run } from '../journal/run.js';
import { examine } from './verdict.js';

/**
 * After `mv src snap; cp -a snap src`, the run's result is in both, and only the user knows which one is
 * meant. Where only the recorded path still has it, or with `force`, that is taken.
 */
export function chooseAmongCopies(run: Run, force: boolean): void {
  if (!run.places.some(({ path, expectedPath }) => path !== expectedPath && exists(expectedPath)))
    return;
  const chosen = new Set<BytePath>();
  for (const { place, path, new: result } of run.edits()) {
    const { expectedPath } = place;
    if (
      place.path === expectedPath ||
      examine(joinPath(expectedPath, nameOf(path))).hash !== result
    )
      continue;
    if (!force && examine(path).hash === result) {
      const [recorded, moved] = [pathText(expectedPath), pathText(place.path)];
      throw new MulchError(
        'CHANGED',
        `${recorded} has been moved to ${moved}, and both have what run ${run.id} wrote, so no content is restored; choose: ${undoCall({ run: run.id, force: true })} restores ${recorded}, and ${byCaller('restbak', 'the command restbak')} -S ${shellQuote(moved)} the moved one`,
      );
    }
    chosen.add(expectedPath);
  }
  for (const path of chosen) run.pin(path);
  run.relocate();
}

/** One for each directory that is restored in another place than the run knew, and none for those inside it. */
export function notesOnMoves(run: Run): string[] {
  const { header, directory, places, steps } = run;
  if (!header || !directory || steps === 0) return [];
  const told: BytePath[] = [];
  return [{ formerPath: header.directory, path: directory }, ...places].flatMap(
    ({ formerPath, path }) => {
      if (formerPath === path || told.some((above) => isAtOrInside(above, formerPath))) return [];
      told.push(formerPath);
      return `${pathText(formerPath)} has moved, so its files are restored in ${pathText(path)}`;
    },
  );
}
