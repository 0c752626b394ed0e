import { defined } from '../base/assert.js';
import { MulchError, wrongType } from '../base/errors.js';
import { pathText, toBytePath } from '../base/paths.js';
import { formatRecord } from '../tree/record.js';
import { selectEntries, type TreeOptions } from '../tree/select.js';
import { refuseExtra } from './arguments.js';
import { toStem, type Stem } from './stem.js';

// Of these letters, the last one counts.
const KINDS: Readonly<Record<string, TreeOptions['only']>> = {
  F: 'files',
  D: 'directories',
  B: undefined,
};
const MASK_PLACES = 5;

function fullMask(mask: string | undefined): string | undefined {
  return mask ? String(mask).padEnd(MASK_PLACES, '*') : undefined;
}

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
  ...extra: never[]
): Stem<string> {
  refuseExtra('sysFileTree', extra);
  if (typeof options !== 'string') throw wrongType('the letters of the options', options);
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
    only: KINDS[/[FDB](?=[^FDB]*$)/.exec(options.toUpperCase())?.[0] ?? 'B'],
    subdirectories: has('S'),
    ignoreCase: has('I'),
    attrib: fullMask(tattrib),
    setAttrib: fullMask(nattrib),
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
