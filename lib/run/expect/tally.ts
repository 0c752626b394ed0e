// Adds up the matches of each rule over the inputs of a run, and holds them against what is expected.
import { defined } from '../../base/assert.js';
import { MulchError, type Unmet } from '../../base/errors.js';
import { HeldBytes } from '../../base/held-bytes.js';
import { MIB } from '../../base/limits.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { parseRange, type Range, type RangeInput } from '../../base/range.js';
import { worded } from '../../base/vocabulary.js';
import { plural } from '../../base/wording.js';
import type { CoreEngine, RuleCounts } from '../../engine/engine.js';
import { nameOfRule } from '../../rules/rule.js';
import { fileInput, placesOf, reasonsAgainst, type Input } from './explain.js';

interface Miss {
  readonly rule: number;
  readonly count: number;
  readonly expected: RangeInput;
  readonly isTooMany: boolean;
  readonly path?: BytePath;
}

/** Stands for data that cannot be read a second time. */
export const PIPED = '-' as BytePath;

const MOST_EXPLAINED = 10;
const MOST_PIPED = 4 * MIB;
const FIRST_FILES = 5;
const MOST_WARNINGS = 3;

const holds = ({ min, max }: Range, count: number): boolean => count >= min && count <= max;

export class Tally {
  private readonly totals = new Map<number, number>();
  private readonly firstFiles = new Map<number, BytePath[]>();
  /** The inputs in which to look for the cause of too few matches, each with a NUL behind it. */
  private readonly paths = new HeldBytes();
  /** The starts of the inputs that cannot be read a second time. */
  private readonly piped = new Map<BytePath, HeldBytes>();
  private readonly warnings = new Set<string>();
  private readonly missesInFiles: Miss[] = [];
  private missedInFiles = 0;

  constructor(
    private readonly engine: CoreEngine,
    private readonly expected: { expect?: RangeInput; expectEach?: RangeInput },
    private readonly pipedName = 'stdin',
  ) {}

  add(path: BytePath, counts: RuleCounts): void {
    this.paths.add(Buffer.from(`${path}\0`, 'latin1'));
    for (const [rule, count] of counts) {
      this.totals.set(rule, (this.totals.get(rule) ?? 0) + count);
      const files = this.firstFiles.get(rule) ?? [];
      if (files.length < FIRST_FILES) this.firstFiles.set(rule, [...files, path]);
    }
    for (const miss of this.missesOf(this.expected.expectEach, counts))
      if (this.missedInFiles++ < MOST_EXPLAINED) this.missesInFiles.push({ ...miss, path });
  }

  addPiped(chunk: Buffer, path = PIPED): void {
    const held = this.piped.get(path) ?? new HeldBytes();
    this.piped.set(path, held);
    if (held.length < MOST_PIPED) held.add(chunk);
  }

  /** A run that is refused prints no warnings about its files, and one of them may name the cause. */
  addWarnings(path: BytePath, warnings: readonly string[]): void {
    for (const warning of warnings)
      if (this.warnings.size < MOST_WARNINGS) this.warnings.add(`${pathText(path)}: ${warning}`);
  }

  /** How many expectations are not met, with one for each rule and file. */
  get missed(): number {
    return this.missedInFiles + this.missesInAll.length;
  }

  /** The first of those. To explain them, the inputs are read again. */
  unmet(): Unmet[] {
    const misses = [...this.missesInAll, ...this.missesInFiles];
    return misses.slice(0, MOST_EXPLAINED).map(({ rule, count, expected, isTooMany, path }) => {
      const own = path === undefined ? undefined : [path];
      return {
        rule,
        search: nameOfRule(defined(this.engine.rules[rule])),
        count,
        expected: String(expected),
        ...(path !== undefined && { path: path === PIPED ? this.pipedName : pathText(path) }),
        places: isTooMany
          ? placesOf(this.engine, rule, this.inputs(own ?? this.firstFiles.get(rule)))
          : [],
        reasons: isTooMany ? [] : this.reasonsFor(rule, count, own),
      };
    });
  }

  /** For a run in which nothing has matched at all. */
  reasonsForNoMatch(): string[] {
    const rules = this.engine.rules.slice(0, MOST_EXPLAINED);
    return rules.flatMap(({ search }, rule) =>
      reasonsAgainst(this.engine, rule, 0, this.inputs()).map(
        (reason) => `${JSON.stringify(search.toString())} has no match: ${reason}`,
      ),
    );
  }

  /** A line for each expectation that is not met, and indented ones that explain it. */
  describe(unmet: readonly Unmet[]): string[][] {
    const described = unmet.map(({ search, count, expected, path, places, reasons }) => [
      `${path === undefined ? '' : `${path}: `}${JSON.stringify(search)} has ${plural(count, 'match', 'matches')}; expected ${expected}`,
      ...places,
      ...reasons,
    ]);
    const others = this.missed - unmet.length;
    return others > 0 ? [...described, [`and ${others} more that are not as expected`]] : described;
  }

  /** For the library. */
  error(): MulchError {
    const unmet = this.unmet();
    const reason = this.describe(unmet)
      .map((lines) => lines.join('\n    '))
      .join('\n');
    return Object.assign(new MulchError('UNEXPECTED', reason), { unmet });
  }

  /** A pattern that selects no file by mistake must not pass for a check of each. */
  private get missesInAll(): Miss[] {
    const { expect, expectEach } = this.expected;
    const misses = this.missesOf(expect, this.totals);
    return misses.length === 0 && this.paths.length === 0
      ? this.missesOf(expectEach, this.totals)
      : misses;
  }

  private reasonsFor(rule: number, count: number, paths?: readonly BytePath[]): string[] {
    if (this.paths.length === 0) return ['no file is selected'];
    const reasons = reasonsAgainst(this.engine, rule, count, this.inputs(paths));
    const isAboutIt = (warning: string): boolean =>
      !paths || paths.some((path) => warning.startsWith(`${pathText(path)}: `));
    const warnings = [...this.warnings].filter(isAboutIt);
    return reasons.length > 0 || count > 0
      ? reasons
      : [...warnings, ...this.engine.warningsWithoutMatch()];
  }

  private missesOf(expected: RangeInput | undefined, counts: RuleCounts): Miss[] {
    if (expected === undefined) return [];
    const range = parseRange(expected, worded`--expect`);
    const rules = range.min > 0 ? this.engine.rules.keys() : counts.keys();
    return [...rules].flatMap((rule) => {
      const count = counts.get(rule) ?? 0;
      return holds(range, count) ? [] : { rule, count, expected, isTooMany: count > range.max };
    });
  }

  private *inputs(paths?: readonly BytePath[]): Generator<Input> {
    const all = (): BytePath[] =>
      this.paths.bytes.toString('latin1').split('\0').slice(0, -1) as BytePath[];
    for (const path of paths ?? all()) {
      const held = this.piped.get(path);
      const name = path === PIPED ? this.pipedName : pathText(path);
      if (held) yield { name, read: (take): void => take(held.bytes) };
      else if (path !== PIPED) yield fileInput(path);
    }
  }
}
