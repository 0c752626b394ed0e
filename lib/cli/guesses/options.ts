// Guesses about options that are used as another tool would take them.
import { toBytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { shellQuote } from '../../base/wording.js';
import { exists } from '../../disk/lookup.js';
import { flagToken, pairToken } from '../command-line.js';
import type { Guess } from './guess.js';
import { countStringOperands, JOB_FLAGS, RULE_FLAGS, searchesByRegex } from './rule-flags.js';
import { isFile } from './shell-patterns.js';

/** `-g` keeps files by their own names or paths. */
export const globWithoutFiles: Guess<unknown> = (_, call) => {
  for (const token of call.tokens) {
    const { flag, text = '' } = token;
    if (flag !== 'glob' || text.startsWith('!')) continue;
    const isDirectory = text.endsWith('/') || (exists(toBytePath(text)) && !isFile(text));
    if (isDirectory && !call.has('rename') && !call.has('rename-only'))
      return {
        says: `-g ${shellQuote(text)} matches a directory, and none of the files in it; for those, add /**${text.endsWith('/') ? '' : '; for files of that name, put **/ before it'}`,
        suggests: [
          call.replacing(token, flagToken('-g', `${text.replace(/\/+$/, '')}/**`)),
          text.endsWith('/') ? undefined : call.replacing(token, flagToken('-g', `**/${text}`)),
        ],
      };
  }
  return undefined;
};

export const outputInDryRun: Guess<unknown> = (_, call) => {
  const name = call.textOf('output');
  if (name === undefined || !call.has('dry-run') || call.has('recursive')) return undefined;
  return {
    says: '-n writes nothing, and -o writes the result; leave -n out for the result, or redirect stdout for the diff',
    suggests: [
      call.without('dry-run'),
      `${call.without('output').toString()} > ${shellQuote(name)}`,
    ],
  };
};

function looksLikePattern(name: string): boolean {
  if (/^\.{0,2}\//.test(name)) return false;
  return (
    /^\^|\.[*+]|[\])][*+?{]|\\[dws][*+{]/i.test(name) || (!IS_WINDOWS && /\\[bdws.]/i.test(name))
  );
}

/** The pipeline that prints the matches. `words` are the pattern, perhaps a replacement, and files. */
function grepPipeline([pattern = '', ...words]: readonly string[]): string {
  const replacement = words[0] === undefined || isFile(words[0]) ? undefined : words.shift();
  const flags = `-o${words.length > 1 ? 'h' : ''}${/\\d|[(*+]\?/i.test(pattern) ? 'P' : 'E'}`;
  const grep = ['grep', flags, pattern, ...words].map(shellQuote).join(' ');
  return replacement === undefined
    ? grep
    : `${grep} | mulch -E ${shellQuote(pattern)} ${shellQuote(replacement)}`;
}

/** grep's `-o` prints the matches and takes no value. Here it takes the next word, or the `E` of `-oE`. */
export const grepOnlyMatching: Guess<unknown> = (_, call) => {
  const token = call.tokens.find(({ spelling }) => spelling === '-o');
  const { text: name, isAttached } = token ?? {};
  if (!token || name === undefined) return undefined;
  const { operands } = call;
  const hasStrings = countStringOperands(call) > 0;
  const isCluster = isAttached === true && /^[EPhinrw]{1,3}$/.test(name);
  // As a pattern, `$1` can never match, so it was meant as the replacement.
  const isShifted = searchesByRegex(call) && /^[^\\[]*\$[\d&]/.test(operands[0] ?? '');
  if (!isCluster && !(hasStrings && (isShifted || looksLikePattern(name)))) return undefined;
  return {
    says: `-o names the output file, here ${shellQuote(name)}, and does not print only the matches as it does in grep; if that file is meant, write --output ${shellQuote(name)}`,
    suggests: [
      hasStrings ? grepPipeline(isCluster ? operands : [name, ...operands]) : undefined,
      operands.length < countStringOperands(call)
        ? undefined
        : call.replacing(token, flagToken('--output', name)),
    ],
  };
};

/** In `mulch --eol lf OLD NEW FILE`, all three operands are files. */
export const stringsAsFiles: Guess<unknown> = (_, call) => {
  const flag = JOB_FLAGS.find((flag) => call.has(flag));
  const [old, replacement, ...files] = call.operands;
  if (!flag || call.command !== 'mulch' || call.hasAny(RULE_FLAGS)) return undefined;
  if (!old || replacement === undefined) return undefined;
  const mayBePath = (text: string): boolean => /^-$|[*?]/.test(text) || exists(toBytePath(text));
  // One missing name among files is more likely a misspelled file.
  if (mayBePath(old) || (replacement !== '' && mayBePath(replacement))) return undefined;
  return {
    says: `with --${flag} every operand is a file, and ${shellQuote(old)} does not exist; to replace a string as well, use --pair`,
    suggests: [call.followedBy(pairToken(old, replacement), ...files)],
  };
};
