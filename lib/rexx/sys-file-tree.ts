import { defined } from '../base/assert.js';
import { MulchError } from '../base/errors.js';
import { pathText, toBytePath } from '../base/paths.js';
import { formatRecord } from '../tree/record.js';
import { selectEntries } from '../tree/select.js';
import { toStem, type Stem } from './stem.js';

/**
 * SysFileTree: the listing records for a filespec, as a stem. `options` holds letters of
 * `FDBSTLIOH`; `tattrib` selects by attributes, and `nattrib` sets them. As in REXX, a
 * directory that is missing or cannot be read adds nothing.
 */
export function sysFileTree(
  filespec: string,
  options = '',
  tattrib?: string,
  nattrib?: string,
): Stem<string> {
  const [unknown] = /[^FDBSTLIOH ]/i.exec(options) ?? [];
  if (unknown)
    throw new MulchError(
      'BAD_OPTION',
      `unknown option ${unknown}; the options are F D B S T L I O H`,
    );
  const has = (letter: string): boolean => options.toUpperCase().includes(letter);
  const style = {
    time: has('L') ? 'long' : has('T') ? 'terse' : 'default',
    wideSize: has('H'),
  } as const;
  const groups = selectEntries([toBytePath(filespec)], {
    only: has('B') || has('F') === has('D') ? undefined : has('F') ? 'files' : 'directories',
    subdirectories: has('S'),
    ignoreCase: has('I'),
    attrib: tattrib || undefined,
    setAttrib: nattrib || undefined,
    directoryItself: true,
    withStats: !has('O'),
    onError(error): void {
      // Failing to set an attribute is not a failure to read.
      if ((error.cause as NodeJS.ErrnoException | undefined)?.syscall === 'chmod') throw error;
    },
  });
  return toStem(
    [...groups]
      .flat()
      .map(({ path, stats }) =>
        has('O') ? pathText(path) : formatRecord(defined(stats), pathText(path), style),
      ),
  );
}
