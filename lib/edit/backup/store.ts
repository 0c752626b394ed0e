// The store keeps backups outside the tree, under the numbers that the journal gives them.
import { attempt } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Stats } from '../../disk/metadata.js';
import { makeStateFolder, storeOf } from '../state-folder.js';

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
