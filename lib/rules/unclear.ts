// The error for a rule that can be read in several ways, of which the wrong one would do harm.
import { MulchError } from '../base/errors.js';
import { byCaller, worded } from '../base/vocabulary.js';
import { shellQuote } from '../base/wording.js';

/** One thing that may have been meant, and how to say it. */
export interface Rewrite {
  /** It follows the word "for". */
  readonly meaning: string;
  /** What to write in place of the unclear text. */
  readonly text?: string;
  /** The switch to add. */
  readonly option?: 'verbatim' | 'multiline';
}

function described({ meaning, text, option }: Rewrite): string {
  const ways = [
    text !== undefined && `write ${byCaller(shellQuote(text), JSON.stringify(text))}`,
    option && (option === 'verbatim' ? worded`add --verbatim` : worded`add -U`),
  ];
  return `for ${meaning}, ${ways.filter(Boolean).join(' and ')}`;
}

/** The commands turn each rewrite into a whole call. */
export class UnclearRule extends MulchError {
  constructor(
    cause: string,
    readonly side: 'search' | 'replacement',
    readonly typed: string,
    readonly rewrites: readonly Rewrite[],
  ) {
    super('BAD_RULE', [cause, ...rewrites.map(described)].join('; '));
  }
}
