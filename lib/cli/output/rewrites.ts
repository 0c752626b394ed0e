// Turns the ways to write an unclear rule into whole calls.
import type { Rewrite } from '../../base/findings.js';
import { inRule, type CommandLine, flagToken, type Token } from '../command-line.js';
import type { UnclearRule } from '../../rules/unclear.js';

const FLAGS = { verbatim: '--verbatim', multiline: '-U' } as const;
const PATTERN_FLAGS = ['change', 'find', 'only-lines', 'skip-lines', 'after', 'before'];

/** None if the rule does not stand in the call as it was read, as when it comes from a file. */
export function callsFor({ side, typed, rewrites }: UnclearRule, call: CommandLine): CommandLine[] {
  const isRule = ({ flag }: Token): boolean => flag === 'change' || flag === 'find';
  const spelled = (token: Token, text: string): string =>
    isRule(token) ? inRule(text, token.text?.charAt(0)) : text;
  const holders = call.tokens.filter(
    (token) =>
      (!token.flag || PATTERN_FLAGS.includes(token.flag)) &&
      token.text?.includes(spelled(token, typed)),
  );
  const holder = holders.at(side === 'search' ? 0 : -1);
  if (!holder?.text) return [];
  const { text: whole } = holder;
  const old = spelled(holder, typed);
  const at = side === 'search' ? whole.indexOf(old) : whole.lastIndexOf(old);
  return rewrites.map(({ text = typed, option }: Rewrite) => {
    const changed = whole.slice(0, at) + spelled(holder, text) + whole.slice(at + old.length);
    const mended = call.replacing(holder, { ...holder, text: changed });
    return option ? mended.adding(flagToken(FLAGS[option])) : mended;
  });
}
