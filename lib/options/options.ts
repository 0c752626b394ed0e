// Questions about a set of matching options, answered from the table of options.
import { usageError } from '../base/errors.js';
import {
  LINE_CHOOSERS,
  OPTION_ENTRIES,
  type MatchOptions,
  type OptionEntry,
  type OptionName,
  type Shortcuts,
} from './option-table.js';

const isSet = (value: unknown): boolean => value !== undefined && value !== false;

function entriesSetIn(options: MatchOptions): [OptionName, OptionEntry][] {
  return OPTION_ENTRIES.filter(([name]) => isSet(options[name]));
}

/** Returns the options with those that they imply. Throws if a value, or their combination, is wrong. */
export function resolveOptions<Options extends MatchOptions>(given: Options): Options {
  let options = given;
  for (const [, { implies }] of entriesSetIn(given))
    if (implies) options = { ...options, [implies]: true };
  const entries = entriesSetIn(options);
  for (const [option, { conflicts = [] }] of entries) {
    const other = conflicts.find((name) => isSet(options[name]));
    if (other) throw usageError({ kind: 'conflicting-options', option, other });
  }
  // The table's own type has checked that each `check` takes the type of its option.
  for (const [name, { check }] of entries) check?.(options[name] as never, options);
  return options;
}

/** For a call that gives no rule itself. Throws if an option would then be ignored. */
export function refuseIfOwnRulesAreNeeded(options: MatchOptions): void {
  if (!addsRules(options)) return;
  for (const [name, { needsOwnRules = false }] of entriesSetIn(options))
    if (typeof needsOwnRules === 'function' ? needsOwnRules(options) : needsOwnRules)
      throw usageError({ kind: 'no-own-rules', option: name });
}

/** Whether every option that is set allows the shortcut. */
export function allows(options: MatchOptions, shortcut: keyof Shortcuts): boolean {
  return entriesSetIn(options).every(
    ([name, { shortcuts }]) =>
      (typeof shortcuts === 'function' ? shortcuts(options[name] as never) : shortcuts)[shortcut],
  );
}

export function addsRules(options: MatchOptions): boolean {
  return entriesSetIn(options).some(([, { addsRule }]) => addsRule);
}

/** The same options without those that add rules, for an engine that is not to change a whole content. */
export function withoutAddedRules<Options extends MatchOptions>(options: Options): Options {
  const added = entriesSetIn(options).filter(([, { addsRule }]) => addsRule);
  return { ...options, ...Object.fromEntries(added.map(([name]) => [name, undefined])) };
}

/** A copy without anything else that the object holds. It is plain data, which a thread can receive. */
export function onlyMatchOptions(options: MatchOptions): MatchOptions {
  return Object.fromEntries(entriesSetIn(options).map(([name]) => [name, options[name]]));
}

export function usesRegex({ regex, multiline }: MatchOptions): boolean {
  return Boolean(regex || multiline);
}

/** Placeholders count too: each name in capitals is expected to have a value. */
export function hasExpectations({ expect, expectEach, env }: MatchOptions): boolean {
  return (expect ?? expectEach ?? env) !== undefined;
}

/** The same options without their choice of lines. */
export function onAllLines<Options extends MatchOptions>(options: Options): Options {
  const allLines = Object.fromEntries(LINE_CHOOSERS.map((name) => [name, undefined]));
  return { ...options, ...allLines, nullData: options.nullData && options.regex };
}

export function selectsLines(options: MatchOptions): boolean {
  return LINE_CHOOSERS.some((name) => options[name] !== undefined);
}

/** Whether the options let a match be nothing but the search's own bytes, in any place. */
export function isExact(options: MatchOptions & { readonly wholeDottedNames?: boolean }): boolean {
  const { ignoreCase, preserveCase, word, caseStyles, anyEol, notIn, wholeDottedNames } = options;
  const looksAround = word || notIn || wholeDottedNames;
  return !(usesRegex(options) || ignoreCase || preserveCase || caseStyles || anyEol || looksAround);
}
