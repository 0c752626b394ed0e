// The shells of Windows leave wildcards in operands to the program. This does for them what a shell of Unix does.
import { relativePath, type BytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { currentDirectory } from '../../disk/lookup.js';
import { selectEntries } from '../../tree/select.js';

/** A pattern that matches nothing stays, and is then reported as a missing file. */
export function withWildcardsExpanded(operands: readonly BytePath[]): readonly BytePath[] {
  if (!IS_WINDOWS) return operands;
  return operands.flatMap((operand) => {
    if (!/[*?]/.test(operand)) return operand;
    // A wildcard matches no dot at the start of a name, or `*\*` would lead into `.git`.
    const exclude = /(^|\/)\.[^./]/.test(operand) ? [] : ['.*'];
    const found = [...selectEntries([operand], { exclude, onError: () => undefined })].flat();
    const here = currentDirectory();
    const paths = found.map(({ path }) =>
      operand.startsWith('/') ? path : relativePath(here, path),
    );
    return paths.length > 0 ? paths : operand;
  });
}
