// Reads the replacement of a regular expression: `$1`, `$<name>`, `$<1:upper>`, `$&` and `$$`.
import { MulchError } from '../../../base/errors.js';
import { decodeLossless, encodeLossless } from '../../../base/utf8.js';
import type { Rule } from '../../../rules/rule.js';
import { textOfSide } from './dialect.js';
import type { Pattern } from './parse.js';

export interface GroupReference {
  /** 0 is the whole match. A name can stand for several groups, of which at most one has matched. */
  readonly numbers: readonly number[];
  readonly convert?: (text: string) => string;
}

export interface Template {
  readonly parts: readonly (Buffer | GroupReference)[];
  /** The stretches of text that are written as they were typed. */
  readonly typedTexts: readonly string[];
}

const CONVERSIONS = new Map([
  ['upper', (text: string): string => text.toUpperCase()],
  ['lower', (text: string): string => text.toLowerCase()],
]);

function missing(reference: string): never {
  throw new MulchError(
    'BAD_RULE',
    `the replacement uses $${reference}, but the pattern has no such group; write $$ for a $, and ( ) without backslashes for a group`,
  );
}

function bracketed(reference: string, { names, groupCount }: Pattern): GroupReference {
  const [name = '', conversion, ...more] = reference.slice(1, -1).split(':');
  const numbers =
    /^\d+$/.test(name) && Number(name) <= groupCount ? [Number(name)] : names.get(name);
  if (!numbers) return missing(reference);
  if (conversion === undefined) return { numbers };
  const convert = more.length === 0 ? CONVERSIONS.get(conversion) : undefined;
  if (!convert)
    throw new MulchError(
      'BAD_RULE',
      `the replacement uses $${reference}; after the colon, write upper or lower`,
    );
  return { numbers, convert };
}

/** A group that the pattern lacks is an error, and not empty text. */
export function parseTemplate(rule: Rule, pattern: Pattern): Template {
  if (rule.isVerbatim) return { parts: [rule.replacement], typedTexts: [] };
  const { text, literalAt } = textOfSide(rule.replacement, rule.rawAt?.replacement);
  // A byte that was given by number is hidden from the search for references.
  const masked =
    literalAt.size === 0
      ? text
      : text.replace(/[^]/g, (unit, at: number) => (literalAt.has(at) ? '\0' : unit));
  const parts: (Buffer | GroupReference)[] = [];
  const typedTexts: string[] = [];
  let done = 0;
  const addTextUpTo = (end: number): void => {
    if (end > done) parts.push(encodeLossless(text.slice(done, end)));
    typedTexts.push(masked.slice(done, end));
  };
  for (const { 1: found = '', index } of masked.matchAll(/\$(\$|&|\d\d?|<[^>]*>)/g)) {
    addTextUpTo(index);
    // As in JavaScript, `$10` is group 1 and a zero unless there are ten groups.
    const reference = Number(found) > pattern.groupCount ? found.charAt(0) : found;
    done = index + 1 + reference.length;
    if (reference === '$') parts.push(Buffer.from('$'));
    else if (reference === '&') parts.push({ numbers: [0] });
    else if (reference.startsWith('<')) parts.push(bracketed(reference, pattern));
    else
      parts.push(
        Number(reference) <= pattern.groupCount ? { numbers: [Number(reference)] } : missing(found),
      );
  }
  addTextUpTo(text.length);
  return { parts, typedTexts };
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
