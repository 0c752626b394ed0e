// Guesses about rules with delimiters that are valid, and probably not what was meant.
import { attempt } from '../../base/errors.js';
import { inWords } from '../../base/findings.js';
import { shellQuote } from '../../base/wording.js';
import {
  firstSlipIn,
  slipsIn,
  withAtSignsMeant,
  withBytesMeant,
} from '../../rules/escape-slips.js';
import { parseRule, unusedDelimiter } from '../../rules/parse.js';
import { isTextRule } from '../../rules/rule.js';
import { flagToken, pairToken, type CommandLine, type Token } from '../command-line.js';
import type { Guess } from './guess.js';
import { RULE_FLAGS, searchesByRegex } from './rule-flags.js';

/** A rule as it was typed. One from a control file has its place there, as `file:line`. */
export interface RuleText {
  readonly text: string;
  readonly place?: string;
}

/** The call with `--pair` for each `-C`, where that gives the same result. */
function withPairs(call: CommandLine): CommandLine | undefined {
  const others = RULE_FLAGS.filter((flag) => flag !== 'change');
  if (call.command !== 'mulch' || call.hasAny(others) || searchesByRegex(call)) return undefined;
  const pairs = new Map<Token, Token>();
  for (const token of call.tokens.filter(({ flag }) => flag === 'change')) {
    const rule = attempt(() => parseRule(token.text ?? ''), 'BAD_RULE');
    if (!rule || !isTextRule(rule)) return undefined;
    const [old, replacement] = [rule.search.toString(), rule.replacement.toString()];
    // Pairs run in one pass, so a later one would not see what an earlier one has written.
    const isChained = [...pairs.values()].some(({ second }) => second?.includes(old));
    if (isChained || /(?![\r\n\t])\p{Cc}/u.test(old + replacement)) return undefined;
    pairs.set(token, pairToken(old, replacement));
  }
  return call.changing((token) => pairs.get(token) ?? token);
}

/** In `/x/@latest/`, the `@l` is a line end. In `/x/s3@cr3t/`, the `@c` is a carriage return. */
export const escapeInText: Guess<readonly RuleText[]> = (rules, call) => {
  const first = rules.find(({ text }) => firstSlipIn(text));
  const slip = first && firstSlipIn(first.text);
  const says = slip && inWords(slip);
  if (!first || !says) return undefined;
  // Control files and rxmulch do just what RxMulch does.
  if (first.place)
    return {
      says: `${first.place}: ${says}`,
      suggests: [withAtSignsMeant(first.text)],
      onlyWarns: true,
    };
  const rewritten = (spell: (rule: string) => string): CommandLine =>
    call.changing((token) => {
      const { flag, text = '' } = token;
      if (flag === 'change' || flag === 'find') return { ...token, text: spell(text) };
      // The rule of rxmulch is the end of an operand.
      const isSwitch = call.command === 'rxmulch' && text.endsWith(first.text);
      return isSwitch ? { ...token, text: text.replace(first.text, spell) } : token;
    });
  const asText = rewritten(withAtSignsMeant);
  const isValue = slipsIn(first.text).some(({ word }) => !word);
  return {
    says,
    suggests: [(isValue && withPairs(asText)) || asText, rewritten(withBytesMeant)],
    onlyWarns: call.command === 'rxmulch',
  };
};

/** In `-F /a/b`, the `b` would be a replacement, which a count does not use. */
export const delimiterInCount: Guess<unknown> = (_, call) => {
  for (const token of call.has('reverse') ? [] : call.tokens) {
    const [delimiter = '', ...rest] = token.flag === 'find' ? (token.text ?? '') : '';
    const whole = rest.join('');
    const [search, more, third] = whole.split(delimiter);
    if (!more || third !== undefined) continue;
    return {
      says: `${shellQuote(delimiter + whole)} holds its delimiter twice; to count all of it, use another delimiter, or else end it at the second`,
      suggests: [unusedDelimiter(whole) + whole, `${delimiter}${search}${delimiter}`].map((text) =>
        call.replacing(token, { ...token, text }),
      ),
    };
  }
  return undefined;
};

/** Like `escapeInText`, for the rules in a call, which may be one that another guess has suggested. */
export const escapeInCall: Guess<unknown> = (_, call) =>
  escapeInText(
    call.tokens.flatMap(({ flag, text = '' }) =>
      flag === 'change' || flag === 'find' ? { text } : [],
    ),
    call,
  );

/** `-f pairs.csv` reads the row `cat,dog` as a rule whose delimiter is `c`. */
export const tableAsControlFile: Guess<readonly RuleText[]> = ([first], call) => {
  const file = first?.place?.replace(/:\d+$/, '');
  if (!first || !file) return undefined;
  const isQuotedPair = /^"[^"]*"[,;\t](?:"[^"]+"|[^"]+)$/.test(first.text);
  const isBarePair = /^[\p{L}\p{N}][^,;\t]*[,;\t][^,;\t]*$/u.test(first.text);
  // A letter may be a delimiter, so that alone shows no table where the line is a whole rule.
  const isWholeRule =
    !/\.[ct]sv$/i.test(file) &&
    first.text.split(first.text.charAt(0)).length === 4 &&
    first.text.endsWith(first.text.charAt(0));
  if (!isQuotedPair && !(isBarePair && !isWholeRule)) return undefined;
  return {
    says: `${first.place}: this looks like a row of a table, and not like a rule whose delimiter is ${first.text.charAt(0)}; for a table, use --pairs; if the rule is meant, give it another delimiter`,
    suggests: [
      call.command === 'mulch'
        ? call.changing((token) =>
            token.flag === 'control-file' && token.text === file
              ? flagToken('--pairs', file)
              : token,
          )
        : `mulch --pairs ${shellQuote(file)}`,
    ],
    onlyWarns: call.command === 'rxmulch',
  };
};

/** Whether a line that starts with a letter or digit has the form of a rule only by chance. */
function isRuleByChance(line: string): boolean {
  const [delimiter = ''] = line;
  const [, search, replacement, ...rest] = line.split(delimiter);
  if (rest.length === 0 || !/[\p{L}\p{N}]/u.test(delimiter)) return false;
  if (/^\S/.test(rest.join(delimiter))) return true;
  // People choose a delimiter that stands out: a rare letter, or a kind that the strings do not have.
  const kind = [/\p{Ll}/u, /\p{Lu}/u, /\p{N}/u].find((kind) => kind.test(delimiter));
  return !/[qxz]/i.test(delimiter) && kind?.test(`${search}${replacement}`) === true;
}

/** `-f list` reads `supersecrets` as a rule from `uper` to `ecret`. The line may be a secret, so it is not shown. */
export const listAsControlFile: Guess<readonly RuleText[]> = (rules, call) => {
  const line = rules.find(({ text, place }) => place && isRuleByChance(text));
  if (!line || tableAsControlFile(rules, call)) return undefined;
  return {
    says: `${line.place}: this looks like a plain string, and not like a rule whose delimiter is its first character; write each line as /OLD/NEW/, or as OLD,NEW for mulch --pairs; if the rule is meant, use punctuation as its delimiter`,
    onlyWarns: call.command === 'rxmulch',
  };
};
