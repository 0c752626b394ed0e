// Lays out the stages that an input goes through, which depend on its encoding.
import { attempt } from '../base/errors.js';
import type { Rule } from '../rules/rule.js';
import type { Charset } from './encodings/charset.js';
import { encodedRules, ruleIn } from './encodings/choice.js';
import { Decoder, Encoder, refuseReserved } from './encodings/transcode.js';
import { doubledCrGuards } from './eol/doubled-crs.js';
import { hasLeeway, withLeewaySettled } from './leeway.js';
import type { MismatchDetector } from './input-checks/mismatch.js';
import { addsRules, isExact, selectsLines } from '../options/options.js';
import { planStages, type PassOptions, type Plan } from './passes.js';
import { watching, type Stage } from './stage.js';

/** The way of inputs in one encoding. */
export interface Route extends Plan {
  readonly detector: MismatchDetector | undefined;
  readonly aliases?: Charset['aliases'];
}

export class Router {
  /** For UTF-8, and for all that is converted to it. */
  readonly plan: Plan;
  private readonly rules: readonly Rule[];
  private readonly routes = new Map<Charset | undefined, Route>();

  /** `named` is the charset that the rules are to be read in. If it `isDeclared`, a rule that it cannot express fails only where it matches. */
  constructor(
    given: readonly Rule[],
    named: Charset | undefined,
    isDeclared: boolean,
    private readonly options: PassOptions,
  ) {
    const rules = (this.rules = withLeewaySettled(given, options));
    const inCharset = rules.map((rule) => {
      if (!named) return rule;
      return isDeclared
        ? (attempt(() => ruleIn(named, rule), 'ENCODING') ?? rule)
        : ruleIn(named, rule);
    });
    this.plan = planStages(inCharset, { ...options, aliases: named?.aliases });
  }

  routeFor(charset: Charset | undefined, detector: MismatchDetector | undefined): Route {
    let route = this.routes.get(charset);
    if (!route) {
      if (charset) refuseReserved(this.rules, charset);
      const direct = charset && this.withEncodedRules(charset, detector);
      this.routes.set(charset, (route = direct || this.throughUtf8(charset, detector)));
    }
    return route;
  }

  /** Plain rules need no conversion of the input: it is much cheaper to convert the rules. */
  private withEncodedRules(
    charset: Charset,
    detector: MismatchDetector | undefined,
  ): Route | undefined {
    const { rules, options } = this;
    const isPlain =
      isExact(options) &&
      !selectsLines(options) &&
      !options.onMatch &&
      !addsRules(options) &&
      !rules.some((rule) => rule.regExp ?? hasLeeway(rule)) &&
      this.guards(detector).length === 0;
    const encoded = isPlain && encodedRules(charset, rules);
    if (!encoded) return undefined;
    const plan = planStages(encoded, { ...options, unit: charset.unit });
    return { ...plan, detector: undefined };
  }

  /** Like the detector, they are left out where the caller has named the encoding. */
  private guards(detector: MismatchDetector | undefined): Stage[] {
    return detector && !this.options.countOnly ? doubledCrGuards(this.rules, this.options) : [];
  }

  private throughUtf8(charset: Charset | undefined, detector: MismatchDetector | undefined): Route {
    const watcher =
      detector &&
      watching(
        (text) => detector.watch(text),
        () => detector.reset(),
      );
    const decoder = charset && new Decoder(charset);
    const encoder = charset && !this.options.countOnly ? new Encoder(charset) : undefined;
    const [before, behind] = this.guards(detector);
    const stages = [decoder, watcher, before, ...this.plan.stages, behind, encoder];
    return {
      ...this.plan,
      stages: stages.filter((stage) => stage !== undefined),
      detector,
      aliases: charset?.aliases,
    };
  }
}
