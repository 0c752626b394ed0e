// A call as the tokenizer has read it. A guess at what the user meant changes these tokens, and prints
// the result as a call that can be typed, so no guess has to read the arguments a second time.
import { IS_WINDOWS } from '../base/platform.js';
import { shellQuote } from '../base/wording.js';
import { withBytesMeant } from '../rules/escape-slips.js';
import { unusedDelimiter } from '../rules/parse.js';

/** A flag, with its value if it takes one; or, without `flag`, an operand. */
export interface Token {
  /** The long name, without dashes. */
  readonly flag?: string;
  /** The flag as it was typed: `-C` or `--change`. */
  readonly spelling?: string;
  readonly text?: string;
  /** The second value of a flag that takes two. */
  readonly second?: string;
  /** It followed another short flag in one word, as `i` does in `-qi`. */
  readonly isClustered?: boolean;
  /** The value was in the same word as its flag, as `E` is in `-oE`. */
  readonly isAttached?: boolean;
  /** The text is meant for the shell as it stands, as a pattern that the shell should expand is. */
  readonly isUnquoted?: boolean;
  /** It is an operand after `--`, which no guess may question. */
  readonly isLiteral?: boolean;
}

/** The short flags that one guess adds to a call and another looks for. */
const LONG_NAMES: Readonly<Record<string, string>> = {
  '-C': 'change',
  '-E': 'regex',
  '-U': 'multiline',
};

export function flagToken(spelling: string, text?: string): Token {
  return { flag: LONG_NAMES[spelling] ?? spelling.replace(/^-+/, ''), spelling, text };
}

export function pairToken(old: string, replacement: string): Token {
  return { ...flagToken('--pair', old), second: replacement };
}

const ESCAPES: Readonly<Record<string, string>> = { '@': '@@', '\r': '@c', '\n': '@l', '\t': '@t' };

/** One side of a rule for `-C`. */
export function inRule(text: string, delimiter = '/'): string {
  return text
    .replace(/[@\r\n\t]/g, (special) => ESCAPES[special] ?? special)
    .replaceAll(delimiter, `@x${delimiter.charCodeAt(0).toString(16)}`);
}

/** OLD and NEW as a rule for `-C`. */
export function asRule(old: string, replacement: string): string {
  // Git Bash would rewrite a rule that starts with a slash.
  const delimiter = unusedDelimiter(old + replacement + (IS_WINDOWS ? '/' : ''));
  const sides = [old, replacement].map((side) => inRule(side, delimiter));
  return withBytesMeant(['', ...sides, ''].join(delimiter));
}

const isOperand = ({ flag }: Token): boolean => flag === undefined;

export class CommandLine {
  constructor(
    readonly command: string,
    readonly tokens: readonly Token[] = [],
    /** A variable that is set for this call, as `NAME=value`. */
    readonly variable?: string,
  ) {}

  get operands(): string[] {
    return this.tokens.filter(isOperand).map(({ text = '' }) => text);
  }

  /** Whether the operand with this number, which may count from the end, came after `--`. */
  isLiteral(operand: number): boolean {
    return this.tokens.filter(isOperand).at(operand)?.isLiteral === true;
  }

  /** With `--` before all operands. */
  literally(): CommandLine {
    return this.changing((token) => (isOperand(token) ? { ...token, isLiteral: true } : token));
  }

  textOf(flag: string): string | undefined {
    return this.tokens.find((token) => token.flag === flag)?.text;
  }

  hasAny(flags: readonly string[]): boolean {
    return flags.some((flag) => this.has(flag));
  }

  has(flag: string): boolean {
    return this.tokens.some((token) => token.flag === flag);
  }

  changing(change: (token: Token) => Token | Token[]): CommandLine {
    return new CommandLine(this.command, this.tokens.flatMap(change), this.variable);
  }

  replacing(token: Token, other: Token): CommandLine {
    return this.changing((each) => (each === token ? other : each));
  }

  without(...flags: string[]): CommandLine {
    return this.changing((token) => (token.flag && flags.includes(token.flag) ? [] : token));
  }

  /** The call's flags, and then these flags and operands in place of its operands. */
  followedBy(...more: readonly (string | Token)[]): CommandLine {
    return new CommandLine(
      this.command,
      [
        ...this.tokens.filter((token) => !isOperand(token)),
        ...more.map((item) => (typeof item === 'string' ? { text: item } : item)),
      ],
      this.variable,
    );
  }

  /** With further flags, after those that it has. */
  adding(...flags: readonly Token[]): CommandLine {
    return this.followedBy(...flags, ...this.tokens.filter(isOperand));
  }

  as(command: string): CommandLine {
    return new CommandLine(command, this.tokens, this.variable);
  }

  setting(variable: string): CommandLine {
    return new CommandLine(this.command, this.tokens, variable);
  }

  toString(): string {
    const operands = this.tokens.filter(isOperand);
    const tokens = operands.some(({ text = '', isLiteral }) => isLiteral ?? /^-./s.test(text))
      ? [...this.followedBy().tokens, { spelling: '--' }, ...operands]
      : this.tokens;
    let line = this.variable ? `${this.variable} ${this.command}` : this.command;
    let takesLetter = false;
    for (const { spelling, text, second, isClustered, isUnquoted } of tokens) {
      if (spelling) line += isClustered && takesLetter ? spelling.slice(1) : ` ${spelling}`;
      if (text !== undefined) line += ` ${isUnquoted ? text : shellQuote(text)}`;
      if (second !== undefined) line += ` ${shellQuote(second)}`;
      takesLetter = text === undefined && /^-[^-]$/.test(spelling ?? '');
    }
    return line;
  }
}
