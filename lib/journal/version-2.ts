// Reads the renames in a journal of format version 2 as moves. That version wrote a line for each hop, so
// an entry that waited under a hidden name has two. It knew an entry only by its first inode number.
import { isWaitingName, waitingName } from '../disk/temporary.js';
import type { EditLine, MoveLine, RenameLine } from './format.js';
import type { NumberedLine, RecordedMove } from './steps.js';

// Above any number that version 2 gave to a hidden name itself.
const FIRST_FREE_NUMBER = 1_000_000_000;

/** The line of a move, with what only version 2 adds to it. */
export type AnyMoveLine = MoveLine &
  Pick<RecordedMove, 'isVersion2' | 'secondStep'> & { readonly hiddenName?: string };

export function movesOfVersion2(
  hops: readonly NumberedLine<RenameLine>[],
  edits: readonly EditLine[],
  token: string,
): NumberedLine<AnyMoveLine>[] {
  const hashes = new Map(edits.map((edit) => [`${edit.in}/${edit.name}`, edit]));
  const secondHops = new Map(
    hops.filter(({ line }) => isWaitingName(line.name)).map((hop) => [hop.line.name, hop]),
  );
  const firstHops = hops.filter(({ line }) => !isWaitingName(line.name));
  return firstHops.map((first) => {
    const { line, step } = first;
    const second = secondHops.get(line.to);
    const edit = hashes.get(`${line.in}/${line.name}`);
    return {
      ...first,
      settled: (second ?? first).settled,
      line: {
        ...line,
        type: 'move',
        into: line.in,
        to: (second ?? first).line.to,
        hiddenName: isWaitingName(line.to) ? line.to : waitingName(token, FIRST_FREE_NUMBER + step),
        id: `${line.inode}-0`,
        before: edit?.old,
        after: edit?.new,
        isVersion2: true,
        secondStep: second?.step,
      },
    };
  });
}
