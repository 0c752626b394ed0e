// The part of a diff that renames the files whose contents stay. git knows no directories, so a diff
// renames one by renaming each file in it, selected or not.
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  native,
  pathAfter,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { VERSION_CONTROL } from '../../edit/select/directories.js';
import { readDirectory } from '../../tree/entries.js';
import { gitHeader } from './headers.js';
import { pathInDiff, type Preview } from './preview.js';

/** The files at or below a path, and the directories that are empty. */
function* leavesOf(path: BytePath): Generator<{ path: BytePath; isDirectory: boolean }> {
  if (!disk.lstat(native(path)).isDirectory()) {
    yield { path, isDirectory: false };
    return;
  }
  const children = readDirectory(path).filter(
    ({ name, type }) => type !== 'other' && !VERSION_CONTROL.includes(name),
  );
  if (children.length === 0) yield { path, isDirectory: true };
  for (const { name } of children) yield* leavesOf(joinPath(path, name));
}

/** All paths are real ones, from before the moves. The files that were `shown` have had their header with their diff. */
export function* previewsOfRenames(
  moves: ReadonlyMap<BytePath, BytePath>,
  shown: ReadonlySet<BytePath>,
): Generator<[BytePath, Preview]> {
  for (const entry of moves.keys()) {
    if ([...ancestorsOf(directoryOf(entry))].some((above) => moves.has(above))) continue;
    for (const { path, isDirectory } of leavesOf(entry)) {
      if (isDirectory)
        yield [path, { remark: 'a diff cannot rename an empty directory', isHarmless: true }];
      else if (!shown.has(path))
        yield [path, { diff: [gitHeader(pathInDiff(path), pathInDiff(pathAfter(path, moves)))] }];
    }
  }
}
