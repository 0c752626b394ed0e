// Stops an input whose CRLFs the rules would turn into CR CR LF, as a conversion from LF does when it runs twice.
import { MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { CR, EMPTY, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { namesCr } from '../leeway.js';
import type { MatchOptions } from '../../options/option-table.js';
import { usesRegex } from '../../options/options.js';
import { watching, type Stage } from '../stage.js';

const DOUBLED = Buffer.from('\r\r\n');

class DoubledCount {
  count = 0;
  private tail = EMPTY;

  reset(): void {
    this.count = 0;
    this.tail = EMPTY;
  }

  add(text: Buffer): void {
    const joint = Buffer.concat([this.tail, text.subarray(0, DOUBLED.length - 1)]);
    if (joint.includes(DOUBLED)) this.count++;
    for (let at = 0; (at = text.indexOf(DOUBLED, at) + 1) > 0;) this.count++;
    this.tail = Buffer.from((text.length < DOUBLED.length ? joint : text).subarray(-2));
  }
}

/** The rules that write a CR where a line may end, without looking for one that is there already. */
function rulesThatAddCrs(rules: readonly Rule[], options: MatchOptions): Rule[] {
  const isPattern = usesRegex(options);
  const adding = rules.filter(({ search, replacement }) =>
    isPattern ? namesCr(replacement, true) : search[0] === LF && replacement[0] === CR,
  );
  return adding.length > 0 && rules.some(({ search }) => namesCr(search, isPattern)) ? [] : adding;
}

/** The stages to put before and behind all passes, if the rules give cause for them. */
export function doubledCrGuards(rules: readonly Rule[], options: MatchOptions): Stage[] {
  const adding = options.eol || options.anyEol ? [] : rulesThatAddCrs(rules, options);
  if (adding.length === 0) return [];
  const keepsResult = adding.every(({ isFromControlFile }) => isFromControlFile);
  const reason: Finding = { kind: 'doubled-crs' };
  const [input, output] = [new DoubledCount(), new DoubledCount()];
  let hasCr = false;
  const onInput = (text: Buffer): void => {
    if ((hasCr ||= text.includes(CR))) input.add(text);
  };
  const onOutput = (text: Buffer): void => {
    if (hasCr) output.add(text);
    if (output.count > input.count && !keepsResult) throw new MulchError('ENCODING', reason);
  };
  const reset = (): void => {
    hasCr = false;
    input.reset();
    output.reset();
  };
  const warnings = (): Finding[] => (output.count > input.count ? [reason] : []);
  return [watching(onInput, reset), { ...watching(onOutput), warnings, forbidsCut: true }];
}
