// The error for a flag that a command does not have, with the one that was probably meant.
import { defined } from '../../base/assert.js';
import { usageError } from '../../base/errors.js';
import { optionsOf, type CommandTable } from './table.js';

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const substituted = defined(row[j]) + Number(a[i] !== b[j]);
      next.push(Math.min(defined(row[j + 1]) + 1, defined(next[j]) + 1, substituted));
    }
    row = next;
  }
  return defined(row.at(-1));
}

/** The candidate that `typed` most likely stands for. */
function nearest(typed: string, candidates: readonly string[]): string {
  const word = typed.toLowerCase().slice(0, 40);
  const distanceTo = (candidate: string): number =>
    candidate.startsWith(word) ? 0 : candidate.includes(word) ? 1.5 : editDistance(word, candidate);
  return candidates.reduce((best, candidate) =>
    distanceTo(candidate) < distanceTo(best) ? candidate : best,
  );
}

export function unknownOption(table: CommandTable, flag: string, word: string): Error {
  const habit = table.habits?.find(({ start }) => word.startsWith(start));
  if (habit) return usageError(habit.reason);
  const options = optionsOf(table);
  const otherCase = options.find(
    ([, { short }]) => `-${short}`.toLowerCase() === flag.toLowerCase(),
  );
  const typed = word.replace(/^-+|=.*/gs, '');
  const guess =
    typed.length === 1 && otherCase
      ? `-${otherCase[1].short}`
      : `--${nearest(
          typed,
          options.map(([name]) => name),
        )}`;
  const recursion =
    'subdirectories' in Object.fromEntries(options)
      ? 'for subdirectories, use -S'
      : table.recursion;
  const advice =
    (/^-([rR]|-recursive)$/.test(flag) ? recursion : undefined) ??
    (/^-\P{L}$/u.test(flag)
      ? `if ${word} is an operand, put -- before it`
      : `did you mean ${guess}? An operand that starts with a dash goes after --`);
  return usageError(`unknown option ${flag}; ${advice}`);
}
