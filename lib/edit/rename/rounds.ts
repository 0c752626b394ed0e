// Carries renames out, the deepest first, so that no path changes before it has been used.
//
// They go in rounds, in which no move depends on another. A round is announced in the journal, and
// that is on disk before the first move; the moves are on disk before the next round is announced.
// An entry whose new name is still in use, as in a swap, waits under a name of its own for one round.
import { errno, ioError, toMulchError, type MulchError } from '../../base/errors.js';
import { directoryOf, joinPath, nameOf, pathText, type BytePath } from '../../base/paths.js';
import { exists } from '../../disk/lookup.js';
import { renameToFreeName } from '../../disk/rename.js';
import { syncDirectories } from '../../disk/sync.js';
import { waitingName } from '../../disk/temporary.js';
import type { EditContext } from '../draft/context.js';
import { cannotRename, destinationOf, type Rename } from './plan.js';

interface Move {
  readonly rename: Rename;
  readonly from: BytePath;
  readonly to: BytePath;
}

export class RenameRounds {
  /** For each entry that has left its old real path: the name that it has now. */
  readonly newNames = new Map<BytePath, BytePath>();
  readonly errors = new Map<Rename, MulchError>();
  private waitingNames = 0;

  constructor(private readonly context: EditContext) {}

  async carryOut(renames: readonly Rename[]): Promise<void> {
    const byDepth: Rename[][] = [];
    for (const rename of renames) (byDepth[rename.from.split('/').length] ??= []).push(rename);
    for (const level of Object.values(byDepth).reverse()) await this.renameLevel(level);
  }

  private async renameLevel(renames: readonly Rename[]): Promise<void> {
    const leaving = new Set(renames.map(({ from }) => from));
    const first = renames.map((rename) => {
      const to = destinationOf(rename);
      return {
        rename,
        from: rename.from,
        to: leaving.has(to) || exists(to) ? this.waitingPath(rename) : to,
      };
    });
    const waiting = (await this.round(first)).filter(
      ({ rename, to }) => to !== destinationOf(rename),
    );
    await this.round(
      waiting.map(({ rename, to }) => ({ rename, from: to, to: destinationOf(rename) })),
    );

    const stuck = waiting.filter(({ rename }) => this.newNames.get(rename.from) !== rename.newName);
    await this.round(stuck.map(({ rename, to }) => ({ rename, from: to, to: rename.from })));
    for (const { rename, to } of stuck) {
      if (this.newNames.get(rename.from) !== nameOf(to)) this.newNames.delete(rename.from);
      else
        this.errors.set(
          rename,
          cannotRename(
            rename,
            `both that name and its old one are taken; it is now ${pathText(to)}`,
          ),
        );
    }
  }

  private waitingPath({ from }: Rename): BytePath {
    return joinPath(directoryOf(from), waitingName(this.context.token, ++this.waitingNames));
  }

  /** Returns the moves that took place. */
  private async round(moves: readonly Move[]): Promise<Move[]> {
    if (moves.length === 0) return [];
    const { journal, options, yielder } = this.context;
    const steps = new Map<Move, number | undefined>();
    for (const move of moves)
      await this.orFail(move, async () => void steps.set(move, await this.announce(move)));
    journal?.write();
    if (options.sync) await journal?.sync();

    const done: Move[] = [];
    for (const move of steps.keys()) {
      if (yielder.isDue) await yielder.yieldToEventLoop();
      await this.orFail(move, () => {
        renameToFreeName(move.from, move.to);
        this.newNames.set(move.rename.from, nameOf(move.to));
        done.push(move);
        steps.delete(move);
      });
    }
    const failures = options.sync
      ? await syncDirectories(done.map(({ to }) => directoryOf(to)))
      : undefined;
    for (const { rename, to } of done) {
      const cause = failures?.get(directoryOf(to));
      if (cause)
        this.errors.set(
          rename,
          toMulchError(
            ioError(
              (reason) => `renamed, but its directory could not be synced (${reason})`,
              cause,
            ),
            pathText(rename.path),
          ),
        );
    }
    for (const step of steps.values()) if (step !== undefined) journal?.add({ type: 'void', step });
    journal?.add({ type: 'settled' });
    journal?.write();
    return done;
  }

  private async announce({
    rename: { inode, isDirectory },
    from,
    to,
  }: Move): Promise<number | undefined> {
    const { journal } = this.context;
    await journal?.enter(directoryOf(from), false);
    return journal?.announce({
      type: 'rename',
      path: from,
      to: nameOf(to),
      inode,
      isDirectory: isDirectory || undefined,
    });
  }

  private async orFail({ rename }: Move, step: () => Promise<void> | void): Promise<void> {
    try {
      await step();
    } catch (cause) {
      const why =
        errno(cause) === 'EEXIST' ? 'that name has just been taken' : toMulchError(cause).reason;
      if (!this.errors.has(rename)) this.errors.set(rename, cannotRename(rename, why, cause));
    }
  }
}
