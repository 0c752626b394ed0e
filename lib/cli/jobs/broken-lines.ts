// Stops an input in which `--with-file` would put a file of one line, with its line end, into the middle of another.
import { usageError } from '../../base/errors.js';
import { CR, LF } from '../../base/utf8.js';
import type { Change, ChangeSink } from '../../engine/changes/change.js';
import type { Rule } from '../../rules/rule.js';

/** None if the replacement is anything else, since a sink slows the engine down. */
export function brokenLineWatchers([rule]: readonly Rule[]): ChangeSink[] {
  const lineEnd = rule?.replacement.indexOf(LF) ?? -1;
  if (lineEnd < 1 || lineEnd + 1 !== rule?.replacement.length) return [];
  const onChange = ({ text, after }: Change): void => {
    const endsLine = [LF, CR, undefined].includes(after[0]) || text.at(-1) === LF;
    if (!endsLine)
      throw usageError(
        `the file of --with-file ends in a line end, which would break a line; to leave it out, give "$(cat FILE)" as NEW; if it is meant, give "$(cat FILE)"$'\\n'`,
      );
  };
  return [{ contextBytes: 1, onChange }];
}
