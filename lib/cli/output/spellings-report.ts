// The table that ends a rename in case styles: what has changed, and what is left.
import { pathText, type BytePath } from '../../base/paths.js';
import { plural, shellQuote } from '../../base/wording.js';
import type { Leftover, Outcome } from '../../edit/outcome.js';
import { summed, type SpellingCount } from '../../engine/match-counts.js';
import type { Rule } from '../../rules/rule.js';
import { asRule, flagToken, type CommandLine, type Token } from '../command-line.js';
import { MORE, type CommandIo } from './command-io.js';

const MOST_ROWS = 20;

type Place = Leftover & { readonly path: BytePath };

function whereIs({ path, line }: Pick<Place, 'path' | 'line'>): string {
  return line === 0 ? `the name ${pathText(path)}` : `${pathText(path)}:${line}`;
}

function table(rows: readonly (readonly string[])[]): string {
  const shown = rows.slice(0, MOST_ROWS);
  const widthOf = (column: number): number =>
    Math.max(...shown.map((row) => row[column]?.length ?? 0));
  const lines = shown.map((row) =>
    row
      .map((cell, column) =>
        column === 0 ? cell.padStart(widthOf(0)) : cell.padEnd(widthOf(column)),
      )
      .join('  ')
      .trimEnd(),
  );
  if (rows.length > MOST_ROWS)
    lines.push(`and ${rows.length - MOST_ROWS} more; --json has them all`);
  return lines.map((line) => MORE + line).join('');
}

export class SpellingsReport {
  private changed: SpellingCount[] = [];
  private readonly left = new Map<string, Place>();

  constructor(
    private readonly rules: readonly Rule[],
    private readonly io: CommandIo,
  ) {}

  add({ path, spellings = [], left = [] }: Pick<Outcome, 'path' | 'spellings' | 'left'>): void {
    if (spellings.length > 0) this.changed = summed([...this.changed, ...spellings]);
    for (const leftover of left) {
      const known = this.left.get(leftover.text);
      if (known) known.count += leftover.count;
      else this.left.set(leftover.text, { ...leftover, path });
    }
  }

  /** A plural that comes out wrong is a warning, since the run then writes what was not meant. */
  warnOfPlurals(hasWritten: boolean): void {
    const plurals = [...this.left.values()].filter(({ kind }) => kind === 'plural');
    const [first] = plurals;
    if (!first) return;
    const count = plurals.reduce((sum, place) => sum + place.count, 0);
    const where = `${plural(count, 'place')}, first ${whereIs(first)}`;
    this.io.warn(
      `the plural ${first.text} is missed, or comes out wrong (${where}); ${hasWritten ? 'after restbak, ' : ''}give it a pair of its own${MORE}${this.withPairs(plurals).toString()}`,
    );
  }

  print(dryRun: boolean): void {
    const byCount = (a: { count: number }, b: { count: number }): number => b.count - a.count;
    const changed = this.changed
      .sort(byCount)
      .map((row) => [String(row.count), row.old, `-> ${row.new}`]);
    if (changed.length > 0)
      this.io.say(`spellings that ${dryRun ? 'would change' : 'changed'}:${table(changed)}`);

    const left = [...this.left.values()].sort(byCount);
    if (left.length === 0) return;
    const rows = left.map(({ count, text, kind, style, pair = [], ...place }) => [
      String(count),
      text,
      whereIs(place),
      style
        ? `the style ${style}`
        : `${kind === 'plural' ? 'a plural; ' : ''}the pair ${pair.map(shellQuote).join(' ')}`,
    ]);
    const styles = [...new Set(left.flatMap(({ style }) => style ?? []))];
    const call = this.withPairs(left.filter(({ pair }) => pair));
    const withStyles = call
      .without('styles', 'case-styles')
      .adding(flagToken('--styles', [call.textOf('styles') ?? 'default', ...styles].join(',')));
    this.io.say(
      `what is left:${table(rows)}${MORE}to take those too${dryRun || changed.length === 0 ? '' : ', after restbak'}: ${(styles.length > 0 ? withStyles : call).toString()}`,
    );
  }

  /** The call with further pairs, which all run in one pass, so that the longest match wins. */
  private withPairs(places: readonly Place[]): CommandLine {
    const { call } = this.io;
    const asTyped = (pair: string[]): string[] => (call.has('reverse') ? pair.toReversed() : pair);
    const pairs = [...new Map(places.flatMap(({ pair }) => (pair ? [pair] : [])))].map(asTyped);
    if (pairs.length === 0) return call;
    const asTable = (rows: readonly (readonly string[])[]): Token => {
      const lines = rows.map((row) =>
        shellQuote(
          row
            .map((cell) => (/[",;\s]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
            .join(','),
        ),
      );
      return { ...flagToken('--pairs', `<(printf '%s\\n' ${lines.join(' ')})`), isUnquoted: true };
    };
    const asRules = (rows: readonly (readonly string[])[]): Token[] => [
      ...(call.has('simultaneous') ? [] : [flagToken('-s')]),
      ...rows.map(([old = '', becomes = '']) => flagToken('-C', asRule(old, becomes))),
    ];
    if (call.has('pairs')) return call.adding(asTable(pairs));
    if (call.has('change') || call.has('control-file')) return call.adding(...asRules(pairs));
    const all = [
      ...this.rules.map(({ search, replacement }) =>
        asTyped([search.toString(), replacement.toString()]),
      ),
      ...pairs,
    ];
    if (call.command === 'mulch')
      return call
        .followedBy(...asRules(all), ...call.operands.slice(call.has('with-file') ? 1 : 2))
        .without('with-file');
    const separator = call.operands.findIndex(
      (operand, index) => index > 0 && /^[^\p{L}\p{N}]$/u.test(operand),
    );
    return call.followedBy(asTable(all), ...call.operands.slice(0, separator));
  }
}
