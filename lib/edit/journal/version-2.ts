// Reads the renames in a journal of format version 2 as moves. That version wrote a line for each hop, so
// an entry that waited under a hidden name has two. It knew an entry only by its first inode number.
import { joinPath, nameOf, type BytePath } from '../../base/paths.js';
import { isWaitingName, waitingName } from '../../disk/temporary.js';
import type { RenameLine } from './format.js';
import type { RecordedEdit, RecordedMove, Step } from './steps.js';

// Above any number that version 2 gave to a hidden name itself.
const FIRST_FREE_NUMBER = 1_000_000_000;

export function movesOfVersion2(
  hops: readonly { line: RenameLine; base: Step }[],
  edits: Iterable<RecordedEdit>,
  token: string,
): RecordedMove[] {
  const hashes = new Map<BytePath, RecordedEdit>();
  for (const edit of edits) hashes.set(edit.path, edit);
  const secondHops = new Map(
    hops.filter(({ line }) => isWaitingName(line.name)).map((hop) => [hop.line.name, hop]),
  );
  const firstHops = hops.filter(({ base }) => !isWaitingName(nameOf(base.path)));
  return firstHops.map(({ line, base }) => {
    const second = secondHops.get(line.to);
    const via = isWaitingName(line.to)
      ? line.to
      : waitingName(token, FIRST_FREE_NUMBER + base.step);
    return {
      ...base,
      settled: (second?.base ?? base).settled,
      into: base.place,
      to: joinPath(base.place.path, (second?.line ?? line).to),
      via: joinPath(base.place.path, via),
      id: `${line.inode}-0`,
      isDirectory: line.isDirectory,
      before: hashes.get(base.path)?.old,
      after: hashes.get(base.path)?.new,
      laterHops: second ? [second.base.step] : [],
    };
  });
}
