// Collects the diffs of a run, and hands each to the result that it belongs to.
import { isUtf8 } from 'node:buffer';
import type { BytePath } from '../base/paths.js';
import type { Preview } from '../run/preview/preview.js';

const INEXACT_DIFF = 'this file is not UTF-8, so its diff shows the change, but cannot be applied';

/** @internal */
export class Diffs {
  private readonly byTarget = new Map<BytePath, Map<string, Preview>>();

  add(file: BytePath, preview: Preview, target: BytePath): void {
    const previews = this.byTarget.get(target) ?? new Map<string, Preview>();
    // A file that is edited a second time has only its second diff.
    this.byTarget.set(target, previews.set(`${'diff' in preview} ${file}`, preview));
  }

  take(target: BytePath): { diff: string; warnings: string[] } {
    const previews = [...(this.byTarget.get(target)?.values() ?? [])];
    this.byTarget.delete(target);
    const diffs = previews.flatMap((each) => ('diff' in each ? each.diff : []));
    const bytes = Buffer.from(diffs.join(''), 'latin1');
    const remarks = previews.flatMap((each) => ('remark' in each ? each.remark : []));
    return {
      diff: bytes.toString(),
      warnings: isUtf8(bytes) ? remarks : [INEXACT_DIFF, ...remarks],
    };
  }
}
