// An engine as plain data, from which another thread can build one that finds the same matches.
import { Engine } from '../engine/engine.js';
import { onlyMatchOptions } from '../options/options.js';
import type { EngineOptions } from '../engine/passes.js';
import { plainRule } from '../rules/rule.js';

export type EngineSpec = Pick<Engine, 'rules' | 'options'>;

/**
 * A caller's function must be called once for each match, and the file of a variable may be read only once.
 * So these stay with the engine that edits.
 */
export function specOf({ rules, options }: EngineSpec): EngineSpec {
  const { anySpelling, wholeDottedNames, binary } = options;
  return {
    rules: rules.map((rule) => (rule.replace ? { ...rule, replace: undefined } : rule)),
    options: { ...onlyMatchOptions(options), anySpelling, wholeDottedNames, binary },
  };
}

/** Whether an engine that is built from the spec of this one does just the same. */
export function isReproducible({ rules, options, sinks }: Engine): boolean {
  return options.env === undefined && sinks.length === 0 && !rules.some(({ replace }) => replace);
}

export function engineFrom({ rules, options }: EngineSpec, more: EngineOptions = {}): Engine {
  // Between threads a Buffer becomes a plain Uint8Array.
  const withBuffers = rules.map((rule) => ({
    ...rule,
    ...plainRule(rule.search, rule.replacement),
  }));
  return new Engine(withBuffers, { ...options, ...more });
}
