// The hint for a call in which nothing has matched. It comes from the table of readings in run/advice.
import { MIB } from '../../base/limits.js';
import type { Engine } from '../../engine/engine.js';
import { withAtSignsMeant, withBytesMeant } from '../../rules/escape-slips.js';
import { nearMiss } from '../../run/advice/explain.js';
import { unescaped } from '../../run/advice/readings.js';
import type { Samples } from '../../run/advice/samples.js';
import { asRule, flagToken, type CommandLine, type Token } from '../command-line.js';
import type { Guess } from './guess.js';

// Nobody has asked for a hint, so it must not take long.
const MOST_BYTES = 16 * MIB;
const MOST_RULES = 100;

export interface FailedSearch {
  readonly engine: Engine;
  readonly samples: Samples;
}

export const otherReading: Guess<FailedSearch> = ({ engine, samples }, call) => {
  const found =
    engine.rules.length <= MOST_RULES &&
    nearMiss(engine, engine.rules, 0, samples.read(undefined, MOST_BYTES));
  if (!found) return undefined;
  const suggests = found.reading.search === unescaped ? [withRealEscapes(engine, call)] : [];
  return { says: found.message, suggests };
};

/** `mulch '\r\n' '\n'` looks for backslashes. */
function withRealEscapes({ rules }: Engine, call: CommandLine): CommandLine | undefined {
  const [rule, second] = rules;
  if (!rule || second) return undefined;
  const [old, replacement] = [rule.search.toString(), rule.replacement.toString()];
  const [typedOld, ...rest] = call.operands;
  if (call.command !== 'mulch' || typedOld !== old || call.has('with-file'))
    return call.changing((token) => {
      if (token.flag === 'change') return withAtEscapes(token);
      return token.flag ? token : { ...token, text: unescaped(token.text ?? '') };
    });
  const files = call.has('count') ? rest : rest.slice(1);
  return call.followedBy(flagToken('-C', asRule(unescaped(old), unescaped(replacement))), ...files);
}

function withAtEscapes(token: Token): Token {
  const rule = withAtSignsMeant(token.text ?? '');
  const text = rule.replaceAll('\\r', '@c').replaceAll('\\n', '@l').replaceAll('\\t', '@t');
  return { ...token, text: withBytesMeant(text) };
}
