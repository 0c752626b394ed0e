// What a caller says about a run, apart from its rules and its files.
import { usageError } from '../base/errors.js';
import type { EditorOptions } from '../edit/editor.js';
import { addsRules, hasExpectations, selectsLines } from '../options/options.js';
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
  // Placeholders are filled in names too.
  const others = { ...options, env: undefined };
  if (rename === true && rules.length === 0 && options.env === undefined && addsRules(options))
    throw usageError({ kind: 'no-rule-for-names' });
  if (rename !== 'only') return;
  if (selectsLines(options)) throw usageError({ kind: 'about-contents-only', what: 'lines' });
  if (addsRules(others)) throw usageError({ kind: 'about-contents-only', what: 'added-rules' });
  if (hasExpectations(others))
    throw usageError({ kind: 'about-contents-only', what: 'expectations' });
}
