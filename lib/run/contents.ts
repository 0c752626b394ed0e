// The part of a run that concerns what its files hold. It says what the run wants to know of each, has the
// examiner find that out, and turns the answer into a preview and an outcome.
import { MulchError } from '../base/errors.js';
import type { BytePath } from '../base/paths.js';
import { YIELD_EVERY_MS, Yielder } from '../base/scheduling.js';
import type { DraftSink } from '../edit/draft/draft.js';
import type { Applied } from '../edit/editor.js';
import type { Outcome } from '../edit/outcome.js';
import type { SelectedFile } from '../edit/select/selector.js';
import type { Target } from '../edit/target.js';
import type { Engine } from '../engine/engine.js';
import { hasExpectations } from '../options/options.js';
import { isReproducible, specOf } from './engine-spec.js';
import type { RunEvents } from './events.js';
import { outcomeOf, type Examination, type Wants } from './examine/examination.js';
import type { Scanned } from './examine/examine-target.js';
import { Examiner, type Hooks } from './examine/examiner.js';
import { inputOfFile } from './examine/input.js';
import { Precheck } from './expect/precheck.js';
import { LeftoverSearch } from './advice/leftovers.js';
import { CheckSink } from './preview/check.js';
import { RunDiffs } from './preview/run-diffs.js';
import type { ScanQuery } from './scan/scanner.js';
import type { RunSettings } from './settings.js';
import { hasPlainRules } from './advice/side-effects.js';
import { parallelPump } from './threads/parallel-pump.js';
import type { Threads } from './threads/threads.js';

/** The editor takes any other error for a failure of the file that it is at. */
export class EventFailed extends MulchError {
  constructor(cause: unknown) {
    super('ABORTED', 'aborted', { cause });
  }
}

/** Calls an event from within the editor. If it throws, as when stdout has closed, the whole run ends. */
function endingRun(tell: () => void): void {
  try {
    tell();
  } catch (cause) {
    throw new EventFailed(cause);
  }
}

export class Contents {
  readonly yielder: Yielder;
  readonly diffs: RunDiffs | undefined;
  readonly precheck: Precheck | undefined;
  /** Undefined if every file is to come to the main thread. */
  readonly scanQuery: ScanQuery | undefined;
  private readonly examiner: Examiner;
  private readonly wants: Wants;
  private readonly hooks: Hooks;
  /** The file that the editor is at. */
  private path = '' as BytePath;

  constructor(
    engine: Engine,
    private readonly settings: RunSettings,
    private readonly events: RunEvents,
    threads: Threads,
  ) {
    const { dryRun, keepInode, binary, reviewer, rename, scans = true } = settings;
    const { onChange, onPreview, onBytes } = events;
    const yielder = (this.yielder = new Yielder(settings.signal, YIELD_EVERY_MS));
    const pump = parallelPump(engine, threads);
    this.examiner = new Examiner([engine], { binary });
    this.diffs = onPreview && new RunDiffs();
    this.precheck = hasExpectations(engine.options)
      ? new Precheck(engine, this.examiner, settings, { yielder, pump })
      : undefined;
    this.wants = {
      compares: true,
      diff: onPreview !== undefined,
      sideEffects: settings.reportsSideEffects && hasPlainRules(engine),
      leftoversIn: Infinity,
      keepInode,
    };
    const check =
      onChange && new CheckSink((change) => endingRun(() => onChange(this.path, change)));
    const onChunk = onBytes && (({ length }: Buffer): void => onBytes(length));
    this.hooks = { yielder, pump, sinks: check && [check], onChunk };

    const wider = LeftoverSearch.for(engine)?.wider ?? [];
    const previews = dryRun && !reviewer && !onChange ? this.wants : undefined;
    const counts = wider.length === 0 ? 'counts' : undefined;
    const wants = !isReproducible(engine) ? undefined : this.precheck ? counts : previews;
    // Through a kept inode, an edit also changes the file's other names, which a scan cannot know.
    if (scans && !keepInode && rename !== 'only')
      this.scanQuery = { subject: [engine, ...wider].map(specOf), taking: { binary }, wants };
  }

  rememberDeclarations(targets: readonly Scanned[]): void {
    for (const { path, examined } of targets) if (!examined) this.examiner.reader.remember(path);
  }

  /** For the editor. `draft` gets the new content, and is missing in a dry run. */
  async apply(file: SelectedFile, target: Target, draft: DraftSink | undefined): Promise<Applied> {
    const { examiner, wants, hooks, precheck, yielder } = this;
    const { reviewer } = this.settings;
    const path = (this.path = target.path);
    this.events.onTurn?.(path);
    const examine = async (own: Hooks): Promise<Examination> =>
      examiner.examine(inputOfFile(file, target), wants, own);
    const isAsked = reviewer !== undefined && reviewer.state !== 'all';
    let found = await examine(isAsked ? { yielder } : { ...hooks, draft });
    if (!found.skip) precheck?.confirm(path, found);
    const answer = isAsked && found.differs ? await reviewer.reviewFile(file, path) : undefined;
    if (answer === false)
      return { outcome: outcomeOf(path, { skip: 'declined', count: 0, left: found.left }) };
    const inspector = answer === true ? undefined : answer;
    if (answer) found = await examine({ ...hooks, draft, inspector });
    return { outcome: this.conclude(target, file.path, found), isPartial: inspector !== undefined };
  }

  /** Shows the preview of a file that changes, and gives its outcome. */
  conclude({ path }: Target, realPath: BytePath, found: Examination): Outcome {
    const preview = found.diff && this.diffs?.previewOf(realPath, found.diff);
    if (preview) endingRun(() => this.events.onPreview?.(path, preview, path));
    return outcomeOf(path, found);
  }
}
