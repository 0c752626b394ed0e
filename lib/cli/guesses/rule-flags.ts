// Which flags give the rules of a call, and therefore whether its operands start with OLD and NEW.
import type { CommandLine } from '../command-line.js';

/** These take the user's own search strings. */
export const RULE_FLAGS = ['change', 'control-file', 'find', 'low', 'high', 'pair', 'pairs'];
/** These stand for rules that mulch makes itself. */
export const JOB_FLAGS = ['eol', 'final-newline', 'strip-bom', 'env'];

/** How many operands of a `mulch` call come before its files. */
export function countStringOperands(call: CommandLine): number {
  if (call.hasAny([...RULE_FLAGS, ...JOB_FLAGS])) return 0;
  return call.hasAny(['count', 'with-file']) ? 1 : 2;
}

/** Whether a wrong reading of the call would change a file, or let a check pass. */
export function hasConsequences(call: CommandLine): boolean {
  if (call.has('check')) return true;
  const writes = ['in-place', 'output', 'confirm', 'confirm-each'];
  return !call.has('dry-run') && (call.command !== 'mulch' || call.hasAny(writes));
}

export function searchesByRegex(call: CommandLine): boolean {
  return call.hasAny(['regex', 'multiline']);
}
