// What `editInPlace` tells about each file.
import { errno, MulchError } from '../base/errors.js';
import { inWords } from '../base/findings.js';
import { spellingOf, type BytePath } from '../base/paths.js';
import { isAsciiText } from '../base/utf8.js';
import type { ExistingName, Leftover, LongerWord, Outcome } from '../edit/outcome.js';
import type { SkipReason } from '../edit/target.js';
import type { SpellingCount } from '../engine/match-counts.js';
import type { ChangedPlace } from '../run/preview/check.js';

export interface EditResult {
  readonly path: string;
  /** `renamed` says that only the name has changed. */
  readonly status: 'changed' | 'renamed' | 'unchanged' | 'skipped' | 'failed';
  readonly count: number;
  /** Why the content was passed over. */
  readonly reason?: SkipReason;
  readonly backup?: string;
  /** Where the entry is after the call, if it or a directory above it was renamed. */
  readonly newPath?: string;
  /** Why the file failed; on a changed file, what went wrong after it took its new content. */
  readonly error?: MulchError;
  readonly warnings: readonly string[];
  /** With case styles: each spelling that was changed in the content, and what is left there. */
  readonly spellings?: readonly SpellingCount[];
  readonly left?: readonly Leftover[];
  /** For plain rules on a `filetree()`, with `move` or with case styles: the longer words in which a match stood. */
  readonly longerWords?: readonly LongerWord[];
  /** In the same calls: each new name that the file had already. */
  readonly existing?: readonly ExistingName[];
  /** With `diff`: a unified diff, for `git apply` in the current directory. It is empty if nothing changes. */
  readonly diff?: string;
  /** With `check`: each place that would change. */
  readonly places?: readonly ChangedPlace[];
}

/** @internal */
export function textOfPath(path: BytePath): string {
  return isAsciiText(path) ? spellingOf(path) : Buffer.from(spellingOf(path), 'latin1').toString();
}

/** @internal */
export function resultOf(outcome: Outcome, runWarnings: string[]): EditResult {
  const { path, status, count, reason, backup, newPath, error, warnings, spellings, left } =
    outcome;
  return {
    path: textOfPath(path),
    status,
    count,
    ...(reason && { reason }),
    backup: backup && textOfPath(backup),
    ...(newPath && { newPath: textOfPath(newPath) }),
    error: error && withAdvice(error, path),
    warnings: warnings ? runWarnings.concat(warnings.map(inWords)) : runWarnings,
    ...(spellings && { spellings }),
    ...(left && { left }),
    ...(outcome.longerWords && { longerWords: outcome.longerWords }),
    ...(outcome.existing && { existing: outcome.existing }),
  };
}

function withAdvice(error: MulchError, path: BytePath): MulchError {
  if (errno(error) !== 'ENOENT' || !/[*?[{]/.test(path)) return error;
  const reason = `${error.reason}; a path is no pattern, so for the files that match, pass filetree('${textOfPath(path)}')`;
  return new MulchError(error.code, reason, { path: error.path, cause: error.cause });
}
