// The way into this folder: from filespecs and options to the entries that they select.
import type fs from 'node:fs';
import { ignoring, toMulchError, usageError } from '../base/errors.js';
import { native, pathText, toBytePath, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { applyMask, fitsMask, parseMask } from './attributes.js';
import { VANISHED } from './entries.js';
import { Filespecs, type FilespecOptions } from './filespec.js';
import { mergeWalks } from './merge.js';
import { Walker, type WalkEntry, type Frame, type WalkHooks, type WalkOptions } from './walk.js';

/** What `filetree` can be asked for. */
export interface TreeOptions extends WalkOptions {
  /** `-S` */
  readonly subdirectories?: boolean;
  /** Five of `*+-`, for Archive, Directory, Hidden, Read-only and System. */
  readonly attrib?: string;
  /** Such a mask; sets or clears Read-only on each match. */
  readonly setAttrib?: string;
}

export interface SelectOptions extends TreeOptions, FilespecOptions, WalkHooks {
  readonly withStats?: boolean;
}

export interface Selected extends WalkEntry {
  readonly stats?: fs.Stats;
}

function inspector(
  options: SelectOptions,
): ((entry: WalkEntry) => Selected | undefined) | undefined {
  const wanted = options.attrib === undefined ? undefined : parseMask(options.attrib);
  const change = options.setAttrib === undefined ? undefined : parseMask(options.setAttrib);
  if (!wanted && !change && !options.withStats) return undefined;
  return ({ path, name, type, behindLink }) => {
    try {
      const stats = ignoring(VANISHED, () => disk.lstat(native(path)));
      if (!stats || (wanted && !fitsMask(wanted, path, stats))) return undefined;
      const after = change && !behindLink ? applyMask(change, path, stats) : stats;
      return { path, name, type, behindLink, stats: after };
    } catch (error) {
      options.onError(toMulchError(error, pathText(path)));
      return undefined;
    }
  };
}

/** The first stack for each directory that the filespecs start from. Bad arguments throw here. */
export function firstStacks(
  filespecs: readonly BytePath[],
  options: TreeOptions & FilespecOptions,
): Frame[][] {
  const { maxDepth = Infinity } = options;
  if (!(maxDepth >= 1))
    throw usageError("the maximum depth must be 1 or more; 1 is the filespec's own directory");
  const walker = new Walker(options, { onError: () => undefined });
  const specs = new Filespecs(options);
  for (const filespec of filespecs) specs.add(filespec);
  return specs.roots.map((root) => walker.start(root));
}

export function walkAll(stacks: readonly Frame[][], walker: Walker): Iterable<WalkEntry[]> {
  function* walk(stack: Frame[]): Generator<WalkEntry[], void, undefined> {
    while (stack.length > 0) yield walker.advance(stack);
  }
  return mergeWalks(stacks.map(walk));
}

/** The entries that the filespecs select, a group at a time. Bad arguments throw before the walk. */
export function selectEntries(
  filespecs: readonly BytePath[],
  options: SelectOptions,
): Iterable<Selected[]> {
  const inspect = inspector(options);
  const groups = walkAll(firstStacks(filespecs, options), new Walker(options, options));
  return {
    *[Symbol.iterator](): Iterator<Selected[]> {
      for (const group of groups)
        yield inspect ? group.map(inspect).filter((entry) => entry !== undefined) : group;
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
