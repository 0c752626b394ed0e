// The REXX attribute masks of `--attrib` and `--set-attrib`, as far as Unix has those attributes.
import type fs from 'node:fs';
import { MulchError } from '../base/errors.js';
import { nameOf, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';

/** For each attribute that Unix has: set, clear, or undefined for either. */
export interface AttributeMask {
  readonly directory: boolean | undefined;
  readonly hidden: boolean | undefined;
  readonly readOnly: boolean | undefined;
}

const WRITE_BITS = 0o222;
const OWNER_WRITE = 0o200;

export function parseMask(mask: string): AttributeMask {
  if (!/^[*+-]{5}$/.test(mask)) {
    const form =
      'five of * + - for Archive, Directory, Hidden, Read-only and System, such as ***+*';
    throw new MulchError('BAD_OPTION', `the attribute mask '${mask}' must be ${form}`);
  }
  const at = (index: number): boolean | undefined =>
    mask[index] === '*' ? undefined : mask[index] === '+';
  return { directory: at(1), hidden: at(2), readOnly: at(3) };
}

export function fitsMask(mask: AttributeMask, path: BytePath, stats: fs.Stats): boolean {
  return (
    mask.directory !== !stats.isDirectory() &&
    mask.hidden !== !nameOf(path).startsWith('.') &&
    mask.readOnly !== ((stats.mode & WRITE_BITS) !== 0)
  );
}

/** Sets or clears Read-only, and returns the new state. A symlink is left alone. */
export function applyMask({ readOnly }: AttributeMask, path: BytePath, stats: fs.Stats): fs.Stats {
  const mode = readOnly ? stats.mode & ~WRITE_BITS : stats.mode | OWNER_WRITE;
  if (readOnly === undefined || mode === stats.mode || stats.isSymbolicLink()) return stats;
  disk.chmod(native(path), mode & 0o7777);
  return disk.lstat(native(path));
}
