// The library's calls that apply rules to a whole buffer or a string.
import { toBytes } from '../base/utf8.js';
import { CoreEngine, Engine, transformWhole } from '../engine/engine.js';
import type { MatchOptions } from '../options/option-table.js';
import { hasExpectations } from '../options/options.js';
import type { EngineOptions } from '../engine/passes.js';
import { withEnvironment } from '../run/environment.js';
import { Tally } from '../run/expect/tally.js';
import { PIPED } from '../run/advice/samples.js';
import { checked } from './options.js';
import { mappingTexts } from './replacers/replacers.js';
import { toRules, type RuleInput, type Rules } from './rules.js';
import { TextAsBytes } from './replacers/text-as-bytes.js';

// Setting up WebAssembly memory takes longer than the plain kernels need for less than this.
const SMALL_INPUT = 16 * 1024;

/** @internal */
export function optionsForWhole(input: Buffer, options: EngineOptions): EngineOptions {
  const small = input.length < SMALL_INPUT && {
    simd: false,
    chunkBytes: Math.max(input.length, 256),
  };
  return { ...withEnvironment(options), ...small };
}

function apply(engine: CoreEngine, input: Buffer): { output: Buffer; count: number } {
  const output = transformWhole(engine, input);
  if (hasExpectations(engine.options)) {
    const tally = new Tally(engine, engine.options, 'input');
    tally.samples.addPiped(input);
    tally.add(PIPED, engine.countsByRule);
    if (tally.missed > 0) throw tally.error();
  }
  return { output, count: engine.count };
}

/** Applies the rules to a whole buffer. */
export function mulchBuffer(
  input: Uint8Array,
  rules: Rules,
  options?: MatchOptions | null,
): { output: Buffer; count: number } {
  const own = checked('whole', options);
  const bytes = toBytes(input);
  return apply(new Engine(toRules(rules, own), optionsForWhole(bytes, own)), bytes);
}

/** Applies the rules to a string, as to its UTF-8. */
export function mulchString(
  input: string,
  rules: Rules,
  options?: Omit<MatchOptions, 'encoding'> | null,
): { output: string; count: number } {
  const own = { ...checked('whole', options), encoding: undefined, isUtf8: true };
  const text = new TextAsBytes(input);
  const hide = <Side>(side: Side): Side | string =>
    typeof side === 'string' ? text.hide(side) : side;
  const hidden = [rules].flat().map((rule): RuleInput => {
    if (typeof rule !== 'object' || !rule || !text.hidesAny) return hide(rule);
    const { search, replacement } = rule;
    return {
      ...rule,
      search: hide(search),
      replacement:
        typeof replacement === 'function'
          ? mappingTexts(replacement, (shown) => text.show(shown), hide)
          : hide(replacement),
    };
  });
  const { bytes } = text;
  const { output, count } = apply(
    new CoreEngine(toRules(hidden, own), optionsForWhole(bytes, own)),
    bytes,
  );
  return { output: text.read(output), count };
}
