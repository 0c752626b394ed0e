import yargsParser from 'yargs-parser';
import { usageError } from '../output/command-io.js';
import { nearest } from './nearest.js';
import { optionsOf, type CommandTable, type GENERAL, type Option } from './table.js';

type Known<Name extends string> = Name | keyof typeof GENERAL;

/** A parsed command line. Every text is exactly as it was typed. */
export class Arguments<Name extends string> {
  constructor(
    private readonly parsed: Readonly<Record<string, unknown>>,
    private readonly texts: readonly string[],
  ) {}

  get operands(): string[] {
    return this.placesOf('_').map((place) => this.texts[place]!);
  }

  has(name: Known<Name>): boolean {
    return this.parsed[name] !== undefined;
  }

  /** Each value of these options, in the order of the command line. */
  inOrder<Some extends Known<Name>>(...names: Some[]): [Some, string][] {
    const found = names.flatMap((name) => this.placesOf(name).map((place) => ({ name, place })));
    return found
      .sort((a, b) => a.place - b.place)
      .map(({ name, place }) => [name, this.texts[place]!]);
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

/** Node has already replaced the bytes of an argument that is not UTF-8, so acting on it would do harm. */
export function requireUtf8(text: string, advice: string): string {
  if (!text.includes('\ufffd')) return text;
  throw usageError(
    `an argument is not UTF-8 (or holds U+FFFD), and cannot be received whole; ${advice}`,
  );
}

function unknownOption(table: CommandTable, flag: string, word: string): Error {
  const habit = table.habits?.find(({ start }) => word.startsWith(start));
  if (habit) return usageError(habit.reason);
  const options = optionsOf(table);
  const otherCase = options.find(
    ([, { short }]) => `-${short}`.toLowerCase() === flag.toLowerCase(),
  );
  const typed = word.replace(/^-+|=.*/gs, '');
  const guess =
    typed.length === 1 && otherCase
      ? `-${otherCase[1].short}`
      : `--${nearest(
          typed,
          options.map(([name]) => name),
        )}`;
  const recursion =
    'subdirectories' in Object.fromEntries(options)
      ? 'for subdirectories, use -S'
      : table.recursion;
  const advice =
    (/^-([rR]|-recursive)$/.test(flag) ? recursion : undefined) ??
    (/^-\P{L}$/u.test(flag)
      ? `if ${word} is an operand, put -- before it`
      : `did you mean ${guess}? An operand that starts with a dash goes after --`);
  return usageError(`unknown option ${flag}; ${advice}`);
}

/**
 * yargs-parser rewrites text: it reads `-C.a.b.` as an object, `007` as a number, and drops quotes
 * and a leading `=`. So each value and operand is set aside in `texts`, and it sees only their places.
 */
function shield(table: CommandTable, argv: readonly string[], texts: string[]): string[] {
  const byFlag = new Map<string, [string, Option]>();
  for (const entry of optionsOf(table)) {
    byFlag.set(`--${entry[0]}`, entry);
    if (entry[1].short) byFlag.set(`-${entry[1].short}`, entry);
  }
  const rest = [...argv].reverse();
  const shielded: string[] = [];
  const placeOf = (text: string): string => String(texts.push(text) - 1);
  /** Returns whether the flag took `attached` as its value. */
  const addFlag = (flag: string, word: string, attached: string | undefined): boolean => {
    const [name, option] = byFlag.get(flag) ?? [];
    if (!option) throw unknownOption(table, flag, word);
    const value = option.value && (attached ?? rest.pop());
    if (option.value && value === undefined)
      throw usageError(`${flag} needs a value: ${flag} ${option.value}`);
    shielded.push(value === undefined ? `--${name}` : `--${name}=${placeOf(value)}`);
    return value !== undefined;
  };

  let dashed: string | undefined;
  for (let word, optionsEnded = false; (word = rest.pop()) !== undefined;) {
    const isLong = word.startsWith('--');
    const isPlain = optionsEnded || !/^-./s.test(word);
    if (isPlain || (table.dashedLastOperand && !isLong && !byFlag.has(word))) {
      if (dashed !== undefined) throw unknownOption(table, dashed, dashed);
      if (!isPlain) dashed = word;
      shielded.push(placeOf(word));
    } else if (word === '--') {
      optionsEnded = true;
    } else if (isLong) {
      const [, flag = '', attached] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
      if (!addFlag(flag, word, attached) && attached !== undefined)
        throw usageError(`${flag} takes no value`);
    } else {
      const letters = Array.from(word.slice(1));
      while (
        letters.length > 0 &&
        !addFlag(`-${letters.shift()}`, word, letters.join('') || undefined)
      );
    }
  }
  return shielded;
}

export function parseArguments<Name extends string>(
  table: CommandTable<Name>,
  argv: readonly string[],
): Arguments<Name> {
  const texts: string[] = [];
  const shielded = shield(table, argv, texts);
  const given = optionsOf(table).filter(([name]) =>
    shielded.some((word) => word.startsWith(`--${name}`)),
  );
  const namesOf = (takesValue: boolean): string[] =>
    given.filter(([, option]) => (option.value !== undefined) === takesValue).map(([name]) => name);
  const parsed = yargsParser(shielded, {
    string: namesOf(true),
    boolean: namesOf(false),
    configuration: {
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
    },
  });
  return new Arguments(parsed, texts);
}
