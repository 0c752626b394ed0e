import { defined } from '../../../base/assert.js';
import { usageError } from '../../../base/errors.js';

export interface ReplallOperands {
  readonly filespecs: string[];
  readonly target: string;
  readonly replacement: string;
}

const FORM = "replall FILESPEC... SEP TARGET SEP REPLACEMENT, as in: replall '*.html' / old / new";

function isSeparator(operand: string): boolean {
  return /^[^\p{L}\p{N}]$/u.test(operand);
}

/** Reads `FILESPEC... SEP TARGET SEP REPLACEMENT`, whether or not the shell has expanded the filespec. */
export function splitOperands(operands: readonly string[]): ReplallOperands {
  const first = operands.findIndex((operand, index) => index > 0 && isSeparator(operand));
  if (first < 0)
    throw usageError(
      `no separator, such as / or $, stands alone after the filespec; the form is ${FORM}`,
    );
  const separator = defined(operands[first]);
  const filespecs = operands.slice(0, first);
  const words = operands.slice(first + 1);
  const second = words.indexOf(separator);
  if (second >= 0) {
    return {
      filespecs,
      target: words.slice(0, second).join(' '),
      replacement: words.slice(second + 1).join(' '),
    };
  }
  const [target = '', replacement, ...more] = words.join(' ').split(separator);
  if (replacement === undefined)
    throw usageError(`the second ${separator} is missing; the form is ${FORM}`);
  if (more.length > 0) {
    throw usageError(
      `more than one ${separator} could divide the strings; let the right one stand alone, between blanks`,
    );
  }
  return { filespecs, target, replacement };
}
