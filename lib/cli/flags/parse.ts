// Turns a command line into `Arguments`, from which a plan reads its flags and operands.
import yargsParser from 'yargs-parser';
import { defined } from '../../base/assert.js';
import { usageError } from '../../base/errors.js';
import type { CommandTable, GENERAL } from './table.js';
import { Tokenizer, type Token } from './tokenizer.js';

type Known<Name extends string> = Name | keyof typeof GENERAL;

/** A parsed command line. Every text is exactly as it was typed. */
export class Arguments<Name extends string> {
  constructor(
    private readonly parsed: Readonly<Record<string, unknown>>,
    private readonly texts: readonly string[],
  ) {}

  get operands(): string[] {
    return this.placesOf('_').map((place) => defined(this.texts[place]));
  }

  has(name: Known<Name>): boolean {
    return this.parsed[name] !== undefined;
  }

  /** The first of these flags that was given, as a message would name it. */
  firstOf(...names: Known<Name>[]): string | undefined {
    const name = names.find((candidate) => this.has(candidate));
    return name && `--${name}`;
  }

  /** Each value of these options, in the order of the command line. */
  inOrder<Some extends Known<Name>>(...names: Some[]): [Some, string][] {
    const found = names.flatMap((name) => this.placesOf(name).map((place) => ({ name, place })));
    return found
      .sort((a, b) => a.place - b.place)
      .map(({ name, place }) => [name, defined(this.texts[place])]);
  }

  values(name: Known<Name>): string[] {
    return this.inOrder(name).map(([, text]) => text);
  }

  value(name: Known<Name>): string | undefined {
    const [first, ...others] = this.values(name);
    if (others.some((other) => other !== first))
      throw usageError(`--${name} can be given only once`);
    return first;
  }

  number(name: Known<Name>): number | undefined {
    const text = this.value(name);
    return text === undefined ? undefined : wholeNumber(text, `--${name}`);
  }

  private placesOf(key: string): number[] {
    return [this.parsed[key] ?? []].flat().map(Number);
  }
}

export function wholeNumber(text: string, what: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw usageError(`${what} takes a whole number, not '${text}'`);
}

/**
 * yargs-parser rewrites text: it reads `-C.a.b.` as an object, `007` as a number, and drops quotes
 * and a leading `=`. So each value and operand is set aside in `texts`, and it sees only their places.
 */
function withPlaceholders(tokens: readonly Token[], texts: string[]): string[] {
  return tokens.map(({ flag, text }) => {
    if (text === undefined) return `--${flag}`;
    const place = texts.push(text) - 1;
    return flag === undefined ? String(place) : `--${flag}=${place}`;
  });
}

export function parseArguments<Name extends string>(
  table: CommandTable<Name>,
  argv: readonly string[],
): Arguments<Name> {
  const texts: string[] = [];
  const tokens = new Tokenizer(table, argv).readAll();
  const flagsThat = (takeValue: boolean): string[] =>
    tokens.flatMap(({ flag, text }) => (flag && (text !== undefined) === takeValue ? flag : []));
  const parsed = yargsParser(withPlaceholders(tokens, texts), {
    string: flagsThat(true),
    boolean: flagsThat(false),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
    },
  });
  return new Arguments(parsed, texts);
}
