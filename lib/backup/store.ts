// The store keeps backups outside the tree, under the numbers that the journal gives them.
import { attempt } from '../base/errors.js';
import { joinPath, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import type { Stats } from '../disk/metadata.js';
import { makeStateFolder, stateFolder, storeOf } from './state-folder.js';

const MOST_MEASURED = 1000;

/** One run's private folder of backups. It is made when the first one is needed. */
export class Store {
  readonly path: BytePath;
  private device: bigint | undefined;

  /** `onMade` hears of the directories that must be synced for the folder to last. */
  constructor(
    token: string,
    private readonly onMade: (unsynced: BytePath[]) => void,
  ) {
    this.path = storeOf(token);
  }

  /** Makes the folder if need be, and returns whether a hard link can lead from the file to there. */
  prepareFor({ dev }: Stats): boolean {
    if (this.device === undefined) {
      this.onMade(makeStateFolder(this.path));
      this.device = disk.stat(native(this.path), { bigint: true }).dev;
    }
    return this.device === dev;
  }

  removeIfEmpty(): void {
    attempt(() => disk.rmdir(native(this.path)));
  }
}

/** The bytes in the stores of all runs. For a run of many files, that is estimated from some of them. */
export function sizeOfStore(): number {
  const namesIn = (folder: BytePath): string[] =>
    attempt(() => disk.readdir(native(folder), 'latin1')) ?? [];
  const sizeAt = (path: BytePath): number => attempt(() => disk.lstat(native(path)).size) ?? 0;
  const stores = joinPath(stateFolder(), 'store');
  let size = 0;
  for (const folder of namesIn(stores).map((token) => joinPath(stores, token))) {
    const names = namesIn(folder);
    const step = Math.ceil(names.length / MOST_MEASURED);
    for (let at = 0; at < names.length; at += step)
      size += step * sizeAt(joinPath(folder, names[at] ?? ''));
  }
  return size;
}
