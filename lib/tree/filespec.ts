// Splits filespecs into the directories to start from and the patterns to match there.
import { defined } from '../base/assert.js';
import { attempt, MulchError, toMulchError } from '../base/errors.js';
import { homeDirectory } from '../base/host.js';
import { isInside, joinPath, native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { currentDirectory, exists, realPath } from '../disk/lookup.js';
import { expandBraces, globTest, hasWildcard, otherFormsOf } from './glob.js';

/**
 * One part of a pattern, linked to the rest. Without `next` it is the name pattern. With neither `glob`
 * nor `names` it is `**`, which stands for any number of directories.
 */
export interface FilespecStep {
  readonly glob?: BytePath;
  /** Names that are meant literally. The directory need not be read to find them. */
  readonly names?: ReadonlySet<BytePath>;
  readonly next?: FilespecStep;
}

/** A directory, and what to look for from there. */
export interface Root {
  readonly directory: BytePath;
  readonly steps: FilespecStep[];
  /** The filespec that needs the directory to exist; one reached through braces need not. */
  neededBy: BytePath | undefined;
  /** A filespec named just a symlink, and so stands for the content of its target. */
  isLink?: boolean;
  /** The filespec's own directory part, where braces or a bare name led further down. */
  readonly base: BytePath | undefined;
}

/** Where a pattern came from. `filespec` is missing for an alternative of braces, which are expanded only once. */
interface FilespecOrigin {
  readonly filespec?: BytePath;
  readonly base?: BytePath;
}

export interface FilespecOptions {
  readonly subdirectories?: boolean;
  readonly ignoreCase?: boolean;
  /** As in REXX, a filespec that names a directory matches it, and not its content. */
  readonly directoryItself?: boolean;
  /** Whether a name that looks like a pattern is meant literally; by default, whether it exists. */
  readonly isKnown?: (path: BytePath) => boolean;
}

const ANY = '*' as BytePath;

function isDirectory(path: BytePath): boolean {
  return attempt(() => disk.stat(native(path), { throwIfNoEntry: false }))?.isDirectory() === true;
}

/** The name as it is typed, unless it is there only in another normal form. */
function asStored(directory: BytePath, name: BytePath): BytePath {
  const others = otherFormsOf(name);
  const isThere = (form: BytePath): boolean => exists(joinPath(directory, form));
  return others.length === 0 ? name : ([name, ...others].find(isThere) ?? name);
}

function enter(directory: BytePath, part: BytePath): BytePath {
  if (part !== '..') return joinPath(directory, asStored(directory, part));
  // After a symlink, `..` is not the directory that the text suggests.
  return attempt(() => realPath(joinPath(directory, part))) ?? joinPath(directory, part);
}

/** Turns filespecs into roots: one for each directory and base, however many filespecs start there. */
export class Filespecs {
  private readonly byPlace = new Map<string, Root>();
  private readonly literalNames = new Map<Root, Set<BytePath>>();
  private cwd: BytePath | undefined;

  constructor(private readonly options: FilespecOptions) {}

  get roots(): Root[] {
    return [...this.byPlace.values()];
  }

  add(filespec: BytePath): void {
    if (filespec === '')
      throw new MulchError('BAD_FILESPEC', "a filespec is empty; for everything, use '*'");
    try {
      const fromHome = /^~(\/|$)/.test(filespec) && !exists('~' as BytePath);
      const start = filespec.startsWith('/')
        ? ('/' as BytePath)
        : (this.cwd ??= currentDirectory());
      this.addFrom(start, fromHome ? joinPath(homeDirectory(), filespec.slice(2)) : filespec, {
        filespec,
      });
    } catch (error) {
      throw toMulchError(error, pathText(filespec));
    }
  }

  private addFrom(start: BytePath, text: BytePath, origin: FilespecOrigin): void {
    let directory = text.startsWith('/') ? ('/' as BytePath) : start;
    const parts = text.split('/').filter((part) => part !== '' && part !== '.') as BytePath[];
    const opensDirectory = /(^|\/)\.{0,2}$/.test(text);
    const { isKnown = exists } = this.options;
    const isLiteral = (part: string): boolean =>
      !hasWildcard(part) || isKnown(joinPath(directory, part));
    while (parts.length > (opensDirectory ? 0 : 1) && isLiteral(defined(parts[0]))) {
      directory = enter(directory, defined(parts.shift()));
    }
    const [first] = parts;
    const { directoryItself } = this.options;
    if (first === undefined) return this.addSteps(directory, [ANY], origin);
    if (isLiteral(first)) {
      const path = joinPath(directory, asStored(directory, first));
      if (directoryItself || !isDirectory(path)) return this.addName(directory, first, origin);
      const named = { base: directory, ...origin };
      this.rootAt(path, named).isLink = disk.lstat(native(path)).isSymbolicLink();
      return this.addSteps(path, [ANY], named);
    }
    const rest = (parts.join('/') + (opensDirectory ? '/' : '')) as BytePath;
    const alternatives = origin.filespec === undefined ? [rest] : expandBraces(rest);
    if (alternatives.length === 1 && alternatives[0] === rest) {
      return this.addSteps(
        directory,
        opensDirectory || parts.at(-1) === '**' ? [...parts, ANY] : parts,
        origin,
      );
    }
    this.rootAt(directory, origin);
    for (const alternative of alternatives) {
      this.addFrom(directory, text === rest ? alternative : (`./${alternative}` as BytePath), {
        base: directory,
      });
    }
  }

  private addName(directory: BytePath, name: BytePath, origin: FilespecOrigin): void {
    if (this.options.ignoreCase) {
      return this.addSteps(directory, [name.replace(/[*?[\]\\]/g, '\\$&') as BytePath], origin);
    }
    // A shell may have expanded a filespec into thousands of names; they share one step.
    const root = this.rootAt(directory, origin);
    const known = this.literalNames.get(root);
    const names = (known ?? new Set()).add(asStored(directory, name));
    // Below this directory, the name may stand in any form.
    if (this.options.subdirectories)
      for (const form of [name, ...otherFormsOf(name)]) names.add(form);
    if (known) return;
    this.literalNames.set(root, names);
    root.steps.push(this.lastStep({ names }));
  }

  private addSteps(directory: BytePath, parts: BytePath[], origin: FilespecOrigin): void {
    if (parts.includes('..' as BytePath))
      throw new MulchError('BAD_FILESPEC', '.. cannot follow a wildcard');
    // A pattern that cannot be used is refused now, and not in the middle of the walk.
    for (const part of parts) globTest(part, this.options.ignoreCase === true);
    const step = parts
      .slice(0, -1)
      .reduceRight<FilespecStep>(
        (next, part) => (part === '**' ? { next } : { glob: part, next }),
        this.lastStep({ glob: defined(parts.at(-1)) }),
      );
    this.rootAt(directory, origin).steps.push(step);
  }

  private lastStep(step: FilespecStep): FilespecStep {
    return this.options.subdirectories ? { next: step } : step;
  }

  private rootAt(directory: BytePath, origin: FilespecOrigin): Root {
    const base =
      origin.base && origin.base !== directory && isInside(origin.base, directory)
        ? origin.base
        : undefined;
    const key = `${directory}\0${base}`;
    const root = this.byPlace.get(key) ?? { directory, steps: [], neededBy: undefined, base };
    this.byPlace.set(key, root);
    root.neededBy ??= origin.filespec;
    return root;
  }
}
