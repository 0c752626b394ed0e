// Words for what an in-place run did: the lines of `-v`, and the summary.
import { defined } from '../../base/assert.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { plural } from '../../base/wording.js';
import type { Outcome } from '../../edit/outcome.js';
import type { SkipReason } from '../../edit/target.js';

/** A compressed file is skipped as binary, but `--binary` would be bad advice for it. */
type ShownReason = SkipReason | 'compressed';

const SKIPPED_AS: Readonly<Record<ShownReason, string>> = {
  symlink: 'symlink',
  binary: 'binary',
  'version-control': 'in version control data',
  backup: 'backup',
  temporary: 'temporary',
  special: 'not a regular file',
  directory: 'directory',
  declined: 'declined',
  'wide-text': 'UTF-16 or UTF-32',
  'declared-binary': 'declared not to be text',
  'declared-eol': 'declared to have other line ends',
  'declared-so': 'declared to be as it is',
  'link-as-file': 'symlink in git',
  compressed: 'compressed',
};
const NOUNS: readonly ShownReason[] = ['symlink', 'backup'];
const TAKEN_WITH: Partial<Record<ShownReason, string>> = {
  symlink: '--follow',
  binary: '--binary',
  'wide-text': '--encoding bytes',
};

/** One file's fate, for `-v`. */
export function describeOutcome({ status, count, reason, newPath, nameCount }: Outcome): string {
  const rename = newPath && nameCount !== undefined ? `renamed to ${pathText(newPath)}` : undefined;
  if (status === 'renamed') return defined(rename);
  if (reason) return `skipped (${SKIPPED_AS[reason]})`;
  return (
    (status === 'changed' ? plural(count, 'replacement') : status) + (rename ? `, ${rename}` : '')
  );
}

function describeSkips(reason: ShownReason, count: number): string {
  const counted = NOUNS.includes(reason) ? plural(count, reason) : `${count} ${SKIPPED_AS[reason]}`;
  return TAKEN_WITH[reason] ? `${counted}: see ${TAKEN_WITH[reason]}` : counted;
}

export function describeInterruption(
  { changed, renamed }: { changed: number; renamed: number },
  undo: string,
): string {
  const done = `${plural(changed, 'file')} changed${renamed > 0 ? `, ${renamed} renamed` : ''}`;
  return `interrupted: ${done}${changed + renamed > 0 ? `; ${undo}` : ''}`;
}

/** The last line of an in-place run. */
export class Summary {
  private replacements = 0;
  private idle = 0;
  private foreign = 0;
  private readonly files = { changed: 0, renamed: 0, unchanged: 0, skipped: 0, failed: 0 };
  private readonly skips = new Map<ShownReason, number>();

  /** `isForeign` tells the files of installed packages that a pattern has led to. */
  constructor(private readonly isForeign: (path: BytePath) => boolean) {}

  get changed(): number {
    return this.files.changed;
  }

  add(outcome: Outcome): void {
    const { path, status, count, idle = 0, nameCount } = outcome;
    const reason = outcome.compression ? 'compressed' : outcome.reason;
    this.idle += idle;
    this.replacements += count;
    this.files[status]++;
    if (nameCount !== undefined && status !== 'renamed') this.files.renamed++;
    if ((status === 'changed' || status === 'renamed') && this.isForeign(path)) this.foreign++;
    if (reason && status === 'skipped') this.skips.set(reason, (this.skips.get(reason) ?? 0) + 1);
  }

  addUnchanged(files: number): void {
    this.files.unchanged += files;
  }

  /** `next` says how the changes can be taken back, or in a dry run how they can be made. */
  line(dryRun: boolean, next: string): string {
    const { changed, renamed, unchanged, skipped, failed } = this.files;
    const parts = [
      plural(this.replacements, 'replacement') +
        (this.idle > 0 ? ` (${this.idle} ${dryRun ? 'would change' : 'changed'} nothing)` : ''),
      `${plural(changed, 'file')} ${dryRun ? 'would change' : 'changed'}`,
    ];
    if (renamed > 0) parts.push(`${renamed} ${dryRun ? 'would be ' : ''}renamed`);
    if (this.foreign > 0)
      parts.push(
        `${this.foreign} of them in node_modules (--gitignore or -X node_modules leaves those out)`,
      );
    if (unchanged > 0) parts.push(`${unchanged} unchanged`);
    if (failed > 0) parts.push(`${failed} failed`);
    const whys = [...this.skips].map(([reason, count]) => describeSkips(reason, count));
    if (skipped > 0) parts.push(`${skipped} skipped (${whys.join('; ')})`);
    return (
      parts.join(', ') +
      (dryRun ? '; nothing written' : '') +
      (changed + renamed > 0 && next ? `; ${next}` : '')
    );
  }
}
