// Adds up the matches of each rule over the inputs of a run, and holds them against what is expected.
import { defined } from '../../base/assert.js';
import { MulchError, type Unmet } from '../../base/errors.js';
import { inWords, type Finding } from '../../base/findings.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { parseRange, type Range, type RangeInput } from '../../options/range.js';
import { plural } from '../../base/wording.js';
import type { CoreEngine } from '../../engine/engine.js';
import type { RuleCounts } from '../../engine/stage.js';
import { nameOfRule, type Rule } from '../../rules/rule.js';
import { doneAlready, nearMiss, placesOf } from '../advice/explain.js';
import { Samples } from '../advice/samples.js';

interface Miss {
  readonly rule: number;
  readonly count: number;
  readonly expected: RangeInput;
  readonly isTooMany: boolean;
  readonly path?: BytePath;
}

const MOST_EXPLAINED = 10;
const FIRST_FILES = 5;
const MOST_WARNINGS = 3;
const MOST_UNFILLED = 1000;
/** What is expected of a placeholder's name. */
const A_VALUE = 'a value';

const holds = ({ min, max }: Range, count: number): boolean => count >= min && count <= max;

export class Tally {
  readonly samples: Samples;
  private readonly totals = new Map<number, number>();
  private readonly firstFiles = new Map<number, BytePath[]>();
  private readonly warnings = new Set<string>();
  private readonly missesInFiles: Miss[] = [];
  private missedInFiles = 0;
  /** The first place of each placeholder that could not be filled. */
  private readonly unfilled = new Map<string, { place: string; finding: Finding }>();

  constructor(
    private readonly engine: CoreEngine,
    private readonly expected: { expect?: RangeInput; expectEach?: RangeInput },
    pipedName = 'stdin',
  ) {
    this.samples = new Samples(pipedName);
  }

  /** A run that is refused prints no warnings about its files, and one of them may name the cause. */
  add(path: BytePath, counts: RuleCounts, warnings: readonly Finding[] = []): void {
    for (const warning of warnings)
      if (this.warnings.size < MOST_WARNINGS)
        this.warnings.add(`${pathText(path)}: ${inWords(warning)}`);
    this.samples.add(path);
    for (const [name, { line, finding }] of counts.unfilled ?? [])
      this.addUnfilled(name, `${this.samples.nameOf(path)}:${line}`, finding);
    for (const [rule, count] of counts) {
      this.totals.set(rule, (this.totals.get(rule) ?? 0) + count);
      const files = this.firstFiles.get(rule) ?? [];
      if (files.length < FIRST_FILES) this.firstFiles.set(rule, [...files, path]);
    }
    for (const miss of this.missesOf(this.expected.expectEach, counts))
      if (this.missedInFiles++ < MOST_EXPLAINED) this.missesInFiles.push({ ...miss, path });
  }

  /** Takes the placeholders of a path that could not be filled, and returns whether there are any. */
  addName(path: BytePath, unfilled: RuleCounts['unfilled']): boolean {
    for (const [name, { finding }] of unfilled ?? [])
      this.addUnfilled(name, pathText(path), finding);
    return unfilled !== undefined;
  }

  private addUnfilled(name: string, place: string, finding: Finding): void {
    if (this.unfilled.has(name) || this.unfilled.size >= MOST_UNFILLED) return;
    const hasUnreadFile = this.engine.options.hasUnreadFile?.(name);
    this.unfilled.set(name, {
      place,
      finding: finding.kind === 'no-value' ? { ...finding, hasUnreadFile } : finding,
    });
  }

  /** How many expectations are not met, with one for each rule and file. */
  get missed(): number {
    return this.missedInFiles + this.missesInAll.length + this.unfilled.size;
  }

  /** Why nothing is written. */
  get cause(): string {
    return this.unfilled.size > 0
      ? 'not all placeholders have a value'
      : 'the matches are not as expected';
  }

  /** The first of those. To explain them, the inputs are read again. */
  unmet(): Unmet[] {
    const misses = [...this.missesInAll, ...this.missesInFiles];
    const rule = this.engine.rules.length;
    const names = Array.from(this.unfilled, ([search, { place, finding }]): Unmet => ({
      rule,
      search,
      count: 0,
      expected: A_VALUE,
      places: [place],
      reasons: [inWords(finding)],
    }));
    const counts = misses
      .slice(0, MOST_EXPLAINED)
      .map(({ rule, count, expected, isTooMany, path }) => {
        const own = path === undefined ? undefined : [path];
        return {
          rule,
          search: nameOfRule(defined(this.engine.allRules[rule])),
          count,
          expected: String(expected),
          ...(path !== undefined && { path: this.samples.nameOf(path) }),
          places: isTooMany
            ? placesOf(this.engine, rule, this.samples.read(own ?? this.firstFiles.get(rule)))
            : [],
          reasons: isTooMany ? [] : this.reasonsFor(rule, count, expected, own),
        };
      });
    return [...names, ...counts];
  }

  /** For a run in which nothing has matched at all. */
  reasonsForNoMatch(): string[] {
    const rules = this.engine.rules.slice(0, MOST_EXPLAINED);
    return rules.flatMap((rule) =>
      this.explain(rule, 0, Infinity).map(
        (reason) => `${JSON.stringify(rule.search.toString())} has no match: ${reason}`,
      ),
    );
  }

  /** A line for each expectation that is not met, and indented ones that explain it. */
  describe(unmet: readonly Unmet[]): string[][] {
    const described = unmet.map(({ search, count, expected, path, places, reasons }) =>
      expected === A_VALUE
        ? [`${places.join()}: ${reasons.join()}`]
        : [
            `${path === undefined ? '' : `${path}: `}${JSON.stringify(search)} has ${plural(count, 'match', 'matches')}; expected ${expected}`,
            ...places,
            ...reasons,
          ],
    );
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
    return misses.length === 0 && this.samples.count === 0
      ? this.missesOf(expectEach, this.totals)
      : misses;
  }

  private explain(rule: Rule, count: number, max: number, paths?: readonly BytePath[]): string[] {
    const { engine, samples } = this;
    return [
      nearMiss(engine, [rule], count, samples.read(paths))?.message,
      doneAlready(engine, rule, { count, missing: max - count }, samples.read(paths)),
    ].filter((reason) => reason !== undefined);
  }

  private reasonsFor(
    rule: number,
    count: number,
    expected: RangeInput,
    paths?: readonly BytePath[],
  ): string[] {
    if (this.samples.count === 0) return ['no file is selected'];
    const { max } = parseRange(expected, 'expect');
    const own = this.engine.rules[rule];
    const reasons = own ? this.explain(own, count, max, paths) : [];
    const isAboutIt = (warning: string): boolean =>
      !paths || paths.some((path) => warning.startsWith(`${pathText(path)}: `));
    const warnings = [...this.warnings].filter(isAboutIt);
    return reasons.length > 0 || count > 0 ? reasons : warnings;
  }

  private missesOf(expected: RangeInput | undefined, counts: RuleCounts): Miss[] {
    if (expected === undefined) return [];
    const range = parseRange(expected, 'expect');
    const rules = range.min > 0 ? this.engine.allRules.keys() : counts.keys();
    return [...rules].flatMap((rule) => {
      const count = counts.get(rule) ?? 0;
      return holds(range, count) ? [] : { rule, count, expected, isTooMany: count > range.max };
    });
  }
}
