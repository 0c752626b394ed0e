import { defined } from '../../base/assert.js';
import { MulchError, reasonOf } from '../../base/errors.js';
import { WORD_CLASS } from '../casing/word-edges.js';
import type { MatchOptions } from '../options.js';

/** A replacement as literal text and the numbers or names of groups. */
export type Template = (match: RegExpExecArray) => string;

const POSIX_CLASS = /(?<!\\)\[:[a-z]+:\]/;

/**
 * Unicode mode keeps a match from splitting a character, but refuses what people write from habit:
 * `\-` or `\"`, and a lone brace or bracket. This spells those out.
 */
function forUnicodeMode(source: string): string {
  const token = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|[{}\]]/gsu;
  const spellOut = (escape: string, character: string): string =>
    /[a-z0-9^$\\.*+?()[\]{}|/]/i.test(character)
      ? escape
      : `\\u{${defined(character.codePointAt(0)).toString(16)}}`;
  return source.replace(token, (text) => {
    if (text.length === 1) return `\\${text}`;
    const spelled = text.replace(/\\(.)/gsu, spellOut);
    return text.startsWith('[') ? spelled.replace(/(\\[dws])-/gi, '$1\\-') : spelled;
  });
}

/** Whether an LF stands in the pattern, outside a class such as `[^\n]`. */
export function seeksLf(source: string): boolean {
  const tokens = source.match(/\\.|\[(?:\\.|[^\]\\])*\]|\n/gs) ?? [];
  return tokens.some((token) => token === '\n' || token === '\\n');
}

export function compilePattern(source: string, options: MatchOptions): RegExp {
  if (POSIX_CLASS.test(source)) {
    const advice = 'write \\d, \\s, \\w or \\p{L}';
    throw new MulchError(
      'BAD_RULE',
      `${source}: JavaScript has no classes like [[:digit:]]; ${advice}`,
    );
  }
  // With `s`, a dot also matches the CR or LF that a record may hold.
  const flags = options.ignoreCase || options.preserveCase ? 'gisu' : 'gsu';
  try {
    const pattern = new RegExp(forUnicodeMode(source), flags);
    if (!options.word) return pattern;
    return new RegExp(`(?<!${WORD_CLASS})(?:${pattern.source})(?!${WORD_CLASS})`, flags);
  } catch (cause) {
    const reason = defined(reasonOf(cause).split(': ').at(-1)).toLowerCase();
    throw new MulchError('BAD_RULE', `${source}: not a regular expression: ${reason}`, { cause });
  }
}

/**
 * A pattern that finds, in many lines at once, at least every line in which `pattern` matches.
 * There is one only if nothing in it can match a line end or NUL, or look past one. That also
 * keeps a repeat from running on through all the lines.
 */
export function compilePrefilter(pattern: RegExp, options: MatchOptions): RegExp | undefined {
  const harmless = /\\[dwbB]|\\[!-/:-@[-`{-~]|\[(?!\^)(?:\\[dw]|[ -[^-~])*\]|\(\?:/g;
  const rest = pattern.source.replace(harmless, '');
  const mayCross = /[\\.[]|\(\?|[^ -\uffff]/.test(rest) || (options.nullData && /[$^]/.test(rest));
  return mayCross ? undefined : new RegExp(pattern.source, `${pattern.flags}m`);
}

/** Reads `$1`, `$<name>`, `$&` and `$$`. A group that the pattern lacks is an error, not empty text. */
export function compileTemplate(text: string, pattern: RegExp): Template {
  const shape = defined(new RegExp(`|${pattern.source}`, pattern.flags).exec(''));
  const missing = (reference: string): never => {
    const reason = `the replacement uses $${reference}, but the pattern has no such group`;
    throw new MulchError('BAD_RULE', `${reason}; write $$ for a $`);
  };
  const parts = text.split(/\$(\$|&|\d\d?|<[^>]*>)/).map((part, index): Template => {
    if (index % 2 === 0 || part === '$') return () => part;
    if (part === '&') return (match) => match[0];
    if (part.startsWith('<')) {
      const name = part.slice(1, -1);
      return Object.hasOwn(shape.groups ?? {}, name)
        ? (match): string => defined(match.groups)[name] ?? ''
        : missing(part);
    }
    // As in JavaScript, `$10` is group 1 and a zero unless there are ten groups.
    const digits = Number(part) < shape.length ? part : part.charAt(0);
    const group = Number(digits);
    const rest = part.slice(digits.length);
    return group < shape.length ? (match): string => (match[group] ?? '') + rest : missing(part);
  });
  return (match) => {
    let result = '';
    for (const part of parts) result += part(match);
    return result;
  };
}
