// Builds a command's engine.
import { styledSpellings } from '../../engine/casing/identifier-styles.js';
import { stylesNamed } from '../../options/styles.js';
import { Engine } from '../../engine/engine.js';
import type { EngineOptions } from '../../engine/passes.js';
import type { Rule } from '../../rules/rule.js';
import { withEnvironment } from '../../run/environment.js';
import type { CommandIo } from '../output/command-io.js';
import type { Reporting } from './report.js';

export function engineFor(
  rules: readonly Rule[],
  options: EngineOptions,
  { verbose }: Reporting,
  io: CommandIo,
): Engine {
  const engine = new Engine(rules, withEnvironment(options));
  if (options.caseStyles && verbose) {
    for (const { search, replacements, isVariant } of rules.flatMap((rule) =>
      styledSpellings(rule, stylesNamed(options.styles)),
    )) {
      if (isVariant) continue;
      const choices = [...new Set(replacements.map(String))].join(', or ');
      io.say(options.countOnly ? search.toString() : `${search.toString()} -> ${choices}`);
    }
  }
  return engine;
}
