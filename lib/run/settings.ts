// What a caller says about a run, apart from its rules and its files.
import { usageError } from '../base/errors.js';
import { worded } from '../base/vocabulary.js';
import type { EditorOptions } from '../edit/editor.js';
import { addsRules, hasExpectations, selectsLines } from '../engine/options.js';
import type { EngineSpec } from './engine-spec.js';

export interface RunSettings extends Omit<
  EditorOptions,
  'apply' | 'yielder' | 'onWarning' | 'onOutcome'
> {
  /** Take binary files too. */
  readonly binary?: boolean;
  readonly signal?: AbortSignal;
  /** With `rename`: apply the rules to the whole path below the current directory. */
  readonly move?: boolean;
  /** Give each outcome the longer words that plain rules have hit, and the new names that were there already. */
  readonly reportsSideEffects?: boolean;
  /** The most threads to use, with the main one. */
  readonly threads?: number;
  /** False has every file examined on the main thread, which must give the same result. */
  readonly scans?: boolean;
}

/** Throws if the settings do not go with the matching options. */
export function checkSettings({ rename }: RunSettings, { rules, options }: EngineSpec): void {
  if (rename === true && options.env !== undefined)
    throw usageError(
      worded`--env fills placeholders only in contents, so it cannot be combined with --rename or --move`,
    );
  if (rename === true && rules.length === 0 && addsRules(options))
    throw usageError(
      worded`options such as --eol change only contents, so there is no rule for --rename or --move to apply to names`,
    );
  if (rename !== 'only') return;
  if (selectsLines(options))
    throw usageError(
      worded`--rename-only leaves the contents alone, so there are no lines to choose`,
    );
  if (addsRules(options))
    throw usageError(
      worded`--rename-only leaves the contents alone, and options such as --env and --eol change only contents`,
    );
  if (hasExpectations(options))
    throw usageError(
      worded`--rename-only leaves the contents alone, and only their matches count for --expect`,
    );
}
