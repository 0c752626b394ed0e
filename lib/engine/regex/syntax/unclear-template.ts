// Refuses a replacement that could be meant as text, or as the syntax of sed, Perl or Python.
import type { Rewrite } from '../../../base/findings.js';
import { UnclearRule } from '../../../rules/unclear.js';
import type { Pattern } from './parse.js';

type IsGroup = (name: string) => boolean;

export const CONTROLS: Readonly<Record<string, string>> = { '\\n': '\n', '\\r': '\r', '\\t': '\t' };
const TOKEN = /\\[gk]<\w+>|\\[^]?|\$(?:[$&]|\d\d?|<[^>]*>|\+?\{\w+\}|\w+)|&/g;
// A drive letter, or a command of TeX, whose next letter happens to make an escape.
const ESCAPE_BY_CHANCE = /(?<![\w\\])[A-Za-z]:\\[nrt\d]\w|(?<!\\)\\[nrt][a-z]{2,}\{/;
// Before and after an `&` that stands for the match. Others, as in `&amp;`, `a & b` and `&&`, are too often text.
const AROUND_MATCH = [
  [/[-_([>"'`*]$/, /^(?![\w#& $])/],
  [/_$/, /^_/],
  [/^(?:#+|\/\/|--|;) ?$|\\[nt]$/, /^(?![\w#&])/],
  [/^$/, /^(?:[.,;:_-]|\\[nt]| )/],
] as const;

interface TemplateToken {
  readonly text: string;
  readonly index: number;
}

function tokensOf(replacement: string): TemplateToken[] {
  return Array.from(replacement.matchAll(TOKEN), ({ 0: text, index }) => ({ text, index }));
}

class TemplateReading {
  private readonly tokens: readonly TemplateToken[];

  constructor(
    private readonly typed: string,
    private readonly pattern: Pattern,
    private readonly isGroup: IsGroup,
  ) {
    this.tokens = tokensOf(typed);
  }

  /** The first token that another tool would not write as it stands. */
  get foreign(): string | undefined {
    return this.tokens.find((token) => this.isForeign(token))?.text;
  }

  /** The first escape, if something shows that the backslashes may be text. */
  get doubtfulEscape(): string | undefined {
    const backslashes = this.tokens.map(({ text }) => text).filter((text) => text.startsWith('\\'));
    const escapes = backslashes.filter((text) => this.isEscape(text));
    return escapes.length < backslashes.length || ESCAPE_BY_CHANCE.test(this.typed)
      ? escapes[0]
      : undefined;
  }

  /** The same in our syntax, as sed or Python would read it. */
  get translated(): string {
    let [conversion, isOnce] = ['', false];
    return this.rewritten((token) => {
      const { text } = token;
      if (/^\\[ULEul]$/.test(text)) {
        conversion = text === '\\E' ? '' : /u/i.test(text) ? ':upper' : ':lower';
        isOnce = /[ul]/.test(text);
        return '';
      }
      const group = this.groupOf(token);
      if (group === undefined) return text;
      const reference = group === '0' && !conversion ? '$&' : `$<${group}${conversion}>`;
      if (isOnce) conversion = '';
      return reference;
    });
  }

  /** With each backslash as text, and each other token that could be taken for syntax. */
  get asText(): string {
    return this.rewritten((token) => {
      const { text } = token;
      if (text.startsWith('\\')) return text.replaceAll('\\', '\\\\');
      return !this.isForeign(token) ? text : text === '&' ? '\\&' : `$${text}`;
    });
  }

  /** With the escapes as escapes. As in sed, a backslash before punctuation is dropped. */
  get withEscapes(): string {
    const looksLikeText = ESCAPE_BY_CHANCE.test(this.typed);
    return this.rewritten(({ text }) => {
      if (looksLikeText && /^\\[nrt\d]$/.test(text) && this.isEscape(text))
        return CONTROLS[text] ?? `$<${text.slice(1)}>`;
      if (!text.startsWith('\\') || this.isEscape(text)) return text;
      return text === '\\$' ? '$$' : /^\\\W$/.test(text) ? text.slice(1) : `\\${text}`;
    });
  }

  private isEscape(text: string): boolean {
    return /^\\[nrt\\&]$/.test(text) || (/^\\\d$/.test(text) && this.isGroup(text.slice(1)));
  }

  private groupOf({ text }: TemplateToken): string | undefined {
    if (text === '&' || text === '$&') return '0';
    const name = /^(?:\\[gk]<|\\(?=\d)|\$[+{<]*)(\w+)[>}]?$/.exec(text)?.[1];
    return name !== undefined && this.isGroup(name) ? name : undefined;
  }

  private isForeign(token: TemplateToken): boolean {
    const { text, index } = token;
    const [before, after] = [this.typed.slice(0, index), this.typed.slice(index + text.length)];
    // In sed, `\\&` puts a backslash before the match.
    if (text === '&' && before.endsWith('\\\\')) return true;
    if (text === '&')
      return (
        !this.pattern.typed.includes('&') &&
        AROUND_MATCH.some(([left, right]) => left.test(before) && right.test(after))
      );
    if (/^\\[gk]<|^\$[+a-z_]/i.test(text)) return this.groupOf(token) !== undefined;
    if (!/^\\[ULul]$/.test(text)) return false;
    // Before plain text alone, these letters begin `\Users`, `\label` or `\u0041`.
    const reference = this.tokens.find((next) => next.index > index && this.groupOf(next));
    return /[UL]/.test(text) ? reference !== undefined : reference?.index === index + text.length;
  }

  private rewritten(spell: (token: TemplateToken) => string): string {
    let [result, done] = ['', 0];
    for (const token of this.tokens) {
      result += this.typed.slice(done, token.index) + spell(token);
      done = token.index + token.text.length;
    }
    return result + this.typed.slice(done);
  }
}

export function refuseIfUnclear(typed: string, pattern: Pattern, isGroup: IsGroup): void {
  if (!/[\\$&]/.test(typed)) return;
  const reading = new TemplateReading(typed, pattern, isGroup);
  const { foreign, doubtfulEscape } = reading;
  if (foreign === undefined && doubtfulEscape === undefined) return;
  const refuse = (cause: string, asSyntax: Rewrite): never => {
    throw new UnclearRule(cause, 'replacement', typed, [
      asSyntax,
      { meaning: 'the text', text: reading.asText },
      { meaning: 'a replacement in which nothing is special', option: 'verbatim' },
    ]);
  };
  if (foreign === undefined)
    refuse(
      `${doubtfulEscape} in the replacement may be an escape or text, where \\\\ is one backslash`,
      { meaning: 'the escape', text: reading.withEscapes },
    );
  refuse(`${foreign} in the replacement may be another tool's syntax or text`, {
    meaning: /^\\[ul]$/.test(foreign ?? '')
      ? 'the case of a whole group'
      : foreign === '&'
        ? 'the match'
        : 'the group',
    text: new TemplateReading(reading.translated, pattern, isGroup).withEscapes,
  });
}
