// Guesses about regular expressions in a call that are valid, and probably not what was meant.
import { shellQuote } from '../../base/wording.js';
import { flagToken, type CommandLine, type Token } from '../command-line.js';
import type { Guess } from './guess.js';

const LINE_PATTERN_FLAGS = ['after', 'before', 'only-lines', 'skip-lines'];
const SECTION_HEADING = /^(\^?(?:\\s\*)?)(\[\[?([a-z][\w .:"/-]+)\]\]?)((?:\\s\*)?\$?)$/i;

const choosesLines = ({ flag = '' }: Token): boolean => LINE_PATTERN_FLAGS.includes(flag);

/** Brackets change nothing about a pattern, and show that it is meant as one. */
function bracketed(call: CommandLine, token: Token): CommandLine {
  return call.replacing(token, { ...token, text: `(${token.text})` });
}

/** sed's addresses are numbers too, but here `2` is a pattern, which any line with a 2 in it matches. */
export const numberAsPattern: Guess<unknown> = (_, call) => {
  for (const token of call.tokens) {
    const { flag, text = '' } = token;
    const [typed, first, last] = /^(\d+)(?:(?:,|-|\.\.)(\d*|\$))?$/.exec(text) ?? [];
    if (typed === undefined || (flag !== 'only-lines' && flag !== 'skip-lines')) continue;
    const range = last === undefined ? first : `${first}..${last.replace('$', '')}`;
    return {
      says: `--${flag} takes a pattern, so ${typed} means each line that contains that text; to choose lines by number, use --lines; if the pattern is meant, write '(${typed})'`,
      suggests: [
        flag === 'only-lines' ? call.replacing(token, flagToken('--lines', range)) : undefined,
        bracketed(call, token),
      ],
    };
  }
  return undefined;
};

/** Ranges, a run of the alphabet, the vowels, or letters in both cases are how people write a class. */
function isUsualClass(members: string): boolean {
  const lower = members.toLowerCase();
  return (
    !/[a-z]{2}/.test(lower.replace(/\w-\w/g, ' ')) ||
    'abcdefghijklmnopqrstuvwxyz'.includes(lower) ||
    /a-z|0-9|^[aeiouy]+$/.test(lower) ||
    Array.from(lower).every(
      (letter) => members.includes(letter) && members.includes(letter.toUpperCase()),
    )
  );
}

/** `--after '[server]'` matches every line that has one of those letters. */
export const headingAsClass: Guess<unknown> = (_, call) => {
  for (const token of call.tokens.filter(choosesLines)) {
    const [typed, start, heading = '', name = '', end] =
      SECTION_HEADING.exec(token.text ?? '') ?? [];
    if (typed === undefined || isUsualClass(name)) continue;
    const text = `${start}${heading.replace(/[[\].]/g, '\\$&')}${end}`;
    return {
      says: `--${token.flag} takes a pattern, so ${heading} is a class that matches any one of those characters; to match the text, escape the brackets; if the class is meant, write ${shellQuote(`(${typed})`)}`,
      suggests: [call.replacing(token, { ...token, text }), bracketed(call, token)],
    };
  }
  return undefined;
};
