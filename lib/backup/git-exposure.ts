// Sees when a copy beside a file that git ignores, such as `.env`, would be picked up by git.
import type { Message } from '../base/findings.js';
import { nameOf, pathText, type BytePath } from '../base/paths.js';
import { ignoredByGit } from '../tree/ignored.js';

/** Warns of the first such copy, and then looks no further. */
export class GitExposure {
  private readonly isIgnored = ignoredByGit();
  private hasWarned = false;

  constructor(
    private readonly isBackup: boolean,
    private readonly onWarning: (message: Message) => void,
  ) {}

  check(path: BytePath, copy: BytePath): void {
    const { isIgnored, isBackup } = this;
    if (this.hasWarned || !isIgnored(path, false) || isIgnored(copy, false)) return;
    this.hasWarned = true;
    this.onWarning({
      kind: 'exposed-copy',
      path: pathText(path),
      copy: pathText(nameOf(copy)),
      isBackup,
    });
  }
}
