// The way into this folder: from filespecs and options to the entries that they select.
import type fs from 'node:fs';
import { ignoring, MulchError, toMulchError } from '../base/errors.js';
import { native, pathText, toBytePath, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { applyMask, fitsMask, parseMask } from './attributes.js';
import { VANISHED } from './entries.js';
import { compileExclusions } from './exclude.js';
import { Filespecs, type FilespecOptions } from './filespec.js';
import { mergeWalks } from './merge.js';
import { Walk, type Entry, type WalkOptions } from './walk.js';

/** Which entries a walk gives. Each option is a flag of `filetree`. */
export interface TreeOptions {
  /** `-F` or `-D`. As in REXX, whatever is no directory counts as a file. */
  readonly only?: 'files' | 'directories';
  /** `-S` */
  readonly subdirectories?: boolean;
  readonly ignoreCase?: boolean;
  readonly exclude?: readonly string[];
  readonly gitignore?: boolean;
  /** 1 stays in the filespec's own directory. */
  readonly maxDepth?: number;
  readonly follow?: boolean;
  /** Five of `*+-`, for Archive, Directory, Hidden, Read-only and System. */
  readonly attrib?: string;
  /** Such a mask; sets or clears Read-only on each match. */
  readonly setAttrib?: string;
}

export interface SelectOptions
  extends TreeOptions, FilespecOptions, Pick<WalkOptions, 'listAs' | 'onError'> {
  readonly withStats?: boolean;
}

export interface Selected extends Entry {
  readonly stats?: fs.Stats;
}

function inspector(options: SelectOptions): ((entry: Entry) => Selected | undefined) | undefined {
  const wanted = options.attrib === undefined ? undefined : parseMask(options.attrib);
  const change = options.setAttrib === undefined ? undefined : parseMask(options.setAttrib);
  if (!wanted && !change && !options.withStats) return undefined;
  return ({ path, type, behindLink }) => {
    try {
      const stats = ignoring(VANISHED, () => disk.lstat(native(path)));
      if (!stats || (wanted && !fitsMask(wanted, path, stats))) return undefined;
      const after = change && !behindLink ? applyMask(change, path, stats) : stats;
      return { path, type, behindLink, stats: after };
    } catch (error) {
      options.onError(toMulchError(error, pathText(path)));
      return undefined;
    }
  };
}

/** The entries that the filespecs select, a group at a time. Bad arguments throw before the walk. */
export function selectEntries(
  filespecs: readonly BytePath[],
  options: SelectOptions,
): Iterable<Selected[]> {
  const { only, maxDepth = Infinity } = options;
  if (!(maxDepth >= 1)) {
    throw new MulchError(
      'BAD_OPTION',
      "the maximum depth must be 1 or more; 1 is the filespec's own directory",
    );
  }
  const inspect = inspector(options);
  const exclusions = compileExclusions([options.exclude ?? []].flat(), options.ignoreCase === true);
  const specs = new Filespecs(options);
  for (const filespec of filespecs) specs.add(filespec);
  const walks = specs.roots.map((root) => new Walk(root, { ...options, exclusions }).groups());
  return {
    *[Symbol.iterator](): Iterator<Selected[]> {
      for (let group of mergeWalks(walks)) {
        if (only)
          group = group.filter(({ type }) => (type === 'directory') === (only === 'directories'));
        yield inspect ? group.map(inspect).filter((entry) => entry !== undefined) : group;
      }
    },
  };
}

/** What cannot be read counts as something: it is for the walk itself to report. */
export function selectsAny(filespec: string, options: TreeOptions): boolean {
  let failed = false;
  const groups = selectEntries([toBytePath(filespec)], {
    ...options,
    setAttrib: undefined,
    onError: () => (failed = true),
  });
  for (const group of groups) if (group.length > 0) return true;
  return failed;
}
