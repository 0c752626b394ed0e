// Splits a command line into flags, their values and operands, with every text left as it was typed.
//
// yargs-parser cannot do this job. It reads `-qCxaxbx` as eight flags, drops the first `=` of
// `-C=a=b=`, takes the `true` in `-i true false` for the value of `-i`, and does not tell in which
// order `-C` and `-f` were given.
import { usageError } from '../../base/errors.js';
import { CommandLine, type Token } from '../command-line.js';
import { AT_UNKNOWN_OPTION, firstGuess } from '../guesses/table.js';
import { optionsOf, type CommandTable, type Option } from './table.js';

export class Tokenizer {
  private readonly bySpelling = new Map<string, [string, Option]>();
  /** The words still to be read, the next one last. */
  private readonly rest: string[];
  private readonly tokens: Token[] = [];
  /** An operand with a leading dash, which is allowed only if no other operand follows. */
  private dashedOperand: string | undefined;

  constructor(
    private readonly table: CommandTable,
    argv: readonly string[],
  ) {
    this.rest = argv.toReversed();
    for (const entry of optionsOf(table)) {
      const [name, { short }] = entry;
      this.bySpelling.set(`--${name}`, entry);
      if (short) this.bySpelling.set(`-${short}`, entry);
    }
  }

  readAll(): Token[] {
    for (let word; (word = this.rest.pop()) !== undefined;) {
      if (word === '--') {
        for (const operand of this.rest.splice(0).reverse()) this.addOperand(operand, true);
      } else if (word.startsWith('--')) {
        this.addLongFlag(word);
      } else if (word === '-' || !word.startsWith('-')) {
        this.addOperand(word);
      } else if (this.table.dashedLastOperand && !this.bySpelling.has(word)) {
        // Of two such words, one that is a single letter is the likelier flag.
        if (this.dashedOperand !== undefined && word.length === 2) throw this.unknown(word, word);
        this.addOperand(word);
        this.dashedOperand = word;
      } else {
        this.addShortFlags(word);
      }
    }
    return this.tokens;
  }

  private addOperand(text: string, isLiteral?: true): void {
    const { dashedOperand } = this;
    if (dashedOperand !== undefined) throw this.unknown(dashedOperand, dashedOperand);
    this.tokens.push({ text, isLiteral });
  }

  private addLongFlag(word: string): void {
    const equals = word.indexOf('=');
    const spelling = equals < 0 ? word : word.slice(0, equals);
    const tookValue = this.addFlag(spelling, word, equals < 0 ? undefined : word.slice(equals + 1));
    if (equals >= 0 && !tookValue) throw usageError(`${spelling} takes no value`);
  }

  /** In a cluster, the first flag that takes a value takes the rest of the word. */
  private addShortFlags(word: string): void {
    let rest = word.slice(1);
    for (const letter of word.slice(1)) {
      rest = rest.slice(letter.length);
      if (this.addFlag(`-${letter}`, word, rest || undefined)) return;
    }
  }

  /** Returns whether the flag takes a value, which is `attached` or else the next word. */
  private addFlag(spelling: string, word: string, attached: string | undefined): boolean {
    const [flag, option] = this.bySpelling.get(spelling) ?? [];
    if (!option) throw this.unknown(spelling, word);
    const isClustered = !word.startsWith(spelling);
    if (!option.value) {
      this.tokens.push({ flag, spelling, isClustered });
      return false;
    }
    const text = attached ?? this.rest.pop();
    const second = option.takesTwo ? this.rest.pop() : undefined;
    if ((option.takesTwo ? second : text) === undefined) {
      const needs = option.takesTwo ? 'two values' : 'a value';
      throw usageError(`${spelling} needs ${needs}: ${spelling} ${option.value}`);
    }
    const isAttached = attached !== undefined;
    this.tokens.push({ flag, spelling, isClustered, isAttached, text, second });
    return true;
  }

  private unknown(flag: string, word: string): Error {
    const flags = optionsOf(this.table).map(([name, { short }]) => ({ name, short }));
    const advice = firstGuess(
      AT_UNKNOWN_OPTION,
      { flag, word, flags },
      new CommandLine(this.table.name),
    );
    return usageError(`unknown option ${flag}; ${advice}`);
  }
}
