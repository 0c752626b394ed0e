import { defined } from '../base/assert.js';
import { EMPTY } from '../base/utf8.js';
import { checkRules, isTextRule, type Rule } from '../rules/rule.js';
import { BomSniffer } from './encodings/bom-sniffer.js';
import type { Charset } from './encodings/charset.js';
import {
  AS_BYTES,
  BY_BOM,
  chooseEncoding,
  ruleIn,
  type EncodingChoice,
} from './encodings/choice.js';
import { Decoder, Encoder, refuseReserved } from './encodings/transcode.js';
import { MismatchDetector } from './mismatch.js';
import { checkOptions } from './options.js';
import { planStages, type PlanOptions } from './plan.js';
import { RegexStage } from './regex/regex-stage.js';
import type { Pattern } from './regex/syntax/parse.js';
import { flushAll, pushThrough, type Pieces, type Stage } from './stage.js';

/** A stage that shows what passes to `detector`. */
function watching(detector: MismatchDetector): Stage {
  return {
    count: 0,
    reset: () => detector.reset(),
    *process(input): Pieces {
      detector.watch(input);
      yield input;
    },
  };
}

/** Rules and bytes to bytes, for one input after another. Synchronous, and free of I/O. */
export class Engine {
  /** What is probably not meant in the rules themselves. It is for the caller to show before the work. */
  readonly ruleWarnings: readonly string[];
  private readonly patterns: readonly Pattern[];
  private readonly encoding: EncodingChoice;
  private readonly passes: readonly Stage[];
  private readonly detector: MismatchDetector | undefined;
  private readonly countOnly: boolean;
  private sniffer: BomSniffer;
  /** The passes with what this input's encoding puts around them, once that is known. */
  private stages: readonly Stage[] | undefined;
  private transcodes = false;
  /** The rules, until the first input that is transcoded has shown them fit for that. */
  private uncheckedRules: readonly Rule[];

  constructor(rules: readonly Rule[], options: PlanOptions = {}) {
    checkRules(rules);
    checkOptions(options);
    this.countOnly = options.countOnly === true;
    this.uncheckedRules = rules;
    const byDefault = (): EncodingChoice => (rules.every(isTextRule) ? BY_BOM : AS_BYTES);
    this.encoding = options.encoding === undefined ? byDefault() : chooseEncoding(options.encoding);
    this.sniffer = new BomSniffer(this.encoding);
    const { named } = this.encoding;
    this.passes = planStages(named ? rules.map((rule) => ruleIn(named, rule)) : rules, options);
    const regexStages = this.passes.filter((pass) => pass instanceof RegexStage);
    this.patterns = regexStages.flatMap(({ patterns }) => patterns);
    this.ruleWarnings = [...new Set(regexStages.flatMap(({ ruleWarnings }) => ruleWarnings))];
    if (options.encoding === undefined)
      this.detector = new MismatchDetector(rules, this.patterns, options);
  }

  /** Matches so far in this input, summed over the rules. */
  get count(): number {
    let sum = 0;
    for (const pass of this.passes) sum += pass.count;
    return sum;
  }

  /** Starts on another input. */
  reset(): void {
    for (const stage of this.stages ?? []) stage.reset();
    this.stages = undefined;
    this.transcodes = false;
    this.sniffer = new BomSniffer(this.encoding);
  }

  /** Room to read the next chunk into, which saves `push` a copy. `push` may then overwrite it. */
  inputBuffer(): Buffer | undefined {
    return this.stages && !this.transcodes ? this.passes[0]?.inputBuffer?.() : undefined;
  }

  *push(chunk: Buffer, last = false): Pieces {
    if (this.stages) return yield* pushThrough(this.stages, chunk);
    const start = this.sniffer.add(chunk, last);
    if (start) yield* pushThrough(this.arrange(start.charset), start.head);
  }

  *end(): Pieces {
    if (!this.stages) yield* this.push(EMPTY, true);
    yield* flushAll(defined(this.stages));
  }

  /** After `end`: signs that the input is not in the form that the rules expect. */
  warnings(): string[] {
    const unmatched = (): Buffer[] => this.passes.flatMap((pass) => pass.unmatched?.() ?? []);
    const ofMatches = this.passes.flatMap((pass) => pass.takeWarnings?.() ?? []);
    return [...(this.detector?.warnings(this.count, unmatched) ?? []), ...ofMatches];
  }

  /** For a caller that has found no match in any of its inputs. */
  warningsWithoutMatch(): string[] {
    return this.patterns.some(({ hasAngleEscapes }) => hasAngleEscapes)
      ? [
          'nothing matched: \\< and \\> are plain < and > here; for the edges of a word, use \\b or -w',
        ]
      : [];
  }

  private arrange(charset: Charset | undefined): readonly Stage[] {
    if (charset) {
      refuseReserved(this.uncheckedRules);
      this.uncheckedRules = [];
    }
    this.transcodes = charset !== undefined;
    this.stages = [
      ...(charset ? [new Decoder(charset)] : []),
      ...(this.detector ? [watching(this.detector)] : []),
      ...this.passes,
      ...(charset && !this.countOnly ? [new Encoder(charset)] : []),
    ];
    return this.stages;
  }
}

/** The whole output for a whole input. */
export function transformWhole(engine: Engine, input: Buffer): Buffer {
  const copies: Buffer[] = [];
  engine.reset();
  for (const piece of engine.push(input)) copies.push(Buffer.from(piece));
  for (const piece of engine.end()) copies.push(Buffer.from(piece));
  return Buffer.concat(copies);
}
