// The library's edit in place: it turns its arguments into a run, and the run's events into results.
import { callerFailed, rethrow, throwIfAborted, usageError, wrongType } from '../base/errors.js';
import { inWords } from '../base/findings.js';
import { toBytePath, type BytePath } from '../base/paths.js';
import { untilAborted } from '../base/scheduling.js';
import { isData } from '../base/utf8.js';
import type { EditOptions } from '../edit/edit-options.js';
import type { Outcome } from '../edit/outcome.js';
import type { Target } from '../edit/target.js';
import { EachMatch, type Answer, type Question } from '../edit/review/each-match.js';
import { Engine } from '../engine/engine.js';
import { hasExpectations } from '../options/options.js';
import { joined } from '../engine/regex/halves.js';
import { withEnvironment } from '../run/environment.js';
import { asChangedPlace, type ChangedPlace } from '../run/preview/check.js';
import { Run } from '../run/run.js';
import type { RunSettings } from '../run/settings.js';
import { selectionOf, walkOf, type Selection } from '../run/selection.js';
import { Diffs } from './diffs.js';
import { walkOfEntries, type FiletreeEntry } from './filetree.js';
import { checked } from './options.js';
import { ReplacerCalls } from './replacers/replacer-calls.js';
import { resultOf, textOfPath, type EditResult } from './results.js';
import { toRules, type Rules } from './rules.js';
import type { MulchOptions } from './streams.js';

/** A path is edited whatever it is. An entry, as `filetree` gives it, is treated as a file of a list. */
export type EditTarget =
  string | Uint8Array | Pick<FiletreeEntry, 'pathBytes'> | Pick<FiletreeEntry, 'path'>;

type EditTargets = EditTarget | Iterable<EditTarget> | AsyncIterable<EditTarget>;

/** One change that `confirmEach` is asked about. */
export interface ProposedChange {
  readonly path: string;
  /** Counted from 1. Missing if the change is to the name. */
  readonly line?: number;
  readonly text: string;
  readonly replacement: string;
  /** Up to 400 bytes on either side. */
  readonly before: string;
  readonly after: string;
}

export interface EditInPlaceOptions extends MulchOptions, EditOptions {
  /** Record the call, so that `undo` or `restbak` in the current directory can take it back. Default: true. */
  readonly journal?: boolean;
  /** Edit binary entries too, and binary files without a warning. */
  readonly binary?: boolean;
  /** Edit the targets of entries that are symlinks. */
  readonly follow?: boolean;
  /** Only find out what would change. */
  readonly dryRun?: boolean;
  /** Give each result its `diff`, with or without `dryRun`. */
  readonly diff?: boolean;
  /** Like `dryRun`, and give each result the `places` that would change. */
  readonly check?: boolean;
  /** Apply the rules to the last part of each path as well. */
  readonly rename?: boolean;
  /** Apply the rules to the whole path below the current directory. Backups then go to the store by default. */
  readonly move?: boolean;
  /** Apply the rules only to the name, or with `move` only to the path. */
  readonly renameOnly?: boolean;
  /** The most threads to use, with the main one. Default: the number of cores that the process may use. */
  readonly threads?: number;
  /** Decides on each change. `file` accepts the rest of the file, `skip` leaves it, `all` accepts all the rest, and `quit` no more. */
  readonly confirmEach?: (change: ProposedChange) => Decision | Promise<Decision>;
}

export type Decision = boolean | 'file' | 'skip' | 'all' | 'quit';

function targetOf(item: EditTarget): Target {
  if (isData(item)) return { path: toBytePath(item), named: true };
  const { pathBytes, path } = (item ?? {}) as { pathBytes?: unknown; path?: unknown };
  const exact = pathBytes ?? path;
  if (!isData(exact)) throw wrongType('a path, or an entry with one', item);
  return { path: toBytePath(exact), named: false };
}

function selectionFor(targets: EditTargets, signal: AbortSignal | undefined): Selection {
  const isOne =
    isData(targets) ||
    (typeof targets === 'object' &&
      targets !== null &&
      ('path' in targets || 'pathBytes' in targets) &&
      !(Symbol.asyncIterator in targets));
  if (isOne) return selectionOf([targetOf(targets)]);
  if (Array.isArray(targets)) return selectionOf(Array.from(targets, targetOf));
  // An iterator may make its files as it goes, so it is not asked for one before the last is taken.
  async function* oneByOne(
    items: Iterable<EditTarget> | AsyncIterable<EditTarget>,
  ): AsyncGenerator<Target[]> {
    for await (const item of untilAborted(items, signal)) yield [targetOf(item)];
  }
  return { kind: 'targets', groups: oneByOne(targets) };
}

function asking(
  confirmEach: NonNullable<EditInPlaceOptions['confirmEach']>,
): (question: Question) => Promise<Answer> {
  return async ({ path, line, match, replacement, before, after }) => {
    const texts = {
      text: joined(match.toString()),
      replacement: joined(replacement.toString()),
      before: before.toString(),
      after: after.toString(),
    };
    try {
      const decision = await confirmEach({ path: textOfPath(path), line, ...texts });
      if (typeof decision === 'boolean') return decision ? 'yes' : 'no';
      if (['file', 'skip', 'all', 'quit'].includes(decision)) return decision;
      throw wrongType(
        "it to return true, false, 'file', 'all' or 'quit', or else 'skip'",
        decision,
      );
    } catch (cause) {
      throw callerFailed('confirmEach', cause);
    }
  };
}

/**
 * Edits files as `mulch -i` does: atomically, synced and with backups. A file that fails does not
 * stop the others; look at each result. Bad rules or options, names that cannot be, a failure of
 * `targets` and an abort reject.
 */
export async function editInPlace(
  targets: EditTargets,
  rules: Rules,
  options?: EditInPlaceOptions | null,
): Promise<EditResult[]> {
  if (rules === undefined && typeof targets === 'object' && targets !== null && 'files' in targets)
    throw usageError('the call is editInPlace(filetree(files), { search, replacement }, options)');
  return editChecked(targets, rules, checked('editInPlace', options));
}

/** With options that have been checked. */
export async function editChecked(
  targets: EditTargets,
  given: Rules,
  options: EditInPlaceOptions & Pick<RunSettings, 'prefersBeside'>,
): Promise<EditResult[]> {
  const { confirmEach, check } = options;
  const walk = walkOfEntries(targets);
  const signals = [options.signal, walk?.options.signal].filter((each) => each !== undefined);
  const signal = signals.length > 1 ? AbortSignal.any(signals) : signals[0];
  throwIfAborted(signal);
  const dryRun = check || options.dryRun;
  if (confirmEach && dryRun)
    throw usageError(
      `${check ? 'check' : 'dryRun'} writes nothing, so confirmEach has nothing to ask`,
    );
  const calls = new ReplacerCalls(confirmEach !== undefined || hasExpectations(options));
  const rules = toRules(given, options).map(({ replace, ...rule }) =>
    replace ? { ...rule, replace: calls.wrap(replace) } : rule,
  );
  const engine = new Engine(rules, { ...withEnvironment(options), wholeDottedNames: options.move });
  const results: EditResult[] = [];
  const runWarnings: string[] = [];
  const places = new Map<BytePath, ChangedPlace[]>();
  const diffs = options.diff ? new Diffs() : undefined;
  const resultFor = (outcome: Outcome): EditResult => {
    const { diff, warnings = [] } = diffs?.take(outcome.path) ?? {};
    return {
      ...resultOf(outcome, runWarnings.splice(0).concat(warnings)),
      ...(diffs && { diff: outcome.status === 'failed' ? '' : diff }),
      ...(check && { places: places.get(outcome.path) ?? [] }),
    };
  };
  const selection = walk
    ? walkOf([walk.filespecs].flat().map(toBytePath), walk.options)
    : selectionFor(targets, signal);
  const run = new Run(
    engine,
    {
      ...options,
      signal,
      dryRun,
      reviewer: confirmEach && new EachMatch(engine, asking(confirmEach), signal),
      rename: options.renameOnly ? 'only' : options.rename || options.move,
      reportsDirectories: true,
      reportsSideEffects: Boolean(walk ?? (options.move || engine.options.caseStyles)),
      command: options.journal === false ? undefined : 'editInPlace()',
    },
    {
      onTurn: (path, isName) => calls.begin(path, isName),
      onOutcome(outcome): void {
        calls.forget(outcome.path);
        results.push(resultFor(outcome));
      },
      onPreview: diffs?.add.bind(diffs),
      onChange: check
        ? (path, change): void => {
            if (!places.get(path)?.push(asChangedPlace(change)))
              places.set(path, [asChangedPlace(change)]);
          }
        : undefined,
      onWarning: (message) => runWarnings.push(inWords(message)),
      onError: walk?.options.onError ?? rethrow,
      onBreak: rethrow,
    },
  );
  const unmet = await run.execute(selection);
  if (unmet) throw unmet.error();
  return results;
}
