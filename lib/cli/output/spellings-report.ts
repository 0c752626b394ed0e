// The tables that end a rename in case styles or a move: which spellings have changed, and what is left.
import type { BytePath } from '../../base/paths.js';
import { plural, shellQuote } from '../../base/wording.js';
import type { Leftover, Outcome } from '../../edit/outcome.js';
import { summed, type SpellingCount } from '../../engine/match-counts.js';
import { stylesNamed } from '../../options/styles.js';
import type { EngineSpec } from '../../run/engine-spec.js';
import { asRule, flagToken, pairToken, type CommandLine } from '../command-line.js';
import { MORE, type CommandIo } from './command-io.js';
import { byCount, table, whereIs } from './report-table.js';

const MOST_ROWS = 20;

type FirstLeftover = Leftover & { readonly path: BytePath };

export class SpellingsReport {
  private changed: SpellingCount[] = [];
  private readonly left = new Map<string, FirstLeftover>();

  constructor(
    private readonly engine: EngineSpec,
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

  /** Where no table is printed, a plural still gets a warning, since the run may write what was not meant. */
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
    const changed = this.changed
      .sort(byCount)
      .map((row) => [String(row.count), row.old, `-> ${row.new}`]);
    if (changed.length > 0)
      this.io.say(
        `spellings that ${dryRun ? 'would change' : 'changed'}:${table(changed, MOST_ROWS)}`,
      );

    const left = [...this.left.values()].sort(byCount);
    if (left.length === 0) return;
    const rows = left.map((each) => [
      String(each.count),
      each.text,
      whereIs(each),
      this.noteOn(each),
    ]);
    const offered = left.filter((each) => !this.objectionTo(each));
    const which = offered.length === left.length ? 'those' : 'the others';
    const when =
      dryRun || (changed.length === 0 && this.engine.options.caseStyles) ? '' : ', after restbak';
    const advice =
      offered.length > 0
        ? `${MORE}to take ${which} too${when}: ${this.callFor(offered).toString()}`
        : '';
    this.io.say(`what is left:${table(rows, MOST_ROWS)}${advice}`);
  }

  private noteOn(leftover: Leftover): string {
    const { kind, style, pair = [] } = leftover;
    const remedy = style ? `the style ${style}` : `the pair ${pair.map(shellQuote).join(' ')}`;
    const what =
      kind === 'plural' ? 'a plural that is missed or comes out wrong' : this.objectionTo(leftover);
    return what ? `${what}; ${remedy}` : remedy;
  }

  /** Why the suggested call leaves it too. */
  private objectionTo({ kind, text, style }: Leftover): string | undefined {
    const { rules, options } = this.engine;
    if (kind !== 'spelling') return undefined;
    if (text.includes('.') && !rules.some(({ search }) => search.includes('.')))
      return 'may be a member access';
    const chosen = stylesNamed(options.styles);
    const isRuledOut = style
      ? stylesNamed().some(({ name }) => name === style)
      : text.includes(' ') && !chosen.some(({ separator }) => separator === ' ');
    return options.styles !== undefined && isRuledOut ? 'ruled out by --styles' : undefined;
  }

  private callFor(leftovers: readonly Leftover[]): CommandLine {
    const styles = [...new Set(leftovers.flatMap(({ style }) => style ?? []))];
    const call = this.withPairs(leftovers);
    if (styles.length === 0) return call;
    const all = [this.engine.options.styles ?? 'default', styles].flat().join(',');
    return call.without('styles', 'case-styles').adding(flagToken('--styles', all));
  }

  /** The call with further pairs, which all run in one pass, so that the longest match wins. */
  private withPairs(leftovers: readonly Leftover[]): CommandLine {
    const { call } = this.io;
    const asTyped = ([old, becomes]: readonly [string, string]): [string, string] =>
      call.has('reverse') ? [becomes, old] : [old, becomes];
    const pairs = [...new Map(leftovers.flatMap(({ pair }) => (pair ? [pair] : [])))].map(asTyped);
    if (pairs.length === 0) return call;
    // Rules with escapes cannot be mixed with pairs.
    if (call.has('change') || call.has('control-file'))
      return call.adding(
        ...(call.has('simultaneous') ? [] : [flagToken('-s')]),
        ...pairs.map((pair) => flagToken('-C', asRule(...pair))),
      );
    const added = pairs.map((pair) => pairToken(...pair));
    if (call.has('pairs') || call.has('pair')) return call.adding(...added);
    const own = this.engine.rules.map(({ search, replacement }) =>
      pairToken(...asTyped([search.toString(), replacement.toString()])),
    );
    const separator = call.operands.findIndex(
      (operand, index) => index > 0 && /^[^\p{L}\p{N}]$/u.test(operand),
    );
    const paths =
      call.command === 'mulch'
        ? call.operands.slice(call.has('with-file') ? 1 : 2)
        : call.operands.slice(0, separator);
    return call.followedBy(...own, ...added, ...paths).without('with-file');
  }
}
