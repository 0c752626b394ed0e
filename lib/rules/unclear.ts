// The error for a rule that can be read in several ways, of which the wrong one would do harm.
import { MulchError } from '../base/errors.js';
import type { Message, Rewrite } from '../base/findings.js';

/** The commands turn each rewrite into a whole call. */
export class UnclearRule extends MulchError {
  constructor(
    cause: Message,
    readonly side: 'search' | 'replacement',
    readonly typed: string,
    readonly rewrites: readonly Rewrite[],
  ) {
    super('BAD_RULE', { kind: 'unclear-rule', cause, rewrites });
  }
}
