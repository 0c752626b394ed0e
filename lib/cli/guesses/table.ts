// Every guess at what a user meant, under the moment at which it is made. A call that may mean two things, of
// which the wrong one does harm, is refused. A guess may also word the error for a call that is wrong anyway.
import { usageError } from '../../base/errors.js';
import { CommandLine } from '../command-line.js';
import { MORE, type CommandIo } from '../output/command-io.js';
import type { Advice, Guess } from './guess.js';
import * as lineRange from './line-range.js';
import * as noMatch from './no-match.js';
import * as operands from './operands.js';
import * as options from './options.js';
import * as patterns from './patterns.js';
import * as pipe from './pipe.js';
import * as rules from './rules.js';
import * as unknown from './unknown-option.js';
import * as shells from './windows-shells.js';

/** The guesses for one moment. Each moment has a list of its own, so that a command bundles only those that it uses. */
type Guesses<Facts> = readonly Guess<Facts>[];

export const AT_UNKNOWN_OPTION: Guesses<unknown.UnknownOption> = [
  unknown.flagOfOtherTool,
  unknown.operandWithDash,
  unknown.misspelledFlag,
];

/** `mulch OLD`, with nothing after it. */
export const AT_MISSING_NEW: Guesses<string> = [
  operands.sedCommandAlone,
  options.grepOnlyMatching,
  operands.countOrRule,
];

/** The value of `--lines` is read. A guess applies only to one that is refused. */
export const AT_LINE_RANGE: Guesses<string> = [lineRange.rangeOfOtherTool, lineRange.lineFromEnd];

/** The call is parsed, and its work is about to start. */
export const AT_START: Guesses<operands.Operands> = [
  operands.fileTakenAsNew,
  operands.missingReplacement,
  patterns.numberAsPattern,
  patterns.headingAsClass,
  options.grepOnlyMatching,
  options.stringsAsFiles,
  options.globWithoutFiles,
  operands.strayWordInReplacement,
  operands.expandedPattern,
  operands.quotedPatternAsFile,
  shells.singleQuotesInCmd,
  shells.convertedString,
  options.outputInDryRun,
  operands.nameInOtherForm,
  rules.delimiterInCount,
];

/** The control file of this name is about to be read. */
export const AT_CONTROL_FILE: Guesses<string> = [shells.convertedSwitch];

/** Rules with delimiters have been read, from the call or from a control file. */
export const AT_RULES: Guesses<readonly rules.RuleText[]> = [
  rules.escapeInText,
  rules.tableAsControlFile,
  rules.listAsControlFile,
];

/** The first bytes of a pipe have come, and are no listing. */
export const AT_PIPE: Guesses<Buffer> = [pipe.nulEndedPaths, pipe.checkOfBarePaths];

/** The same, where a person sees the output, so that a hint is worth giving. */
export const AT_WATCHED_PIPE: Guesses<Buffer> = [pipe.barePaths];

/** The work is done, and nothing has matched. */
export const AT_NO_MATCH: Guesses<noMatch.FailedSearch> = [noMatch.otherReading];

/** The guesses that need only the call. Each suggests a call with fewer slips, so repeating them ends. */
const CORRECTIONS: readonly Guess<operands.Operands>[] = [
  rules.escapeInCall,
  patterns.numberAsPattern,
  patterns.headingAsClass,
  options.globWithoutFiles,
  options.outputInDryRun,
  shells.convertedString,
];

/** A suggested call must not have the other slips of the call that it was made from. */
function withAllCorrections(call: CommandLine): CommandLine {
  for (const guess of CORRECTIONS) {
    const { suggests: [likeliest] = [], onlyWarns } = guess({}, call) ?? {};
    if (likeliest instanceof CommandLine && !onlyWarns) return withAllCorrections(likeliest);
  }
  return call;
}

function worded({ says, suggests = [] }: Advice): string {
  const calls = suggests.flatMap((call) =>
    call instanceof CommandLine ? withAllCorrections(call).toString() : (call ?? []),
  );
  return [says, ...calls].join(MORE);
}

/** The advice of the first guess that applies. */
export function firstGuess<Facts>(
  guesses: Guesses<Facts>,
  facts: NoInfer<Facts>,
  call: CommandLine,
): string | undefined {
  for (const guess of guesses) {
    const advice = guess(facts, call);
    if (advice) return worded(advice);
  }
  return undefined;
}

/** Throws for the first guess that applies and does not only warn. */
export function refuseMistakes<Facts>(
  guesses: Guesses<Facts>,
  facts: NoInfer<Facts>,
  io: CommandIo,
): void {
  for (const guess of guesses) {
    const advice = guess(facts, io.call);
    if (advice?.onlyWarns) io.warn(worded(advice));
    else if (advice) throw usageError(worded(advice));
  }
}
