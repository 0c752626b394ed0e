// The candidates for a pattern that begins with a list of words. Together, many words hold nearly every
// letter, so no anchor is rare. The search for plain strings stays quick however many words there are.
import { encodeLossless } from '../../../base/utf8.js';
import { MATCH_BYTES } from '../../kernels/kernels.js';
import type { Workspace } from '../../kernels/workspace.js';
import { Finder } from '../../finder/finder.js';
import { flatten, type Part } from '../syntax/tree.js';
import { LONGEST_SEQUENCE } from './anchors.js';

// Up to eight words get an anchor each.
const FEWEST_WORDS = 9;
/** Only so much of a word is looked for, which is as far as an anchor's sequence reaches. */
const LONGEST_WORD = LONGEST_SEQUENCE - 1;

/** The character that a part matches, if there is just one. */
function onlyCharacterOf(part: Part): string | undefined {
  const [letter, other] = (part.kind === 'character' && part.atom.variants) || [];
  return other === undefined ? letter : undefined;
}

/** Each match of the part starts with one of these. An empty word says that it may start with anything. */
export function firstWordsOf(part: Part): string[] {
  let word = '';
  for (const item of flatten(part)) {
    if (item.kind === 'assertion') continue;
    if (item.kind === 'choice') return item.parts.flatMap(firstWordsOf).map((rest) => word + rest);
    const letter = onlyCharacterOf(item);
    if (letter === undefined) break;
    word += letter;
  }
  return [word];
}

export class WordStarts {
  /** As for an anchor's sequence, this counts the byte before a candidate too. */
  readonly length: number;
  private readonly finder: Finder;

  private constructor(
    private readonly space: Workspace,
    words: readonly Buffer[],
    chunkBytes: number,
  ) {
    this.length = 1 + words.reduce((most, { length }) => Math.max(most, length), 0);
    this.finder = new Finder(space, words, chunkBytes + LONGEST_WORD, true);
  }

  static for(space: Workspace, trees: readonly Part[], chunkBytes: number): WordStarts | undefined {
    const starts = new Set(
      trees
        .flatMap(firstWordsOf)
        .map((word) => encodeLossless(word).toString('latin1', 0, LONGEST_WORD)),
    );
    if (starts.size < FEWEST_WORDS || starts.has('')) return undefined;
    const words = Array.from(starts, (start) => Buffer.from(start, 'latin1'));
    return new WordStarts(space, words, chunkBytes);
  }

  /**
   * Like the kernel `findSequences`, it lists the address of the byte before each candidate, for those
   * addresses from `from` up to `to`. Returns the end of the list.
   */
  list(from: number, to: number, list: number): number {
    const { finder } = this;
    const { ints } = this.space;
    const end = finder.find(from + 1, to + this.length - 1);
    for (let match = finder.matches; match < end; match += MATCH_BYTES) {
      const before = ints[match >> 2]! - 1;
      if (before >= to) break;
      ints[list >> 2] = before;
      list += 4;
    }
    return list;
  }
}
