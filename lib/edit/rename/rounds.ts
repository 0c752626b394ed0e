// Carries out the renames of a run, the deepest first, so that no path changes before it has been used.
//
// Each depth is a round. A round is announced in the journal, with what each entry can be known by, and
// that is on disk before the first move. The moves are on disk before the next round is announced.
import { errno, ioError, toMulchError, type MulchError } from '../../base/errors.js';
import {
  directoryOf,
  joinPath,
  nameOf,
  native,
  pathText,
  type BytePath,
} from '../../base/paths.js';
import { idOf } from '../../disk/identity.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { waitingName } from '../../disk/temporary.js';
import type { EditContext } from '../draft/context.js';
import { Digests } from '../../journal/digests.js';
import type { Marks } from '../../journal/format.js';
import { TreeView } from '../../journal/tree-view.js';
import { warnOfExposure } from './exposure.js';
import { makeDirectories, removeEmptied } from './folders.js';
import { moveAll, type Move } from './moves.js';
import { cannotRename, type Rename } from './plan.js';

export class RenameRounds {
  /** For each entry that has left its old real path: where it has gone. */
  readonly moved = new Map<BytePath, BytePath>();
  readonly errors = new Map<Rename, MulchError>();
  private readonly digests: Record<'content' | 'metadata', Digests>;
  private readonly rounds: Move[][] = [];
  private readonly before = new Map<Rename, string | undefined>();
  /** Numbers the hidden names where there is no journal to do that. */
  private unrecorded = 0;

  constructor(private readonly context: EditContext) {
    this.digests = {
      content: new Digests(new TreeView(), context.yielder),
      metadata: new Digests(new TreeView(), context.yielder, 'metadata'),
    };
  }

  /** How many entries have their new names at this moment. */
  get done(): number {
    return this.rounds.flat().filter(({ now, to }) => now === to).length;
  }

  /** To be called before anything has changed: an undo knows by this what a checkout has brought back. */
  async prepare(renames: readonly Rename[]): Promise<void> {
    const { journal, yielder, onWarning } = this.context;
    warnOfExposure(renames, onWarning);
    if (!journal) return;
    // The edits come between these digests and the later ones, so nothing is carried over.
    const digests = new Digests(new TreeView(), yielder);
    for (const rename of renames) this.before.set(rename, await digests.of(rename.from));
  }

  async carryOut(renames: readonly Rename[]): Promise<void> {
    const byDepth: Rename[][] = [];
    for (const rename of renames) (byDepth[rename.from.split('/').length] ??= []).push(rename);
    for (const round of Object.values(byDepth).reverse()) await this.round(round);
  }

  /** For `--move`. Files do not lie inside each other, so they all go in one round. */
  async carryOutMoves(
    moves: readonly Rename[],
    emptyDirectories: ReadonlyMap<BytePath, BytePath>,
  ): Promise<void> {
    const needed = new Map<BytePath, Set<BytePath>>();
    const need = (to: BytePath, from: BytePath): unknown =>
      needed.set(to, (needed.get(to) ?? new Set<BytePath>()).add(from));
    for (const { from, to } of moves) need(directoryOf(to), directoryOf(from));
    for (const [from, to] of emptyDirectories) need(to, from);
    const missing = [...needed.keys()].filter((directory) => !exists(directory));
    await makeDirectories(needed, this.context);
    if (moves.length > 0) await this.round(moves);
    const left = [...this.moved.keys()].map(directoryOf);
    const emptied = [...emptyDirectories].flatMap(([from, to]) => (exists(to) ? from : []));
    // A directory that was made for a move that has failed goes again.
    await removeEmptied(
      [...left, ...emptied, ...missing],
      new Set(emptyDirectories.values()),
      this.context,
    );
  }

  private async round(renames: readonly Rename[]): Promise<void> {
    const { journal, options, yielder, token } = this.context;
    const moves: (Move & { rename: Rename; step: number })[] = [];
    for (const rename of renames) {
      const { from, to } = rename;
      try {
        const step = await this.announce(rename);
        moves.push({
          from,
          to,
          now: from,
          via: joinPath(directoryOf(from), waitingName(token, step)),
          rename,
          step,
        });
      } catch (cause) {
        this.errors.set(rename, cannotRename(rename, toMulchError(cause).reason, cause));
      }
    }
    journal?.write();
    if (options.sync) await journal?.sync();

    const markSplit = async (paths?: { from: BytePath; to: BytePath }): Promise<boolean> =>
      (await journal?.markSplit(paths)) ?? true;
    this.rounds.push(moves);
    await moveAll(moves, { sync: options.sync, yielder, markSplit });
    for (const move of moves) {
      const error = errorOf(move.rename, move);
      if (error) this.errors.set(move.rename, error);
      if (move.now === move.from) journal?.add({ type: 'void', step: move.step });
      else this.moved.set(move.from, move.now);
    }
    for (const digests of journal ? Object.values(this.digests) : [])
      digests.moved(moves.map(({ from, now }) => [from, now]));
    journal?.add({ type: 'settled' });
    journal?.write();
  }

  private async announce(rename: Rename): Promise<number> {
    const { journal } = this.context;
    if (!journal) return this.unrecorded++;
    const { from, to } = rename;
    for (const path of [from, to]) await journal.enter(directoryOf(path), false);
    const stats = disk.lstat(native(from), { bigint: true });
    const marks = {
      id: idOf(stats),
      isDirectory: stats.isDirectory() || undefined,
      ...(await this.digestsOf(rename)),
    };
    return journal.announce({ type: 'move', path: from, to, ...marks });
  }

  private async digestsOf(rename: Rename): Promise<Omit<Marks, 'id'>> {
    const { digests, context } = this;
    const [before, after] = [this.before.get(rename), await digests.content.of(rename.from)];
    // With the digest of a file that a run without backups has edited, guesses at a secret could be tested.
    if (after && (context.options.backup || before === after)) return { before, after };
    return { after: await digests.metadata.of(rename.from), byMetadata: true };
  }
}

function errorOf(rename: Rename, { now, via, to, error }: Move): MulchError | undefined {
  if (now === to)
    return error
      ? toMulchError(
          ioError((reason) => `renamed, but ${reason}`, error),
          pathText(rename.path),
        )
      : undefined;
  const why = !error
    ? 'it belongs to a swap or a chain of names, of which another could not be given'
    : errno(error) === 'EEXIST'
      ? 'that name has just been taken'
      : toMulchError(error).reason;
  return cannotRename(
    rename,
    now === via ? { kind: 'left-under-other-name', why, name: pathText(nameOf(via)) } : why,
    error,
  );
}
