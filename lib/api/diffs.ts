// Collects the diffs of a run, and hands each to the result that it belongs to.
import { constants, isUtf8 } from 'node:buffer';
import type { BytePath } from '../base/paths.js';
import type { Preview } from '../run/preview/preview.js';

const INEXACT_DIFF = 'this file is not UTF-8, so its diff shows the change, but cannot be applied';

const TOO_LONG = 'the diff of this file is too long for a string';

type Held = { readonly bytes: readonly Buffer[] } | { readonly remark: string };

/** @internal */
export class Diffs {
  private readonly byTarget = new Map<BytePath, Map<string, Held>>();

  add(file: BytePath, preview: Preview, target: BytePath): void {
    const previews = this.byTarget.get(target) ?? new Map<string, Held>();
    const held =
      'diff' in preview
        ? { bytes: Array.from(preview.diff, (piece) => Buffer.from(piece, 'latin1')) }
        : preview;
    // A file that is edited a second time has only its second diff.
    this.byTarget.set(target, previews.set(`${'diff' in preview} ${file}`, held));
  }

  take(target: BytePath): { diff: string; warnings: string[] } {
    const previews = [...(this.byTarget.get(target)?.values() ?? [])];
    this.byTarget.delete(target);
    const bytes = Buffer.concat(previews.flatMap((each) => ('bytes' in each ? each.bytes : [])));
    const remarks = previews.flatMap((each) => ('remark' in each ? each.remark : []));
    if (bytes.length > constants.MAX_STRING_LENGTH) return { diff: '', warnings: [TOO_LONG] };
    return {
      diff: bytes.toString(),
      warnings: isUtf8(bytes) ? remarks : [INEXACT_DIFF, ...remarks],
    };
  }
}
