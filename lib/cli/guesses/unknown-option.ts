// The error for a flag that a command does not have, with the one that was probably meant.
import { defined } from '../../base/assert.js';
import { usageError } from '../../base/errors.js';
import { optionsOf, type CommandTable, type Option } from '../flags/table.js';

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

/** The candidate that `typed` most likely stands for, if any is near. */
function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const word = typed.toLowerCase().slice(0, 40);
  const distanceTo = (candidate: string): number => {
    if (candidate.startsWith(word)) return 0;
    return word.length > 3 &&
      (candidate.includes(word) || (candidate.length > 4 && word.includes(candidate)))
      ? 1.5
      : editDistance(word, candidate);
  };
  const best = candidates.reduce((a, b) => (distanceTo(b) < distanceTo(a) ? b : a));
  return distanceTo(best) <= Math.max(1.5, word.length / 3) ? best : undefined;
}

/** How other tools spell a job, a flag that shows that a command does that job, and what to say. The first that fits counts. */
const HABITS: readonly (readonly [spelling: RegExp, ownFlag: string, advice: string])[] = [
  [/^-i[.~]/, 'in-place', '-i takes no suffix; it keeps each old file as FILE.bak by itself'],
  [/^-(-recursive|[rR])$/, 'subdirectories', 'for subdirectories, use -S'],
  [
    /^-(-recursive|-subdirectories|[rRS])$/,
    'files-from',
    "for a whole tree, use: filetree -S '*.txt' | COMMAND ..., or replall -S",
  ],
  [
    /^-(-exclude|-exclude-dir|-gitignore|-include|-glob|-max-depth|X)$/,
    'files-from',
    'filetree chooses the files: filetree -S --gitignore -X GLOB FILESPEC | COMMAND ...',
  ],
  [
    /^--(interactive|prompt|ask)$/,
    'confirm',
    '--confirm asks for each file, and --confirm-each for each match',
  ],
  [/^-(-preview|-diff|-dry|-check|-simulate|-noop|p)$/, 'dry-run', 'for a preview, use -n'],
  [/^--(undo|revert|restore|rollback)$/, 'backup', 'the command restbak undoes a run'],
  [/^--undo$/, 'clean', 'restbak undoes the newest run without any flag'],
  [
    /^-(-in-place|-write|i)$/,
    'ignore-name-case',
    'replall always edits in place; to ignore case, use -I',
  ],
  [/^--(write|inplace|overwrite)$/, 'in-place', 'to edit in place, use -i'],
  [/^-(-expression|e)$/, 'change', 'give OLD and NEW as operands, or each rule as -C /OLD/NEW/'],
  [
    /^--(regexp-extended|extended-regexp|regexp|perl-regexp)$/,
    'regex',
    'for a regular expression, use -E',
  ],
  [/^--(fixed-strings|string-mode|literal)$/, 'regex', 'OLD is a plain string unless -E is given'],
  [/^-(-global|g)$/, 'regex', 'every match is replaced unless -m is given'],
  [/^--(word-regexp|whole-words?)$/, 'word', 'for whole words, use -w'],
  [/^--(files-with-matches)$/, 'list', 'to print the paths, use -l'],
  [
    /^--(include|glob|name)$/,
    'subdirectories',
    "give the pattern as a FILESPEC, in quotes: '*.js'",
  ],
  [
    /^--(hidden|no-ignore)$/,
    'gitignore',
    'hidden and ignored files are selected unless --gitignore or -X is given',
  ],
];

function guessFor(typed: string, options: readonly [string, Option][]): string | undefined {
  if (typed.length > 1) {
    const name = nearest(
      typed,
      options.map(([name]) => name),
    );
    return name && `--${name}`;
  }
  const [, otherCase] =
    options.find(([, { short }]) => short?.toLowerCase() === typed.toLowerCase()) ?? [];
  return otherCase && `-${otherCase.short}`;
}

/** `word` is the whole argument, of which `flag` may be one letter. */
export function unknownOption(table: CommandTable, flag: string, word: string): Error {
  const options = optionsOf(table);
  const [, , habit] =
    HABITS.find(
      ([spelling, own]) =>
        (spelling.test(flag) || spelling.test(word)) && options.some(([name]) => name === own),
    ) ?? [];
  if (habit) return usageError(`unknown option ${flag}; ${habit.replace('COMMAND', table.name)}`);
  if (/^-\P{L}$/u.test(flag))
    return usageError(`unknown option ${flag}; if ${word} is an operand, put -- before it`);
  const guess =
    guessFor(word.replace(/^-+|=.*/gs, ''), options) ?? guessFor(flag.replace(/^-+/, ''), options);
  return usageError(
    `unknown option ${flag}; ${guess ? `did you mean ${guess}?` : `see ${table.name} --help.`} An operand that starts with a dash goes after --`,
  );
}
