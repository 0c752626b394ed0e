// A run that edits files in place. The commands and the library all come here:
//
//   selection -> find -> plan -> check -> apply -> events
//
// `find` passes on the files that need something. If only contents change, no file depends on another,
// so each goes straight to the editor. New names do depend on each other, so they are all planned and
// checked first. A preview is the same run with an editor that writes nothing.
import { attempt, usageError } from '../base/errors.js';
import { nameOf } from '../base/paths.js';
import { Editor, type EditorOptions } from '../edit/editor.js';
import type { Outcome, Target } from '../edit/outcome.js';
import { ownFileKind } from '../edit/select/directories.js';
import type { SelectedFile } from '../edit/select/selector.js';
import type { Engine } from '../engine/engine.js';
import { selectsLines } from '../engine/options.js';
import { discard, pump } from '../stream/pump.js';
import { fileSource } from '../stream/source.js';
import type { RunEvents } from './events.js';
import { queryFor } from './find/file-search.js';
import { find } from './find/find.js';
import { warningAboutSubmodules } from './git-checks.js';
import { LeftoverSearch } from './leftovers.js';
import { Previewer } from './preview/previewer.js';
import { Renames } from './renames.js';
import type { Selection } from './selection.js';

export interface RunOptions extends Omit<EditorOptions, keyof RunEvents | 'examine'> {
  /** With `rename`: apply the rules to the whole path below the current directory. */
  readonly move?: boolean;
  /** False sends every file through the editor, which must give the same result. */
  readonly searchesAhead?: boolean;
}

export class Run {
  private readonly editor: Editor;
  private readonly leftovers: LeftoverSearch | undefined;
  private readonly previewer: Previewer | undefined;
  private readonly renames: Renames | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly options: RunOptions,
    private readonly events: RunEvents,
  ) {
    if (options.rename === 'only' && selectsLines(engine.options))
      throw usageError('--rename-only leaves the contents alone, so there are no lines to choose');
    this.previewer = events.onPreview && new Previewer(engine, events.onPreview);
    this.leftovers =
      engine.options.caseStyles && options.rename !== 'only'
        ? new LeftoverSearch(engine)
        : undefined;
    this.editor = new Editor(engine, {
      ...options,
      ...events,
      needsJournal: options.needsJournal || options.move,
      examine: this.leftovers && ((file): Promise<Partial<Outcome>> => this.examine(file)),
      reviewer: this.previewer ?? options.reviewer,
      onOutcome: (outcome) =>
        this.renames ? this.renames.hold(outcome) : events.onOutcome(outcome),
    });
    this.renames = options.rename ? new Renames(engine, this.editor, options, events) : undefined;
  }

  /** Whether a bare `restbak` can take the run back. */
  get isRecorded(): boolean {
    return this.editor.isRecorded;
  }

  /** What has been done so far, for a run that is interrupted. */
  get progress(): { changed: number; renamed: number } {
    return { changed: this.editor.changed, renamed: this.renames?.done ?? 0 };
  }

  async execute(selection: Selection): Promise<void> {
    const { editor, renames, previewer } = this;
    try {
      if (!renames) {
        await this.find(selection, (target) => this.edit(target));
        return await editor.flush();
      }
      const targets: Target[] = [];
      await this.find(selection, (target) => void targets.push(target));
      const moves = await renames.plan(targets);
      previewer?.expectRenames(moves);
      for (const target of renames.withContents(targets)) await this.edit(target);
      await editor.flush();
      await renames.apply(targets);
      previewer?.showOtherRenames();
    } finally {
      await editor.close();
    }
  }

  private async examine({ readAt }: SelectedFile): Promise<Partial<Outcome>> {
    const { leftovers } = this;
    if (leftovers) await pump(fileSource(readAt), leftovers, discard, this.editor.context.yielder);
    return { left: leftovers?.found.size ? [...leftovers.found.values()] : undefined };
  }

  private needsEachFile(): boolean {
    return this.renames !== undefined || (this.events.needsEachFile?.() ?? true);
  }

  private hasQuit(): boolean {
    return this.options.reviewer?.state === 'quit';
  }

  private find(
    selection: Selection,
    visit: (target: Target) => Promise<void> | void,
  ): Promise<void> {
    const { editor, events } = this;
    const { keepInode, rename, searchesAhead = true, binary, signal } = this.options;
    // Through a kept inode, an edit also changes the file's other names, which a search ahead cannot know.
    const query =
      searchesAhead && !keepInode && rename !== 'only'
        ? queryFor(this.leftovers?.widest ?? this.engine, {
            skipsBinary: !binary,
            onlyCounts: false,
          })
        : undefined;
    return find(selection, query, {
      visit,
      signal,
      onRead: (bytes, unlisted) => {
        events.onBytes?.(bytes);
        return this.passOver(unlisted);
      },
      needsEachFile: () => this.needsEachFile(),
      onError: events.onError,
      onIdle: () => editor.flush().then(events.onIdle),
      isExcused: (path) => ownFileKind(nameOf(path)) !== undefined || editor.selector.hasSeen(path),
      hasQuit: () => this.hasQuit(),
    }).catch(events.onBreak);
  }

  /** A file without a match is not opened again, and mostly there is no promise to wait for. */
  private edit(target: Target): Promise<void> | void {
    const { editor } = this;
    if (this.hasQuit()) return;
    const verdict =
      target.matches === 0 ? attempt(() => editor.selector.selectUnchanged(target)) : undefined;
    if (verdict === undefined) {
      const warning = warningAboutSubmodules(target.path, this.engine);
      if (warning) this.events.onWarning(warning);
      return editor.add(target);
    }
    if (verdict === 'seen') return;
    if (verdict !== 'new') return editor.add({ ...target, skip: verdict });
    return this.needsEachFile()
      ? editor.report({ path: target.path, status: 'unchanged', count: 0 })
      : this.passOver(1);
  }

  private passOver(files: number): Promise<void> | void {
    this.events.onUnchanged?.(files);
    return this.editor.passOver(files);
  }
}
