// The errors for patterns that are valid, and cannot match what they were most likely written for.
import { UnclearRule } from '../../../rules/unclear.js';
import type { Pattern } from './parse.js';
import { childrenOf, type Part } from './tree.js';

// `\<` before what may be a letter, or `\>` after that. Elsewhere they cannot be the edges of a word.
const ANGLE_AT_WORD = /(?<!\\)\\<(?:[\p{L}\d_[(.]|\\[wdpS])|[\p{L}\d_\])*+?}.]\\>/u;

function needsLf(part: Part): boolean {
  if (part.kind === 'character') return part.atom.letter === '\n';
  if (part.kind === 'choice') return part.parts.every(needsLf);
  return !(part.kind === 'repeat' && part.min === 0) && childrenOf(part).some(needsLf);
}

/** For a pattern that is applied to each line. One that only chooses lines cannot be applied to more. */
export function refuseIfAcrossLines({ tree, typed }: Pattern, choosesLines: boolean): void {
  if (!/\n|\\/.test(typed) || !needsLf(tree)) return;
  const anchored = typed.replace(/(?:\\r\??)?(?:\\n|\n)$/, '$$');
  const isAnchored = anchored !== typed && !/\n|\\n/.test(anchored);
  throw new UnclearRule({ kind: 'pattern-across-lines', typed, choosesLines }, 'search', typed, [
    ...(choosesLines
      ? []
      : [{ meaning: 'a match with the line end', option: 'multiline' } as const]),
    ...(isAnchored ? [{ meaning: 'one at the end of a line', text: anchored }] : []),
  ]);
}

/** For a run in which nothing has matched. As in Perl, `\<` is a plain `<` here; in sed it starts a word. */
export function errorAboutAngles(patterns: readonly Pattern[]): UnclearRule | undefined {
  const { typed } = patterns.find((pattern) => ANGLE_AT_WORD.test(pattern.typed)) ?? {};
  if (typed === undefined) return undefined;
  const spelled = (spell: (angle: string) => string): string =>
    typed.replace(/\\(.)/gs, (escape, next: string) =>
      '<>'.includes(next) ? spell(next) : escape,
    );
  return new UnclearRule(
    'nothing matched, and \\< and \\> may be meant as the edges of a word',
    'search',
    typed,
    [
      { meaning: 'the edges', text: spelled(() => '\\b') },
      { meaning: 'the characters', text: spelled((angle) => angle) },
    ],
  );
}
