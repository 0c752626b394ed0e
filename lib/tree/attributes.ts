// The REXX attribute masks of `--attrib` and `--set-attrib`. Windows has the real bits, and Unix has the like of some.
import type fs from 'node:fs';
import { MulchError } from '../base/errors.js';
import { nameOf, native, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { disk } from '../disk/calls.js';
import { ATTRIBUTE } from '../disk/windows/win32.js';

/** For each attribute: set, clear, or undefined for either. */
export type AttributeMask = Readonly<
  Record<'directory' | (typeof BITS)[number], boolean | undefined>
>;

const BITS = ['archive', 'hidden', 'readOnly', 'system'] as const;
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
  return { archive: at(0), directory: at(1), hidden: at(2), readOnly: at(3), system: at(4) };
}

export function fitsMask(mask: AttributeMask, path: BytePath, stats: fs.Stats): boolean {
  if (mask.directory === !stats.isDirectory()) return false;
  if (!IS_WINDOWS)
    return (
      mask.hidden !== !nameOf(path).startsWith('.') &&
      mask.readOnly !== ((stats.mode & WRITE_BITS) !== 0)
    );
  const bits = disk.getAttributes(native(path));
  return BITS.every((name) => mask[name] !== ((bits & ATTRIBUTE[name]) === 0));
}

/** Sets or clears what can be, and returns the new state. A symlink is left alone. */
export function applyMask(mask: AttributeMask, path: BytePath, stats: fs.Stats): fs.Stats {
  if (stats.isSymbolicLink()) return stats;
  if (IS_WINDOWS) {
    const where = (wanted: boolean): number =>
      BITS.reduce((bits, name) => (mask[name] === wanted ? bits | ATTRIBUTE[name] : bits), 0);
    disk.setAttributes(
      native(path),
      (disk.getAttributes(native(path)) | where(true)) & ~where(false),
    );
  } else {
    const mode = mask.readOnly ? stats.mode & ~WRITE_BITS : stats.mode | OWNER_WRITE;
    if (mask.readOnly === undefined || mode === stats.mode) return stats;
    disk.chmod(native(path), mode & 0o7777);
  }
  return disk.lstat(native(path));
}
