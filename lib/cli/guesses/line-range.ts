// Words the error for a value of `--lines` that sed or tail would take, and gives a call that works.
import { shellQuote } from '../../base/wording.js';
import { flagToken, type CommandLine, type Token } from '../command-line.js';
import type { Guess } from './guess.js';
import { countStringOperands, searchesByRegex } from './rule-flags.js';

const PLAIN_ONLY_FLAGS = [
  'case-styles',
  'styles',
  'only-lines',
  'skip-lines',
  'null-data',
  'reverse',
];

function withLines(call: CommandLine, value: Omit<Token, 'flag'>): CommandLine {
  return call.changing((token) => (token.flag === 'lines' ? { ...token, ...value } : token));
}

/** `2,5`, `2-5`, `2,$` and `..5`. */
export const rangeOfOtherTool: Guess<string> = (typed, call) => {
  const [, first = '', last = ''] = /^(?!-)(\d*)(?:,|-|:|\.\.)(\d*)\$?$/.exec(typed) ?? [];
  const text = `${first || 1}..${last}`;
  if (first + last === '' || text === typed) return undefined;
  return {
    says: `--lines takes N, N.. or N..M with whole numbers, not '${typed}'`,
    suggests: [withLines(call, { text })],
  };
};

/** The same call with a pattern that matches only in the last line, which also works on a pipe or a tree. */
function byLookAhead(call: CommandLine): CommandLine | undefined {
  const [old = '', replacement = '', ...paths] = call.operands;
  if (countStringOperands(call) !== 2 || call.hasAny(PLAIN_ONLY_FLAGS) || searchesByRegex(call))
    return undefined;
  const pattern = `${old.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?=.*\\R?\\z)`;
  return call
    .without('lines')
    .followedBy(flagToken('-U'), pattern, replacement.replace(/[\\$]/g, '$&$&'), ...paths);
}

/** `$`, `-1` and `-3..` count from the end, which a stream does not know in advance. */
export const lineFromEnd: Guess<string> = (typed, call) => {
  const [found, back = '1', open = ''] = /^(?:\$|-([1-9]\d*)(\.\.)?)$/.exec(typed) ?? [];
  if (found === undefined) return undefined;
  const value = (file: string): string =>
    back === '1' ? `"$(lines ${file})"` : `"$(($(lines ${file}) - ${Number(back) - 1}))${open}"`;
  const says = `--lines takes N, N.. or N..M with whole numbers, not '${typed}'; to count from the end of a file, write --lines ${value('FILE')}`;
  if (call.command !== 'mulch') return { says };
  const strings = call.operands.slice(0, countStringOperands(call));
  const files = call.operands.slice(strings.length);
  if (files.length === 0 || files.includes('-') || call.has('recursive'))
    return { says, suggests: back === '1' ? [byLookAhead(call)] : [] };
  const callFor = (file: string): CommandLine =>
    withLines(call, { text: value(file), isUnquoted: true }).followedBy(...strings, {
      text: file,
      isUnquoted: true,
    });
  const names = files.map(shellQuote).join(' ');
  if (files.length === 1) return { says, suggests: [callFor(names)] };
  // Each turn of the loop would overwrite the file of -o.
  if (call.has('output')) return { says };
  return { says, suggests: [`for f in ${names}; do ${callFor('"$f"').toString()}; done`] };
};
