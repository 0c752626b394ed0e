// Guesses at what was meant by a flag that the command does not have.
import { defined } from '../../base/assert.js';
import type { Guess } from './guess.js';

export interface UnknownOption {
  readonly flag: string;
  /** The whole argument, of which `flag` may be one letter. */
  readonly word: string;
  /** The flags that the command does have. */
  readonly flags: readonly { readonly name: string; readonly short?: string }[];
}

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
const OTHER_TOOLS: readonly (readonly [spelling: RegExp, ownFlag: string, advice: string])[] = [
  [
    /^-i[.~]/,
    'in-place',
    '-i takes no suffix; it already keeps each old file, and --backup beside names that FILE.bak',
  ],
  [/^-(-recursive|[rR])$/, 'subdirectories', 'for subdirectories, use -S'],
  [
    /^-(-subdirectories|[RS])$/,
    'recursive',
    "for a whole tree, use -r, or: filetree -S '*.txt' | mulch ...",
  ],
  [
    /^--(exclude-dir|include|name)$/,
    'recursive',
    'with -r, -g GLOB keeps files and -X GLOB leaves them out',
  ],
  [/^--(gitignore|hidden)$/, 'recursive', '-r includes dot files, and leaves out what git ignores'],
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

export const flagOfOtherTool: Guess<UnknownOption> = ({ flag, word, flags }, { command }) => {
  const [, , advice] =
    OTHER_TOOLS.find(
      ([spelling, own]) =>
        (spelling.test(flag) || spelling.test(word)) && flags.some(({ name }) => name === own),
    ) ?? [];
  return advice === undefined ? undefined : { says: advice.replace('COMMAND', command) };
};

export const operandWithDash: Guess<UnknownOption> = ({ flag, word }) =>
  /^-\P{L}$/u.test(flag) ? { says: `if ${word} is an operand, put -- before it` } : undefined;

export const misspelledFlag: Guess<UnknownOption> = ({ flag, word, flags }, { command }) => {
  const flagLike = (typed: string): string | undefined => {
    const long =
      typed.length > 1 &&
      nearest(
        typed,
        flags.map(({ name }) => name),
      );
    const otherCase = flags.find(({ short }) => short?.toLowerCase() === typed.toLowerCase());
    return long ? `--${long}` : otherCase && `-${otherCase.short}`;
  };
  const meant = flagLike(word.replace(/^-+|=.*/gs, '')) ?? flagLike(flag.replace(/^-+/, ''));
  const advice = meant ? `did you mean ${meant}?` : `see ${command} --help.`;
  return { says: `${advice} An operand that starts with a dash goes after --` };
};
