// Lets a pattern work on lines that end in CR alone. It sees the text with CRs and LFs swapped, and its
// output is swapped back. That loses nothing, and the searchers need to know only LF and CRLF.
import { CR, LF } from '../../base/utf8.js';
import { slices, type InputEol, type Match, type Pieces, type Stage } from '../stage.js';

export function swapped(text: Buffer): Buffer {
  const copy = Buffer.from(text);
  for (let at = 0; (at = text.indexOf(CR, at) + 1) > 0;) copy[at - 1] = LF;
  for (let at = 0; (at = text.indexOf(LF, at) + 1) > 0;) copy[at - 1] = CR;
  return copy;
}

/** One stands before the pass, and one behind it. */
export function swappingCrLines(eol: InputEol): Stage {
  return {
    count: 0,
    reset: () => undefined,
    glance: () => eol.kind !== 'cr',
    *process(input): Pieces {
      for (const slice of slices(input)) yield swapped(slice);
    },
  };
}

/** For a pass between such stages: its caller sees each match, and answers, with the input's own line ends. */
export function unswapping(
  onMatch: (match: Match) => Buffer,
  eol: InputEol,
): (match: Match) => Buffer {
  return (match) =>
    eol.kind !== 'cr'
      ? onMatch(match)
      : swapped(
          onMatch({
            ...match,
            bytes: swapped(match.bytes),
            replacement: swapped(match.replacement),
            groups: match.groups?.map((group) => group?.replaceAll('\n', '\r')),
          }),
        );
}
