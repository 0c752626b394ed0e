import { defined } from '../../base/assert.js';
import { KIB } from '../../base/limits.js';
import { decodeLossless } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { styleOfText, STYLES } from '../casing/letter-case.js';
import type { MatchOptions } from '../options.js';
import { compilePattern, compilePrefilter, compileTemplate, type Template } from './syntax.js';

const LONGEST_OUTPUT = 96 * KIB;

/** A place in a text of whole records. */
export interface Cursor {
  readonly text: string;
  /** The start of the record to search, and where in it to go on. */
  readonly record: number;
  readonly within: number;
  /** The text up to here has gone into an output. */
  readonly copied: number;
}

function startsPair(text: string, at: number): boolean {
  return (text.codePointAt(at) ?? 0) > 0xffff;
}

/** Applies one regular expression to each record of a text. It keeps no state between calls. */
export class RegexReplacer {
  private readonly pattern: RegExp;
  private readonly prefilter: RegExp | undefined;
  private readonly template: Template;
  private readonly terminator: string;
  private readonly maxCount: number;

  constructor(rule: Rule, options: MatchOptions) {
    this.pattern = compilePattern(decodeLossless(rule.search), options);
    this.prefilter = compilePrefilter(this.pattern, options);
    const template = compileTemplate(decodeLossless(rule.replacement), this.pattern);
    this.template = options.preserveCase
      ? (match): string => defined(STYLES[styleOfText(match[0])])(template(match))
      : template;
    this.terminator = options.nullData ? '\0' : '\n';
    this.maxCount = options.maxCount ?? Infinity;
  }

  /** Returns a cursor if it stopped early because the output was long enough. */
  replace(
    { text, record, within, copied }: Cursor,
    count: number,
  ): { output: string; count: number; cursor?: Cursor } {
    const { pattern, terminator, maxCount } = this;
    let output = '';
    for (; count < maxCount; within = 0) {
      if (within === 0) record = this.nextCandidate(text, record);
      if (record >= text.length) break;
      const found = text.indexOf(terminator, record);
      const end = found < 0 ? text.length : found;
      const hasCr = found > record && terminator === '\n' && text[found - 1] === '\r';
      const line = text.slice(record, hasCr ? end - 1 : end);
      pattern.lastIndex = within;
      for (let match; count < maxCount && (match = pattern.exec(line));) {
        const matchEnd = pattern.lastIndex;
        if (match[0] === '') {
          pattern.lastIndex += startsPair(line, matchEnd) ? 2 : 1;
          // Even in Unicode mode, V8 finds empty matches between the halves of a character.
          if (startsPair(line, matchEnd - 1)) continue;
        }
        output += text.slice(copied, record + match.index) + this.template(match);
        copied = record + matchEnd;
        count++;
        if (output.length < LONGEST_OUTPUT) continue;
        return { output, count, cursor: { text, record, within: pattern.lastIndex, copied } };
      }
      record = end + 1;
    }
    return { output: output + text.slice(copied), count };
  }

  /** The first record from `record` on that may hold a match. */
  private nextCandidate(text: string, record: number): number {
    const { prefilter } = this;
    if (!prefilter) return record;
    prefilter.lastIndex = record;
    if (!prefilter.test(text)) return text.length;
    return prefilter.lastIndex === record
      ? record
      : text.lastIndexOf(this.terminator, prefilter.lastIndex - 1) + 1;
  }
}
