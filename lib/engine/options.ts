import { MulchError } from '../base/errors.js';

/** How rules match. Each option is the `mulch` flag of the same name. */
export interface MatchOptions {
  /** All rules in one pass: leftmost match, then longest (not for a regex), then first given. */
  readonly simultaneous?: boolean;
  readonly ignoreCase?: boolean;
  /** Only matches that are not next to a letter, mark, digit or `_`. */
  readonly word?: boolean;
  /** Ignore case, and give the replacement the case of the match. */
  readonly preserveCase?: boolean;
  /** At most this many matches for each rule in each input. */
  readonly maxCount?: number;
  /** Searches are JavaScript regular expressions, applied to each line. */
  readonly regex?: boolean;
  /** Searches are regular expressions, applied to the whole input. It implies `regex`. */
  readonly multiline?: boolean;
  /** With `regex`: records end in NUL instead of a line end. */
  readonly nullData?: boolean;
  /** The input's encoding; `bytes` also turns off the reading of a UTF-16 or UTF-32 BOM. */
  readonly encoding?: string;
}

export function usesRegex({ regex, multiline }: MatchOptions): boolean {
  return Boolean(regex || multiline);
}

export function checkOptions(options: MatchOptions): void {
  const refuse = (reason: string): never => {
    throw new MulchError('BAD_OPTION', reason);
  };
  const { maxCount = Infinity } = options;
  if (!(maxCount >= 0 && Math.floor(maxCount) === maxCount)) {
    refuse('the maximum count must be a whole number, 0 or more');
  }
  if (options.nullData && options.multiline)
    refuse('-U matches in the whole input, so it has no records for -z; give one of them');
  if (options.nullData && !options.regex) {
    refuse('-z only sets the records for --regex; for a NUL-delimited file list, use -0');
  }
}
