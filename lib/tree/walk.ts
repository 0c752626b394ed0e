// Walks a tree depth first, and each directory in byte order.
//
// All that a walk has left to do is in its stack of frames, one for each directory on the way to where
// it is. So a walk can be stopped at any point, and go on later.
import { defined } from '../base/assert.js';
import { attempt, errno, toMulchError, type MulchError } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { realPath } from '../disk/lookup.js';
import { lookUp, mayHold, readDirectory, VANISHED, type Child } from './entries.js';
import { compileExclusions, type Exclusion } from './exclude.js';
import type { Root, FilespecStep } from './filespec.js';
import { GitIgnore, type IgnoreScope } from './git/gitignore.js';
import type { RuleScope } from './git/ignore-rules.js';
import { isRepository } from './git/repository.js';
import { globTest, type NameTest } from './glob.js';
import { ignoredByMulch, type IsIgnored } from './ignored.js';
import { MulchIgnore } from './mulchignore.js';

export interface WalkEntry extends Child {
  readonly path: BytePath;
  /** The walk came through a symlink to get here. */
  readonly behindLink: boolean;
}

/** Which entries a walk gives. Each option is a flag of `filetree`. */
export interface WalkOptions {
  /** `-F` or `-D`. As in REXX, whatever is no directory counts as a file. */
  readonly only?: 'files' | 'directories';
  readonly ignoreCase?: boolean;
  readonly exclude?: readonly string[];
  readonly gitignore?: boolean;
  /** 1 stays in the filespec's own directory. */
  readonly maxDepth?: number;
  readonly follow?: boolean;
}

/** The walk of `mulch -r`, which is that of a project. */
export interface ProjectOptions extends WalkOptions {
  /** As in ripgrep: one that starts with `!` leaves out, any other keeps, and the last that matches decides. */
  readonly globs?: readonly string[];
  /** `.git` is left out. With `gitignore`, a root is entered even if it is ignored, no repository below it is, and `.mulchignore` files apply. */
  readonly isProject?: boolean;
}

export interface WalkHooks {
  /** Gives the entries to walk in place of a directory's own, in byte order. */
  readonly listAs?: (directory: BytePath, children: Child[]) => Child[];
  readonly onError: (error: MulchError) => void;
  /** Gets each ignored entry that the other options would have taken or entered, and each nested repository. */
  readonly onIgnored?: (path: BytePath) => void;
}

/** The ignore rules that apply in one directory. */
interface WalkScope {
  readonly git: IgnoreScope;
  readonly mulch: RuleScope | undefined;
}

export interface Frame {
  readonly root: Pick<Root, 'directory' | 'base' | 'neededBy'>;
  readonly directory: BytePath;
  /** 1 for the root. */
  readonly depth: number;
  readonly steps: readonly FilespecStep[];
  readonly behindLink: boolean;
  /** Missing until the directory has been read. Until then, the next two are those of its parent. */
  children: readonly Child[] | undefined;
  scope: WalkScope | undefined;
  /** When symlinks are followed: device and inode of each directory on the way here. */
  ancestors: readonly string[];
  /** Every name matches. Like `children`, this is known once the directory has been read. */
  takesAll: boolean;
  /** The index of the next child. */
  next: number;
}

const MOST_IN_GROUP = 256;

const isGlobstar = ({ glob, names }: FilespecStep): boolean => glob === undefined && !names;

/** `**` may also stand for no directory at all, so what follows it applies at once. */
function withEmptyGlobstars(steps: readonly FilespecStep[]): FilespecStep[] {
  const all = new Set(steps);
  for (const step of all) if (isGlobstar(step) && step.next) all.add(step.next);
  return [...all];
}

function anyMatches(
  tests: readonly Exclusion[],
  { directory, base }: Frame['root'],
  path: BytePath,
  name: BytePath,
  isDirectory: boolean,
): boolean {
  for (const test of tests) {
    if (test(directory, path, name, isDirectory)) return true;
    if (base !== undefined && test(base, path, name, isDirectory)) return true;
  }
  return false;
}

export class Walker {
  private readonly exclusions: readonly Exclusion[];
  /** The last one first. */
  private readonly globs: readonly { tests: readonly Exclusion[]; keeps: boolean }[];
  /** No glob says which entries to keep. */
  private readonly keepsOthers: boolean;
  private readonly tests = new Map<BytePath, NameTest>();
  private readonly git = new GitIgnore();
  private readonly mulch = new MulchIgnore();
  private isProtected: IsIgnored | undefined;

  constructor(
    private readonly options: ProjectOptions,
    private readonly hooks: WalkHooks,
  ) {
    this.exclusions = compileExclusions(
      [options.exclude ?? []].flat(),
      options.ignoreCase === true,
    );
    this.globs = (options.globs ?? []).toReversed().map((glob) => ({
      tests: compileExclusions([glob.replace(/^!/, '')], false),
      keeps: !glob.startsWith('!'),
    }));
    this.keepsOthers = !this.globs.some(({ keeps }) => keeps);
  }

  /** The stack with which the walk of a root begins. */
  start({ steps, isLink = false, ...root }: Root): Frame[] {
    const { directory, base } = root;
    for (let above = directory; base && above !== base; above = directoryOf(above))
      if (anyMatches(this.exclusions, root, above, nameOf(above), true)) return [];
    return [
      {
        root,
        directory,
        depth: 1,
        steps: withEmptyGlobstars(steps),
        behindLink: isLink,
        children: undefined,
        scope: undefined,
        ancestors: [],
        takesAll: false,
        next: 0,
      },
    ];
  }

  /** Walks on to the next subdirectory at most, and returns the matches on the way. There may be none. */
  advance(stack: Frame[]): WalkEntry[] {
    const frame = defined(stack.at(-1));
    const children = (frame.children ??= this.read(frame));
    const prefix = joinPath(frame.directory, '');
    const group: WalkEntry[] = [];
    let below: Frame | undefined;
    const end = Math.min(children.length, frame.next + MOST_IN_GROUP);
    while (!below && frame.next < end) {
      const child = defined(children[frame.next++]);
      below = this.take(child, (prefix + child.name) as BytePath, frame, group);
    }
    if (frame.next === children.length) stack.pop();
    if (below) stack.push(below);
    return group;
  }

  /** Adds the child to the group if it matches, and returns its frame if it is to be entered. */
  private take(
    { name, type }: Child,
    path: BytePath,
    frame: Frame,
    group: WalkEntry[],
  ): Frame | undefined {
    const { only, maxDepth = Infinity } = this.options;
    const { root, depth, steps, behindLink, scope, ancestors } = frame;
    if (name === '.git' && this.options.isProject) return undefined;
    const isMatch = frame.takesAll || this.matches(steps, name);
    if (!isMatch && type === 'file') return undefined;
    const isDirectory = type === 'directory' || (type === 'symlink' && this.followsInto(path));
    if (this.exclusions.length > 0 && anyMatches(this.exclusions, root, path, name, isDirectory))
      return undefined;
    const glob = this.globs.find(({ tests }) => anyMatches(tests, root, path, name, isDirectory));
    const isKept = glob?.keeps ?? this.keepsOthers;
    if (!isKept && (glob || !isDirectory)) return undefined;
    const isProtected =
      type === 'symlink' && scope?.mulch && this.leadsToProtected(path, isDirectory);
    if (isProtected || (scope && this.ignores(scope, name, type === 'directory'))) {
      if (name !== '.git') this.hooks.onIgnored?.(path);
      return undefined;
    }
    if (isMatch && isKept && only !== (type === 'directory' ? 'files' : 'directories'))
      group.push({ path, name, type, behindLink });
    const inside = isDirectory && depth < maxDepth ? this.stepsInside(steps, name) : undefined;
    if (!inside?.length) return undefined;
    return {
      root,
      directory: path,
      depth: depth + 1,
      steps: inside,
      behindLink: behindLink || type === 'symlink',
      children: undefined,
      scope,
      ancestors,
      takesAll: false,
      next: 0,
    };
  }

  private ignores({ git, mulch }: WalkScope, name: BytePath, isDirectory: boolean): boolean {
    return (
      this.git.ignores(git, name, isDirectory) ||
      (mulch !== undefined && this.mulch.ignores(mulch, name, isDirectory))
    );
  }

  /** Undefined if the directory is not to be entered. `children` are all of its entries, if they are known. */
  private scopeIn(
    directory: BytePath,
    outer: WalkScope | undefined,
    children: readonly Child[] | undefined,
  ): WalkScope | undefined {
    const { isProject } = this.options;
    if (!outer) {
      const git = this.git.scopeAt(directory, isProject);
      if (!git) return undefined;
      const { ignoresCase } = git;
      return { git, mulch: isProject ? this.mulch.scopeAt(directory, ignoresCase) : undefined };
    }
    if (isProject && mayHold(children, '.git') && isRepository(directory)) return undefined;
    return {
      git: this.git.enter(outer.git, directory, children),
      mulch: outer.mulch && this.mulch.enter(outer.mulch, directory, children),
    };
  }

  private passes({ glob, names }: FilespecStep, name: BytePath): boolean {
    if (glob === undefined) return names?.has(name) === true;
    let test = this.tests.get(glob);
    if (!test) this.tests.set(glob, (test = globTest(glob, this.options.ignoreCase === true)));
    return test(name);
  }

  private matches(steps: readonly FilespecStep[], name: BytePath): boolean {
    for (const step of steps) if (!step.next && this.passes(step, name)) return true;
    return false;
  }

  private stepsInside(steps: readonly FilespecStep[], name: BytePath): FilespecStep[] {
    const inside = [];
    for (const step of steps) {
      if (isGlobstar(step)) inside.push(step);
      else if (step.next && this.passes(step, name)) inside.push(step.next);
    }
    return withEmptyGlobstars(inside);
  }

  /** A link is no way around a `.mulchignore`. */
  private leadsToProtected(link: BytePath, isDirectory: boolean): boolean {
    const target = this.options.follow && attempt(() => realPath(link));
    return Boolean(target && (this.isProtected ??= ignoredByMulch())(target, isDirectory));
  }

  private followsInto(link: BytePath): boolean {
    return (
      this.options.follow === true && attempt(() => disk.stat(native(link)))?.isDirectory() === true
    );
  }

  /** The children of a frame's directory; none if it cannot be read, or is not to be entered. */
  private read(frame: Frame): Child[] {
    const { follow, gitignore } = this.options;
    const { listAs, onError, onIgnored } = this.hooks;
    const { steps, depth } = frame;
    const directory = frame.directory || ('.' as BytePath);
    frame.takesAll = steps.some(({ glob, next }) => glob === '*' && !next);
    try {
      if (follow || depth === 1) {
        // The slash makes the system refuse what is not a directory.
        const { dev, ino } = disk.stat(native(joinPath(directory, '')), { bigint: true });
        if (frame.ancestors.includes(`${dev}:${ino}`)) return [];
        frame.ancestors = [...frame.ancestors, `${dev}:${ino}`];
      }
      const knowsNames = !listAs && steps.every((step) => step.names);
      const found = knowsNames
        ? lookUp(
            directory,
            steps.flatMap((step) => [...(step.names ?? [])]),
          )
        : readDirectory(directory);
      if (gitignore) {
        frame.scope = this.scopeIn(directory, frame.scope, knowsNames ? undefined : found);
        if (!frame.scope) {
          onIgnored?.(directory);
          return [];
        }
      }
      return listAs?.(directory, found) ?? found;
    } catch (error) {
      const mayBeMissing = depth > 1 || frame.root.neededBy === undefined;
      if (!mayBeMissing || !VANISHED.includes(errno(error) ?? ''))
        onError(toMulchError(error, pathText(directory)));
      return [];
    }
  }
}
