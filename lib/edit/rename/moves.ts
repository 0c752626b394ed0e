// Moves entries, for a run and for its undo alike. Those that need each other's names, as in a swap or
// a chain, are moved all or not at all.
//
// First each entry goes to its new name if that is free, and otherwise to a hidden one. Once that is on
// disk, the hidden ones take their new names. If one move fails, the others of its chain go back.
import { errno, ioError } from '../../base/errors.js';
import { directoryOf, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { isOnOverlay } from '../../disk/identity.js';
import { exists } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { moveByContents, renameToFreeName } from '../../disk/rename.js';
import { syncDirectories } from '../../disk/sync.js';

export interface Move {
  readonly from: BytePath;
  readonly via: BytePath;
  readonly to: BytePath;
  /** Where the entry is: at first `from`. */
  now: BytePath;
  /** If the entry is not at `to` in the end, and this is not set, another move of its chain has failed. */
  error?: unknown;
}

export interface MoveContext {
  readonly sync: boolean;
  readonly yielder: Yielder;
  /** Notes on disk that a directory is about to be in two places, or without paths that it is whole again. */
  markSplit(paths?: Hop): Promise<boolean> | boolean;
}

interface Hop {
  readonly from: BytePath;
  readonly to: BytePath;
}

/** Sorts items into the chains in which they depend on each other, because they share a path. */
export function chainsOf<Item>(
  items: readonly Item[],
  pathsOf: (item: Item) => BytePath[],
): Item[][] {
  const byPath = new Map<BytePath, Item[]>();
  for (const item of items)
    for (const path of pathsOf(item)) if (!byPath.get(path)?.push(item)) byPath.set(path, [item]);
  const seen = new Set<Item>();
  return items.flatMap((first) => {
    if (seen.has(first)) return [];
    const chain = new Set([first]);
    for (const item of chain) {
      seen.add(item);
      for (const path of pathsOf(item))
        for (const other of byPath.get(path) ?? []) chain.add(other);
    }
    return [[...chain]];
  });
}

/** `now` changes along with the disk, since a signal may ask for it at the next `await`. */
async function moveEntry(move: Move, to: BytePath, context: MoveContext): Promise<void> {
  const from = move.now;
  try {
    renameToFreeName(from, to);
    move.now = to;
    return;
  } catch (error) {
    const isOfLowerLayer =
      errno(error) === 'EXDEV' && statsAt(from)?.isDirectory() && isOnOverlay(from) && !exists(to);
    if (!isOfLowerLayer || !(await context.markSplit({ from, to }))) throw error;
  }
  try {
    moveByContents(from, to);
    move.now = to;
  } catch (error) {
    if (exists(to)) moveByContents(to, from);
    await context.markSplit();
    throw error;
  }
  await context.markSplit();
}

class Chain {
  readonly hops: (Hop & { move: Move })[] = [];

  constructor(
    readonly moves: readonly Move[],
    private readonly context: MoveContext,
  ) {}

  get hasFailed(): boolean {
    return this.moves.some(({ error }) => error !== undefined);
  }

  /** Takes each entry to where `next` says, until one fails. */
  async advance(next: (move: Move) => BytePath): Promise<void> {
    const { context } = this;
    for (const move of this.hasFailed ? [] : this.moves) {
      if (context.yielder.isDue) await context.yielder.yieldToEventLoop();
      const hop = { from: move.now, to: next(move), move };
      try {
        if (hop.from === hop.to) continue;
        await moveEntry(move, hop.to, context);
      } catch (error) {
        move.error = error;
        return;
      }
      this.hops.push(hop);
    }
  }

  /** If this fails too, an entry may be left under its hidden name, which `now` then tells. */
  async goBack(): Promise<void> {
    for (const { from, to, move } of this.hops.toReversed()) {
      try {
        await moveEntry(move, from, this.context);
      } catch (error) {
        move.error ??= error;
        return;
      }
      if (this.context.sync) await syncDirectories([from, to].map(directoryOf));
    }
  }
}

async function syncMoves(moves: readonly Move[], { sync }: MoveContext): Promise<void> {
  if (!sync) return;
  const directoriesOf = ({ from, to }: Move): BytePath[] => [from, to].map(directoryOf);
  const failures = await syncDirectories(moves.flatMap(directoriesOf));
  for (const move of failures.size > 0 ? moves : []) {
    const cause = directoriesOf(move)
      .map((directory) => failures.get(directory))
      .find(Boolean);
    if (cause)
      move.error ??= ioError((reason) => `its directory could not be synced (${reason})`, cause);
  }
}

/** None of the paths may lie inside another. What became of each entry is then in its move. */
export async function moveAll(moves: readonly Move[], context: MoveContext): Promise<void> {
  const chains = chainsOf(moves, ({ from, to }) => [from, to]).map(
    (chain) => new Chain(chain, context),
  );
  const leaving = new Set(moves.map(({ from }) => from));
  // On a disk that ignores case, an entry's own name is in the way of a change of case.
  for (const chain of chains)
    await chain.advance(({ via, to }) => (leaving.has(to) || exists(to) ? via : to));
  await syncMoves(moves, context);

  const open = chains.filter((chain) => chain.moves.some(({ now, to }) => now !== to));
  for (const chain of open) await chain.advance(({ to }) => to);
  for (const chain of open) if (chain.hasFailed) await chain.goBack();
  await syncMoves(
    open.filter((chain) => !chain.hasFailed).flatMap((chain) => chain.moves),
    context,
  );
}
