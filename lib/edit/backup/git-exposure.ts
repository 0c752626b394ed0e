// Sees when a backup beside a file that git ignores, such as `.env`, would be picked up by git.
import { attempt } from '../../base/errors.js';
import { ancestorsOf, directoryOf, nameOf, pathText, type BytePath } from '../../base/paths.js';
import { GitIgnore } from '../../tree/git/gitignore.js';
import { isRepository } from '../../tree/git/repository.js';

/** Warns of the first such backup, and then looks no further. */
export class GitExposure {
  private hasWarned = false;
  /** The directories on the way to the last file, which the next one is likely to share. */
  private known = new Map<BytePath, GitIgnore | undefined>();

  constructor(
    private readonly advice: string,
    private readonly onWarning: (message: string) => void,
  ) {}

  check(path: BytePath, backup: BytePath): void {
    if (this.hasWarned) return;
    const ignore = attempt(() => this.ignoreFor(directoryOf(path)));
    if (!ignore?.ignores(nameOf(path), false) || ignore.ignores(nameOf(backup), false)) return;
    this.hasWarned = true;
    this.onWarning(
      `git ignores ${pathText(path)} but not ${pathText(nameOf(backup))}, which git add would stage; ${this.advice}`,
    );
  }

  /** Undefined outside a repository, and in a directory that is ignored as a whole. */
  private ignoreFor(directory: BytePath): GitIgnore | undefined {
    if (this.known.has(directory)) return this.known.get(directory);
    const known = new Map<BytePath, GitIgnore | undefined>();
    let ignore: GitIgnore | undefined;
    for (const above of [...ancestorsOf(directory)].reverse()) {
      if (this.known.has(above)) ignore = this.known.get(above);
      else if (isRepository(above)) ignore = GitIgnore.at(above);
      else ignore = ignore?.ignores(nameOf(above), true) ? undefined : ignore?.enter(above);
      known.set(above, ignore);
    }
    this.known = known;
    return ignore;
  }
}
