// Puts any finding into the words of one caller.
import type { Finding, Wording } from '../base/findings.js';
import { ABOUT_EDITS } from './edits.js';
import { ABOUT_INPUTS } from './inputs.js';
import { ABOUT_OPTIONS } from './options.js';
import { ABOUT_RULES } from './rules.js';
import type { Terms } from './terms.js';
import { ABOUT_UNDO } from './undo.js';

const SENTENCES: Record<Finding['kind'], (facts: never, terms: Terms) => string> = {
  ...ABOUT_OPTIONS,
  ...ABOUT_RULES,
  ...ABOUT_INPUTS,
  ...ABOUT_EDITS,
  ...ABOUT_UNDO,
};

export function wordingIn(terms: Terms): Wording {
  // The type of each table has checked that a sentence takes the facts of its kind.
  return (finding) => SENTENCES[finding.kind](finding as never, terms);
}
