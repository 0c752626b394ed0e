// What runs from any directory have done to a file after a given edit. An edit can be taken back
// only from the top of that stack, or undoing the later one would destroy what came back.
import { attempt, MulchError } from '../../base/errors.js';
import { directoryOf, nameOf, native, pathText, type BytePath } from '../../base/paths.js';
import { shellQuote } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { identityOf } from '../../disk/identity.js';
import type { Place, RecordedEdit, RecordedRename, Run } from '../journal/run.js';
import { allRuns } from '../journal/runs.js';

export interface LaterStep {
  readonly run: Run;
  readonly at: number;
  /** The hash of what an edit wrote; a rename has none. */
  readonly new?: string;
  readonly isRename?: boolean;
  /** Its run was stopped, and only the file can show whether it took place. */
  readonly isInDoubt?: boolean;
  /** The name of a backup beside the file. */
  readonly backupName?: BytePath;
}

// Some file systems round a file's time down to two seconds.
const CLOCK_SLACK_MS = 2000;

/** The identities that a directory has had: when a run worked in it, and now. */
class DirectoryKeys {
  private readonly present = new Map<BytePath, string | undefined>();

  recorded(place: Place): string | undefined {
    return place.identity?.id ?? this.now(place.path);
  }

  now(path: BytePath): string | undefined {
    if (!this.present.has(path))
      this.present.set(
        path,
        attempt(() => identityOf(path).id),
      );
    return this.present.get(path);
  }
}

export class LaterRuns {
  private readonly byFile = new Map<string, LaterStep[]>();
  private readonly keys = new DirectoryKeys();

  /** `undone` holds the journals of runs that a dry run has already pretended to undo. A run's own renames come after its edits. */
  constructor(run: Run, undone: ReadonlySet<BytePath>, withOwnRenames: boolean) {
    const since = Date.parse(run.header?.started ?? '');
    for (const record of attempt(allRuns) ?? []) {
      const { path } = record.file;
      if (path === run.file.path || undone.has(path)) continue;
      // A journal that cannot be read stands in nobody's way.
      attempt(() => {
        if (disk.stat(native(path)).mtimeMs + CLOCK_SLACK_MS >= since)
          this.index(record.read(), since);
      }, 'JOURNAL');
    }
    if (withOwnRenames) this.indexRenames(run, () => Infinity);
  }

  /** The steps that came after `step` and concern the file at `path`, newest first. */
  after({ place, at }: Pick<RecordedEdit, 'place' | 'at'>, path: BytePath): LaterStep[] {
    if (this.byFile.size === 0) return [];
    const directories = new Set([this.keys.recorded(place), this.keys.now(directoryOf(path))]);
    return [...directories]
      .flatMap((directory) => this.byFile.get(`${directory}/${nameOf(path)}`) ?? [])
      .filter((later) => later.at > at)
      .sort((a, b) => b.at - a.at);
  }

  private indexRenames(run: Run, timeOf: (rename: RecordedRename) => number): void {
    for (const rename of run.renames())
      for (const path of [rename.path, rename.to])
        this.add(rename.place, path, { run, at: timeOf(rename), isRename: true });
  }

  private index(run: Run, since: number): void {
    this.indexRenames(run, ({ at }) => at);
    for (const { place, path, at, stored, backup, settled, new: written } of run.edits())
      if (at >= since)
        this.add(place, path, {
          run,
          at,
          new: written,
          isInDoubt: !settled,
          backupName: stored ? undefined : nameOf(backup),
        });
  }

  private add(place: Place, path: BytePath, step: LaterStep): void {
    const directory = this.keys.recorded(place);
    const key = `${directory}/${nameOf(path)}`;
    if (directory !== undefined && !this.byFile.get(key)?.push(step)) this.byFile.set(key, [step]);
  }
}

/** The error for a step of `run` that a later one stands on. */
export function blockedBy({ run: later }: LaterStep, run: Run | undefined): MulchError {
  if (later === run)
    return new MulchError(
      'CHANGED',
      `run ${later.id} has also renamed it, so it is left until restbak has given it its name back`,
    );
  const isElsewhere =
    later.header?.directory !== run?.header?.directory && later.directory !== run?.directory;
  const where =
    isElsewhere && later.directory ? ` -C ${shellQuote(pathText(later.directory))}` : '';
  return new MulchError(
    'CHANGED',
    `changed since by run ${later.id}, so it is left; first undo that: restbak${where} --run ${later.id}`,
  );
}
