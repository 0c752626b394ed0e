// Sees when a backup beside a file that git ignores, such as `.env`, would be picked up by git.
import { attempt } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import { ancestorsOf, directoryOf, nameOf, pathText, type BytePath } from '../base/paths.js';
import { GitIgnore, type IgnoreScope } from '../tree/git/gitignore.js';
import { isRepository } from '../tree/git/repository.js';

/** Warns of the first such backup, and then looks no further. */
export class GitExposure {
  private readonly git = new GitIgnore();
  private hasWarned = false;
  /** The directories on the way to the last file, which the next one is likely to share. */
  private known = new Map<BytePath, IgnoreScope | undefined>();

  constructor(
    private readonly isForBackups: boolean,
    private readonly onWarning: (message: Message) => void,
  ) {}

  check(path: BytePath, backup: BytePath): void {
    if (this.hasWarned) return;
    const scope = attempt(() => this.scopeFor(directoryOf(path)));
    if (
      !scope ||
      !this.git.ignores(scope, nameOf(path), false) ||
      this.git.ignores(scope, nameOf(backup), false)
    )
      return;
    this.hasWarned = true;
    this.onWarning({
      kind: 'exposed-copy',
      path: pathText(path),
      copy: pathText(nameOf(backup)),
      isBackup: this.isForBackups,
    });
  }

  /** Undefined outside a repository, and in a directory that is ignored as a whole. */
  private scopeFor(directory: BytePath): IgnoreScope | undefined {
    if (this.known.has(directory)) return this.known.get(directory);
    const known = new Map<BytePath, IgnoreScope | undefined>();
    let scope: IgnoreScope | undefined;
    for (const above of [...ancestorsOf(directory)].reverse()) {
      if (this.known.has(above)) scope = this.known.get(above);
      else if (isRepository(above)) scope = this.git.scopeAt(above);
      else if (scope)
        scope = this.git.ignores(scope, nameOf(above), true)
          ? undefined
          : this.git.enter(scope, above);
      known.set(above, scope);
    }
    this.known = known;
    return scope;
  }
}
