import { defined } from '../base/assert.js';
import { attempt, errno, toMulchError, type MulchError } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { lookUp, readDirectory, typeOf, VANISHED, type Child, type EntryType } from './entries.js';
import type { Exclusion } from './exclude.js';
import type { Root, Step } from './filespec.js';
import { GitIgnore } from './git/gitignore.js';

export interface Entry {
  readonly path: BytePath;
  readonly type: EntryType;
  /** The walk came through a symlink to get here. */
  readonly behindLink: boolean;
}

export interface WalkOptions {
  readonly exclusions: readonly Exclusion[];
  readonly gitignore?: boolean;
  readonly maxDepth?: number;
  readonly follow?: boolean;
  /** Gives the entries to walk in place of a directory's own, in byte order. */
  readonly listAs?: (directory: BytePath, children: Child[]) => Child[];
  readonly onError: (error: MulchError) => void;
}

interface Frame {
  readonly directory: BytePath;
  readonly steps: readonly Step[];
  readonly children: readonly Child[];
  readonly ignore: GitIgnore | undefined;
  /** Device and inode, when symlinks are followed. */
  readonly identity: string | undefined;
  readonly behindLink: boolean;
  next: number;
}

/** `**` may also stand for no directory at all, so what follows it applies at once. */
function withEmptyGlobstars(steps: readonly Step[]): Step[] {
  const all = new Set(steps);
  for (const step of all) if (!step.test && step.next) all.add(step.next);
  return [...all];
}

function stepsInside(steps: readonly Step[], name: BytePath): Step[] {
  return steps.flatMap((step) =>
    !step.test ? step : step.next && step.test(name) ? step.next : [],
  );
}

function matches(steps: readonly Step[], name: BytePath): boolean {
  for (const step of steps) if (!step.next && step.test?.(name)) return true;
  return false;
}

/** One root, depth first and in byte order. It keeps its own stack, so no tree is too deep. */
export class Walk {
  private readonly stack: Frame[] = [];

  constructor(
    private readonly root: Root,
    private readonly options: WalkOptions,
  ) {}

  /** The matches, a group at a time. A group may be empty: each directory ends one. */
  *groups(): Generator<Entry[], void, undefined> {
    const { stack, root } = this;
    const { maxDepth = Infinity } = this.options;
    for (let above = root.directory; root.base && above !== root.base; above = directoryOf(above))
      if (this.isExcluded(above, nameOf(above), true)) return;
    this.enter(root.directory, root.steps, root.isLink === true);
    for (let frame; (frame = stack.at(-1));) {
      const group: Entry[] = [];
      const { behindLink } = frame;
      const prefix = joinPath(frame.directory, '');
      let inside: Step[] = [];
      let path = prefix;
      let type: EntryType | undefined;
      while (frame.next < frame.children.length && inside.length === 0 && group.length < 1024) {
        const child = defined(frame.children[frame.next++]);
        const name = child.name as BytePath;
        type = typeOf(child);
        const matched = matches(frame.steps, name);
        if (!matched && type === 'file') continue;
        path = (prefix + name) as BytePath;
        const isDirectory = type === 'directory' || (type === 'symlink' && this.followsInto(path));
        if (this.isExcluded(path, name, isDirectory)) continue;
        if (frame.ignore?.ignores(name, type === 'directory')) continue;
        if (matched) group.push({ path, type, behindLink });
        if (isDirectory && stack.length < maxDepth) inside = stepsInside(frame.steps, name);
      }
      yield group;
      if (inside.length > 0) this.enter(path, inside, behindLink || type === 'symlink');
      else if (frame.next === frame.children.length) stack.pop();
    }
  }

  private isExcluded(path: BytePath, name: BytePath, isDirectory: boolean): boolean {
    const { directory, base } = this.root;
    for (const excludes of this.options.exclusions) {
      if (excludes(directory, path, name, isDirectory)) return true;
      if (base && excludes(base, path, name, isDirectory)) return true;
    }
    return false;
  }

  private followsInto(link: BytePath): boolean {
    return (
      this.options.follow === true && attempt(() => disk.stat(native(link)))?.isDirectory() === true
    );
  }

  private enter(directory: BytePath, firstSteps: readonly Step[], behindLink: boolean): void {
    const { follow, gitignore, listAs } = this.options;
    const parent = this.stack.at(-1);
    try {
      // The slash makes the system refuse what is not a directory.
      const stats =
        follow || !parent
          ? disk.stat(native(joinPath(directory, '')), { bigint: true })
          : undefined;
      const identity = stats && `${stats.dev}:${stats.ino}`;
      if (follow && this.stack.some((frame) => frame.identity === identity)) return;
      const steps = withEmptyGlobstars(firstSteps);
      const knowsNames = !listAs && steps.every((step) => step.names);
      const found = knowsNames
        ? lookUp(
            directory,
            steps.flatMap((step) => [...(step.names ?? [])]),
          )
        : readDirectory(directory);
      const children = listAs?.(directory, found) ?? found;
      const ignore = parent
        ? parent.ignore?.enter(directory, knowsNames ? undefined : found)
        : gitignore
          ? GitIgnore.at(directory)
          : undefined;
      if (gitignore && !ignore) return;
      this.stack.push({ directory, steps, children, ignore, identity, behindLink, next: 0 });
    } catch (error) {
      const mayBeMissing = parent !== undefined || this.root.neededBy === undefined;
      if (mayBeMissing && VANISHED.includes(errno(error) ?? '')) return;
      this.options.onError(toMulchError(error, pathText(directory)));
    }
  }
}
