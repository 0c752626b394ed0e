// Rewrites a pattern as people type it into strict JavaScript, in Unicode mode. That mode keeps a
// match from splitting a character, but refuses spellings such as `\-`, a lone brace or `[[:digit:]]`.
import { defined } from '../../../base/assert.js';
import { inWords } from '../../../base/findings.js';
import { decodeLossless } from '../../../base/utf8.js';
import type { Rule } from '../../../rules/rule.js';
import { NON_WORD_MEMBERS, WORD_CLASS, WORD_MEMBERS } from '../../casing/word-edges.js';
import type { MatchOptions } from '../../../options/option-table.js';

export interface StrictPattern {
  readonly source: string;
  /** The letters of a leading `(?a)`, `(?i)` or `(?s)`. */
  readonly inlineFlags: string;
}

// As in sed under a UTF-8 locale: letters of any script count, and a no-break space is no space.
const BLANKS = ' \\t\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u205f\\u3000';
const VISIBLE = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}';
const POSIX_CLASSES = new Map([
  ['alnum', '\\p{Alphabetic}\\d'],
  ['alpha', '\\p{Alphabetic}'],
  ['ascii', '\\x00-\\x7f'],
  ['blank', BLANKS],
  ['cntrl', '\\p{Cc}'],
  ['digit', '\\d'],
  ['graph', VISIBLE],
  ['lower', '\\p{Lowercase}'],
  ['print', `${VISIBLE}\\p{Zs}`],
  ['punct', '\\p{P}\\p{S}'],
  ['space', `${BLANKS}\\n-\\r\\u2028\\u2029`],
  ['upper', '\\p{Uppercase}'],
  ['word', '\\p{Alphabetic}\\w'],
  ['xdigit', '\\dA-Fa-f'],
]);
const ACROSS_LINES = new Map([
  ['R', '(?:\\r?\\n)'],
  ['A', '(?<![^])'],
  ['z', '(?![^])'],
]);
const SYNTAX_CHARACTERS = '^$\\.*+?()[]{}|/';

// The LF of a CRLF is no line end by itself.
const LINE_END = '\\r\\n|(?<!\\r)\\n';
const NOTHING_TO_REPEAT = /^(?:\(.*|[$*+?^]?|\{.*)$|^[\w|]*\|$/s;
// What follows `[^]`, if JavaScript's reading of that, any character, leaves a `]` over. `[]` would be one too.
const LEAVES_BRACKET =
  /(?:\\[^]|\[(?!\^?\])(?:\[:\w+:\]|\\[^]|[^\\\]])*\]|[^[\\\]])*(?:\]|\[\](?!.*\]))/y;

function spelledOut(character: string): string {
  return `\\u{${defined(character.codePointAt(0)).toString(16)}}`;
}

class Rewriter {
  private at = 0;
  private isAscii = false;

  constructor(
    private readonly text: string,
    private readonly literalAt: ReadonlySet<number>,
    private readonly options: MatchOptions,
    /** An LF stands for a line end of any kind. */
    private readonly anyLineEnd: boolean,
  ) {}

  readInlineFlags(): string {
    let flags = '';
    for (let found; (found = this.take(/\(\?[ais]+\)/y));) flags += found.slice(2, -1);
    this.isAscii = flags.includes('a');
    return flags;
  }

  readPattern(): string {
    let source = '';
    for (let piece = ''; this.at < this.text.length; source += piece)
      piece =
        this.readLookAtLineEnd() ??
        this.take(/[\w|]+|\{\d+(,\d*)?\}|\(\?(?::|<?[=!]|<\w+>)/y) ??
        this.readLooseCount(piece) ??
        this.readOutsideClass();
    return source;
  }

  /** `{,6}` and `{1, 6}`, as grep, Perl and Python read them. */
  private readLooseCount(previous: string): string | undefined {
    if (this.text[this.at] !== '{' || NOTHING_TO_REPEAT.test(previous)) return undefined;
    return this.take(/\{(?:\d+, \d*|, ?\d+)\}/y)
      ?.replace(' ', '')
      .replace('{,', '{0,');
  }

  /** A look at one character needs no backtracking, so it must stay one. Either kind of line end ends in LF. */
  private readLookAtLineEnd(): string | undefined {
    const look = this.anyLineEnd && this.take(/\(\?<?[=!](?:\\n|\n)\)/y);
    if (!look) return undefined;
    if (look.startsWith('(?<')) return look;
    return look.startsWith('(?=') ? '(?:$(?=[^]))' : '(?![\\r\\n])';
  }

  /** The next text if it has this form, and none of it was given as a byte by number. */
  private take(form: RegExp): string | undefined {
    form.lastIndex = this.at;
    const found = form.exec(this.text)?.[0];
    if (!found) return undefined;
    for (let at = this.at; at < form.lastIndex; at++) if (this.literalAt.has(at)) return undefined;
    this.at = form.lastIndex;
    return found;
  }

  private readCharacter(): { character: string; isLiteral: boolean } {
    const character = String.fromCodePoint(defined(this.text.codePointAt(this.at)));
    const isLiteral = this.literalAt.has(this.at);
    this.at += character.length;
    return { character, isLiteral };
  }

  private readOutsideClass(): string {
    const bare = this.take(/\[:[a-z]+:\]/y);
    if (bare) throw new SyntaxError(`a POSIX class stands inside brackets: write [${bare}]`);
    if (this.anyLineEnd && this.take(/(\\r|\r)?(\\n|\n)/y)) return `(?:${LINE_END})`;
    const word = !this.isAscii && this.take(/\\w/iy);
    if (word) return word === '\\w' ? WORD_CLASS : `[^${WORD_MEMBERS}]`;
    const { character, isLiteral } = this.readCharacter();
    if (isLiteral) return spelledOut(character);
    if (character === '[') return this.readClass();
    if (character !== '\\') return '{}]'.includes(character) ? `\\${character}` : character;
    const letter = this.take(/[RAz]/y);
    if (!letter) return this.readEscape();
    if (!this.options.multiline)
      throw new SyntaxError(inWords({ kind: 'escape-across-lines', letter }));
    return defined(ACROSS_LINES.get(letter));
  }

  private readEscape(): string {
    const braced = this.take(/[pPu]\{[^}]*\}/y);
    if (braced || this.at === this.text.length) return `\\${braced ?? ''}`;
    const { character, isLiteral } = this.readCharacter();
    const isKnown = /[a-z0-9]/i.test(character) || SYNTAX_CHARACTERS.includes(character);
    return isKnown && !isLiteral ? `\\${character}` : spelledOut(character);
  }

  private readClass(): string {
    const isLookedAt = /\(\?<?[=!]\[$/.test(this.text.slice(Math.max(0, this.at - 5), this.at));
    const isBehind = this.text[this.at - 3] === '<';
    const source = this.readMembers();
    if (!this.anyLineEnd || !/^\[(?!\^)(?:\\[^]|[^\\])*?(?:\\n|\n)/.test(source)) return source;
    if (!isLookedAt || this.text[this.at] !== ')') return `(?:${LINE_END}|(?!\\n)${source})`;
    return isBehind
      ? source
      : source.replace(/\\[^]|\n/g, (m) => (/^(\\n|\n)$/.test(m) ? `\\r${m}` : m));
  }

  /** As in POSIX, a `]` at the start is a member, unless that would take the meaning from JavaScript's `[^]`. */
  private readFirstBracket(isNegated: boolean): string {
    LEAVES_BRACKET.lastIndex = this.at + 1;
    const isMember = isNegated
      ? this.text[this.at] === ']' && LEAVES_BRACKET.test(this.text)
      : this.text.includes(']', this.at + 1);
    return isMember && this.take(/\]/y) ? '\\]' : '';
  }

  private readMembers(): string {
    const negation = this.take(/\^/y) ?? '';
    let source = `[${negation}${this.readFirstBracket(negation !== '')}`;
    while (this.at < this.text.length) {
      const set = this.readSet();
      if (set) {
        // A set cannot start a range, so a dash after it is a dash.
        source += set + (this.take(/-/y) ? '\\-' : '');
        continue;
      }
      const { character, isLiteral } = this.readCharacter();
      if (isLiteral) source += spelledOut(character);
      else if (character === ']') return `${source}]`;
      else source += character === '\\' ? this.readEscape() : character;
    }
    return source;
  }

  private readSet(): string | undefined {
    const posix = this.take(/\[:[a-z]+:\]/y);
    if (!posix) {
      const escape = this.take(/\\[dws]/iy);
      if (this.isAscii) return escape;
      return escape === '\\w' ? WORD_MEMBERS : escape === '\\W' ? NON_WORD_MEMBERS : escape;
    }
    const set = POSIX_CLASSES.get(posix.slice(2, -2));
    if (!set)
      throw new SyntaxError(
        `there is no class ${posix}; there are ${[...POSIX_CLASSES.keys()].join(', ')}`,
      );
    return set;
  }
}

/** One side of a rule as text, with the places of the characters that `@x` and its like named. */
export function textOfSide(
  side: Buffer,
  rawAt: readonly number[] = [],
): { text: string; literalAt: Set<number> } {
  const literalAt = new Set<number>();
  let text = '';
  let done = 0;
  // Only an ASCII character can be an operator, and the text can be cut before one.
  for (const at of rawAt.filter((at) => (side[at] ?? 0x80) < 0x80)) {
    text += decodeLossless(side.subarray(done, at));
    literalAt.add(text.length);
    done = at;
  }
  return { text: text + decodeLossless(side.subarray(done)), literalAt };
}

/** Throws a SyntaxError for what it can see to be wrong. The parser finds the rest. */
export function toStrictPattern(rule: Rule, options: MatchOptions): StrictPattern {
  const { text, literalAt } = textOfSide(rule.search, rule.rawAt?.search);
  const anyLineEnd = rule.anyLineEnd === true && options.multiline === true;
  const rewriter = new Rewriter(text, literalAt, options, anyLineEnd);
  const inlineFlags = rewriter.readInlineFlags();
  return { source: rewriter.readPattern(), inlineFlags };
}
