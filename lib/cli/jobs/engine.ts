import { Engine } from '../../engine/engine.js';
import type { PlanOptions } from '../../engine/plan.js';
import type { Rule } from '../../rules/rule.js';
import type { CommandIo } from '../output/command-io.js';

/** The engine for a command. What is odd about its rules is said before any work starts. */
export function engineFor(rules: readonly Rule[], options: PlanOptions, io: CommandIo): Engine {
  const engine = new Engine(rules, options);
  for (const warning of engine.ruleWarnings) io.warn(warning);
  return engine;
}
