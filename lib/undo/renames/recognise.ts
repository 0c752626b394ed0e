// Works out where the entries of one swap or chain are now. Nothing here looks at the disk.
//
// An entry is known by its identity and by its content. Either can mislead: a checkout gives the old
// content a new identity, an editor gives the identity a new content, and two files may be equal. So
// the signs are weighed from the surest to the weakest, and what is at one path can only stand for one
// entry.
import type { BytePath } from '../../base/paths.js';
import { hasTimeOfBirth } from '../../disk/identity.js';
import type { RecordedMove } from '../../journal/steps.js';

/** What is at a path. */
export interface FoundEntry {
  readonly id: string;
  /** Of its content, of its metadata, or both, as the moves of the chain need them. */
  readonly digests: readonly (string | undefined)[];
}

export interface EntryLocation {
  /** The entry, or one with the content that it had before the run, has the old name. */
  isBack: boolean;
  /** Where else it is. If it is back as well, this is a copy that a checkout has left behind. */
  away: BytePath | undefined;
}

type MoveSide = 'back' | 'away';
type Sign = readonly [
  MoveSide,
  (move: RecordedMove, seen: FoundEntry, found: EntryLocation) => boolean,
];

export const isLost = ({ isBack, away }: EntryLocation): boolean => !isBack && !away;

/**
 * Without a time of birth, the inode number of a deleted file may have gone to a stranger. The number and the
 * name are then enough only in an older journal, which has no digest of an entry that could not be read.
 */
function isSameEntry(move: RecordedMove, { id }: FoundEntry): boolean {
  const isAllThereIs = move.after === undefined;
  if (move.isVersion2) return `${id.split('-')[0]}-0` === move.id && isAllThereIs;
  return id === move.id && (hasTimeOfBirth(move) || isAllThereIs);
}

const has = (digest: string | undefined, seen: FoundEntry): boolean =>
  digest !== undefined && seen.digests.includes(digest);
const hasEither = (move: RecordedMove, seen: FoundEntry): boolean =>
  has(move.before, seen) || has(move.after, seen);

const ITSELF: Sign[] = [
  ['away', (move, seen) => seen.id === move.id && has(move.after, seen)],
  ['back', (move, seen) => seen.id === move.id && hasEither(move, seen)],
];
const OLD_CONTENT: Sign = ['back', (move, seen) => has(move.before, seen)];
const NEW_CONTENT: Sign = ['away', (move, seen) => has(move.after, seen)];
// Where files are equal, the first order may give one entry two places and leave another without.
const ORDERS = [
  [...ITSELF, OLD_CONTENT, NEW_CONTENT],
  [OLD_CONTENT, ...ITSELF, NEW_CONTENT],
  [...ITSELF, NEW_CONTENT, OLD_CONTENT],
];

function weakerSigns(isChain: boolean, force: boolean): Sign[] {
  // git fills swapped directories with their old contents, and leaves them swapped. So there the
  // identity alone does not show which is which.
  const isTrusted = (move: RecordedMove): boolean =>
    !(isChain && move.isDirectory) || !!move.isVersion2;
  const takesAny = (move: RecordedMove): boolean => force || !!move.isVersion2;
  return [
    [
      'away',
      (move, seen, found) =>
        (isLost(found) && hasEither(move, seen)) || (isSameEntry(move, seen) && isTrusted(move)),
    ],
    [
      'back',
      (move, seen, found) => isLost(found) && (isSameEntry(move, seen) || hasEither(move, seen)),
    ],
    ['away', (move, _, found) => isLost(found) && takesAny(move) && move.settled],
    // The run was stopped before this move, or it is from a version that took any entry for its own.
    ['back', (move, _, found) => isLost(found) && (takesAny(move) || !move.settled)],
    ['away', (move, _, found) => isLost(found) && takesAny(move)],
  ];
}

function weigh(
  chain: readonly RecordedMove[],
  entries: ReadonlyMap<BytePath, FoundEntry>,
  signs: readonly Sign[],
): Map<RecordedMove, EntryLocation> {
  const unclaimed = new Map(entries);
  const all = new Map(
    chain.map((move): [RecordedMove, EntryLocation] => [move, { isBack: false, away: undefined }]),
  );
  for (const [side, shows] of signs) {
    for (const [move, found] of all) {
      if (side === 'back' ? found.isBack : found.away) continue;
      const path = (side === 'back' ? [move.path] : [move.via, move.to]).find((path) => {
        const seen = unclaimed.get(path);
        // Nothing but the entry itself can have its hidden name.
        return seen && (path === move.via || shows(move, seen, found));
      });
      if (!path) continue;
      unclaimed.delete(path);
      if (side === 'back') found.isBack = true;
      else found.away = path;
    }
  }
  return all;
}

/** With `force`, whatever has an entry's new name is taken for it, if nothing better is found. */
export function recognise(
  chain: readonly RecordedMove[],
  entries: ReadonlyMap<BytePath, FoundEntry>,
  force: boolean,
): Map<RecordedMove, EntryLocation> {
  const weaker = weakerSigns(chain.length > 1, force);
  const lost = (all: Map<RecordedMove, EntryLocation>): number =>
    [...all.values()].filter(isLost).length;
  return ORDERS.map((order) => weigh(chain, entries, [...order, ...weaker])).reduce(
    (best, other) => (lost(other) < lost(best) ? other : best),
  );
}
