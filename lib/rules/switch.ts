// Reads the switches of `rxmulch`.
import { readRule } from './parse.js';
import { swapSides, type Rule } from './rule.js';
import { visibleRules } from './visible.js';

/** What an RxMulch switch such as `/C.a.b.`, `/F.a` or `/-L2H` asks for. */
export interface Switch {
  readonly rules: Rule[];
  readonly counts: boolean;
  /** False for a `/F` rule that has no replacement. As in RxMulch, its last delimiter may be missing. */
  readonly canChange: boolean;
}

const WITH_RULE = /^\/(-?)([cf])(.+)$/is;
const WITH_SETS = /^\/(-?)(l[1-5]?(?:h[12]?)?|h[12]?(?:l[1-5]?)?)$/i;

function levelOf(letter: string, sets: string): number | undefined {
  const found = new RegExp(`${letter}(\\d?)`, 'i').exec(sets);
  return found ? Number(found[1] || 1) : undefined;
}

/** Reads a switch; text that has no switch's form gives undefined. */
export function parseSwitch(text: string, forgive: (warning: string) => void): Switch | undefined {
  const [, minus, sets] = WITH_SETS.exec(text) ?? [];
  if (sets !== undefined) {
    const rules = visibleRules(levelOf('l', sets), levelOf('h', sets));
    return { rules: minus ? rules.map(swapSides) : rules, counts: false, canChange: true };
  }
  const [, reverse, letter, ruleText] = WITH_RULE.exec(text) ?? [];
  if (ruleText === undefined) return undefined;
  const counts = letter?.toLowerCase() === 'f';
  const { rule, delimiters } = readRule(ruleText, {
    forgive,
    counting: counts,
    reverse: !!reverse,
  });
  return {
    rules: rule ? [rule] : [],
    counts,
    canChange: delimiters === 3 || Boolean(rule?.replacement.length),
  };
}
