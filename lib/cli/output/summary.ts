// Words for what an in-place run did: the lines of `-v`, and the summary.
import { plural } from '../../base/wording.js';
import type { Outcome, SkipReason } from '../../edit/outcome.js';

const SKIPPED_AS: Readonly<Record<SkipReason, string>> = {
  symlink: 'symlink',
  binary: 'binary',
  'version-control': 'in version control data',
  backup: 'backup',
  temporary: 'temporary',
  special: 'not a regular file',
  declined: 'declined',
};
const NOUNS: readonly SkipReason[] = ['symlink', 'backup'];
const TAKEN_WITH: Partial<Record<SkipReason, string>> = { symlink: '--follow', binary: '--binary' };

/** One file's fate, for `-v`. */
export function describeOutcome({ status, count, reason }: Outcome): string {
  if (reason) return `skipped (${SKIPPED_AS[reason]})`;
  return status === 'changed' ? plural(count, 'replacement') : status;
}

function describeSkips(reason: SkipReason, count: number): string {
  const counted = NOUNS.includes(reason) ? plural(count, reason) : `${count} ${SKIPPED_AS[reason]}`;
  return TAKEN_WITH[reason] ? `${counted}: see ${TAKEN_WITH[reason]}` : counted;
}

/** The last line of an in-place run. */
export class Summary {
  private replacements = 0;
  private readonly files = { changed: 0, unchanged: 0, skipped: 0, failed: 0 };
  private readonly skips = new Map<SkipReason, number>();

  add({ status, count, reason }: Outcome): void {
    this.replacements += count;
    this.files[status]++;
    if (reason) this.skips.set(reason, (this.skips.get(reason) ?? 0) + 1);
  }

  /** `undo` says how the changes can be taken back. */
  line(dryRun: boolean, undo: string): string {
    const { changed, unchanged, skipped, failed } = this.files;
    const parts = [
      plural(this.replacements, 'replacement'),
      `${plural(changed, 'file')} ${dryRun ? 'would change' : 'changed'}`,
    ];
    if (unchanged > 0) parts.push(`${unchanged} unchanged`);
    if (failed > 0) parts.push(`${failed} failed`);
    const whys = [...this.skips].map(([reason, count]) => describeSkips(reason, count));
    if (skipped > 0) parts.push(`${skipped} skipped (${whys.join('; ')})`);
    return parts.join(', ') + (dryRun ? '; nothing written' : changed > 0 ? `; ${undo}` : '');
  }
}
