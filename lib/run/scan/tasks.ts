// Cuts a selection into tasks. The walk of a tree stays on the main thread: it is a fifth of the work, and
// so the ignore rules, git's index and the walk's own code are each read and compiled only once.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import type { BytePath } from '../../base/paths.js';
import type { Target } from '../../edit/target.js';
import type { Directories, DirectoryNames } from '../../edit/select/directories.js';
import { DECLARING_ENTRIES, type Declarations } from '../../tree/declarations/declarations.js';
import { mayHold } from '../../tree/entries.js';
import { Walker, type WalkEntry, type Frame } from '../../tree/walk.js';
import { mayRepeat, walkedTargets, type Selection } from '../selection.js';
import { taskOf, type Task, type TaskItem } from './task.js';

/** About three milliseconds of work: long enough to be worth a message, and short enough to share. */
export const FILES_PER_TASK = 256;

export interface TaskOptions {
  readonly directories: Directories;
  /** Whether these files of a walk are to be listed even if they need nothing. Those of a list always are. */
  needsEachFile(files: readonly DirectoryNames[]): boolean;
  /** Hears how many paths the ignore rules have kept out. */
  onIgnored?(paths: number): void;
}

function* slicesOf<Element>(all: readonly Element[]): Generator<Element[]> {
  for (let at = 0; at < all.length; at += FILES_PER_TASK) yield all.slice(at, at + FILES_PER_TASK);
}

class WalkTasks {
  private readonly items: TaskItem[] = [];
  /** Those of the items that are bare paths. */
  private readonly bare: DirectoryNames[] = [];
  /** For each directory that is being walked: whether nothing is declared in it, or until it is read, in the one above. */
  private readonly areSilent = new WeakMap<Frame, boolean>();
  private readonly walker: Walker;
  private readonly mayRepeat: boolean;

  constructor(
    selection: Extract<Selection, { kind: 'walk' | 'project' }>,
    private readonly options: TaskOptions,
    private readonly declarations: Declarations | undefined,
  ) {
    this.mayRepeat = mayRepeat(selection);
    this.walker = new Walker(selection.options, {
      onError: (error) => this.items.push(error),
      onIgnored: () => options.onIgnored?.(1),
    });
  }

  *of(parts: readonly (Frame | Target)[]): Generator<Task> {
    for (const part of parts) {
      if (!('steps' in part)) yield taskOf([part], true);
      else for (const stack = [part]; stack.length > 0;) yield this.next(stack);
    }
  }

  private next(stack: Frame[]): Task {
    let isUndeclared = true;
    // A directory counts as a file, so that a task also ends in a tree that has no matching name.
    for (let work = 0; stack.length > 0 && work < FILES_PER_TASK; work++) {
      const frame = defined(stack.at(-1));
      const isNew = frame.children === undefined;
      const group = this.walker.advance(stack);
      if (isNew) this.areSilent.set(frame, this.isSilent(frame));
      const isSilent = this.areSilent.get(frame) === true;
      const below = stack.at(-1);
      if (below && !below.children) this.areSilent.set(below, isSilent);
      if (group.length > 0) {
        this.add(group, frame);
        isUndeclared &&= isSilent;
      }
      work += group.length;
    }
    const listsEach = this.mayRepeat || this.options.needsEachFile(this.bare.splice(0));
    return taskOf(this.items.splice(0), listsEach, isUndeclared);
  }

  /** The walk has read the directory anyway, which spares each thread a look for the files that could be there. */
  private isSilent(frame: Frame): boolean {
    const { directory, children, behindLink, steps } = frame;
    const above = this.areSilent.get(frame);
    if (behindLink || above === false) return false;
    const listing = steps.every(({ names }) => names) ? undefined : children;
    if (above && !DECLARING_ENTRIES.some((name) => mayHold(listing, name))) return true;
    return this.declarations?.isSilentFrom(directory || ('.' as BytePath)) === true;
  }

  private add(group: readonly WalkEntry[], { directory, depth, behindLink }: Frame): void {
    const { directories } = this.options;
    // Of a file that may come twice, only the editor knows whether it has been reported already.
    const place = this.mayRepeat
      ? undefined
      : attempt(() => directories.at(directory || ('.' as BytePath), depth > 1 && !behindLink));
    const names: BytePath[] = [];
    for (const { path, name, type } of group) {
      const isRegular = type === 'file';
      const skip = isRegular && place ? directories.reasonIn(place, name) : undefined;
      const isBare = isRegular && (this.mayRepeat || (place && !skip));
      if (isBare) names.push(name);
      this.items.push(
        isBare ? path : { path, named: false, isRegular, isDirectory: type === 'directory', skip },
      );
    }
    if (place && names.length > 0) this.bare.push({ directory: place, names });
  }
}

/** `idle` says that a list keeps the run waiting. */
export async function* tasksOf(
  selection: Selection,
  options: TaskOptions,
  declarations: Declarations | undefined,
): AsyncGenerator<Task | 'idle'> {
  if (selection.kind === 'list') {
    const { isChecked } = selection.list;
    for await (const group of selection.list.groups()) {
      if (group === 'idle') yield group;
      else for (const lines of slicesOf(group)) yield { lines, isChecked };
    }
  } else if (selection.kind === 'targets') {
    for await (const group of selection.groups)
      for (const items of slicesOf(group)) yield taskOf(items, true);
  } else if (selection.kind === 'project') {
    yield* new WalkTasks(selection, options, declarations).of(selection.parts);
  } else if (selection.stacks.length === 1) {
    yield* new WalkTasks(selection, options, declarations).of(selection.stacks.flat());
  } else {
    // The walks from several directories may overlap, so they are merged.
    const errors: TaskItem[] = [];
    for (const targets of walkedTargets(selection, (error) => errors.push(error)))
      yield taskOf([...errors.splice(0), ...targets], true);
    yield taskOf(errors, true);
  }
}
