// Reads the replacement of a regular expression: its references to groups, and its escapes.
import { MulchError } from '../../../base/errors.js';
import { decodeLossless, encodeLossless } from '../../../base/utf8.js';
import type { Rule } from '../../../rules/rule.js';
import { CONVERSIONS } from '../../conversions.js';
import { textOfSide } from './dialect.js';
import type { Pattern } from './parse.js';
import { CONTROLS, refuseIfUnclear } from './unclear-template.js';

export interface GroupReference {
  /** 0 is the whole match. A name can stand for several groups, of which at most one has matched. */
  readonly numbers: readonly number[];
  readonly convert?: (text: string) => string;
}

export interface Template {
  readonly parts: readonly (Buffer | GroupReference)[];
}

const ESCAPES: Readonly<Record<string, string>> = {
  ...CONTROLS,
  $$: '$',
  '\\\\': '\\',
  '\\&': '&',
};
const IN_JAVASCRIPT = /\$(?:\$|&|\d\d?|<[^>]*>)/g;
const IN_ANY_TOOL = /\$(?:\$|&|\d\d?|<[^>]*>|\{\w+\})|\\[\dnrt\\&]/g;

function missing(reference: string): never {
  throw new MulchError(
    'BAD_RULE',
    `the replacement uses ${reference}, but the pattern has no such group; write $$ for a $, and ( ) without backslashes for a group`,
  );
}

function groupsNamed(name: string, { names, groupCount }: Pattern): readonly number[] | undefined {
  return /^\d+$/.test(name) && Number(name) <= groupCount ? [Number(name)] : names.get(name);
}

function bracketed(token: string, pattern: Pattern, indentation: string): GroupReference {
  const [name = '', conversion, ...more] = token.slice(2, -1).split(':');
  const numbers = groupsNamed(name, pattern) ?? missing(token);
  if (conversion === undefined) return { numbers };
  const convert = more.length === 0 ? CONVERSIONS.get(conversion) : undefined;
  if (!convert)
    throw new MulchError(
      'BAD_RULE',
      `the replacement uses ${token}; after the colon, write one of ${[...CONVERSIONS.keys()].join(', ')}`,
    );
  return { numbers, convert: (text) => convert(text, () => indentation) };
}

/** Texts hold `\1` and `${HOME}` for other reasons too, so these stay as they are unless the pattern has that group. */
function meaningOf(
  token: string,
  pattern: Pattern,
  indentation: string,
): (string | GroupReference)[] {
  const escaped = ESCAPES[token];
  if (escaped !== undefined) return [escaped];
  if (token === '$&') return [{ numbers: [0] }];
  if (token.startsWith('$<')) return [bracketed(token, pattern, indentation)];
  const name = token.replace(/\W/g, '');
  const numbers = groupsNamed(name, pattern);
  if (numbers) return [{ numbers }];
  if (!/^\$\d/.test(token)) return [token];
  // As in JavaScript, `$10` is group 1 and a zero unless there are ten groups.
  return [{ numbers: groupsNamed(name.charAt(0), pattern) ?? missing(token) }, name.slice(1)];
}

export function parseTemplate(rule: Rule, pattern: Pattern): Template {
  if (rule.isVerbatim) return { parts: [rule.replacement] };
  const { text, literalAt } = textOfSide(rule.replacement, rule.rawAt?.replacement);
  // A byte that was given by number is hidden from the search for references.
  const masked =
    literalAt.size === 0
      ? text
      : text.replace(/[^]/g, (unit, at: number) => (literalAt.has(at) ? '\0' : unit));
  if (!rule.regExp)
    refuseIfUnclear(masked, pattern, (name) => groupsNamed(name, pattern) !== undefined);
  const parts: (Buffer | GroupReference)[] = [];
  let [plain, done, indentation] = ['', 0, ''];
  const endPlain = (): void => {
    if (plain !== '') parts.push(encodeLossless(plain));
    plain = '';
  };
  for (const { 0: token, index } of masked.matchAll(rule.regExp ? IN_JAVASCRIPT : IN_ANY_TOOL)) {
    plain += text.slice(done, index);
    done = index + token.length;
    if (parts.length === 0 || plain.includes('\n'))
      indentation = /^[ \t]*/.exec(plain.slice(plain.lastIndexOf('\n') + 1))?.[0] ?? '';
    for (const item of meaningOf(token, pattern, indentation)) {
      if (typeof item === 'string') plain += item;
      else {
        endPlain();
        parts.push(item);
      }
    }
  }
  plain += text.slice(done);
  endPlain();
  return { parts };
}

/** The replacement for one match as a text, for the cases in which it cannot be copied together from bytes. */
export function expand({ parts }: Template, textOf: (group: number) => string | undefined): string {
  let result = '';
  for (const part of parts) {
    const text = Buffer.isBuffer(part) ? decodeLossless(part) : part.numbers.map(textOf).join('');
    result += 'convert' in part && part.convert ? part.convert(text) : text;
  }
  return result;
}
