// Foresees what a run would make of a small file of git's.
import { attempt } from '../../base/errors.js';
import { transformWhole, Engine } from '../../engine/engine.js';
import { withoutAddedRules } from '../../options/options.js';

/** A caller's function is not asked. */
export function edited(text: string, { rules, options }: Engine): string {
  if (rules.some(({ replace }) => replace)) return text;
  const rewrite = (): Buffer =>
    transformWhole(new Engine(rules, withoutAddedRules(options)), Buffer.from(text, 'latin1'));
  return attempt(rewrite, 'ENCODING', 'LIMIT')?.toString('latin1') ?? text;
}
