// The `places` of `--check --json`. They come before the rest of their file's object, and may be millions.
import type { BytePath } from '../../base/paths.js';
import { toByteText } from '../../base/paths.js';
import { Spool } from '../../disk/spool.js';
import type { Change } from '../../engine/changes/change.js';
import { asChangedPlace } from '../../run/preview/check.js';

export class JsonPlaces {
  private readonly byPath = new Map<BytePath, Spool>();

  add(path: BytePath, change: Change): void {
    const spool = this.byPath.get(path) ?? new Spool();
    this.byPath.set(path, spool);
    spool.add((spool.size > 0 ? ',' : '') + toByteText(JSON.stringify(asChangedPlace(change))));
  }

  /** The items of the array, as JSON. */
  take(path: BytePath): Iterable<string> | undefined {
    const spool = this.byPath.get(path);
    this.byPath.delete(path);
    return spool?.take();
  }
}
