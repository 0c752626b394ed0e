// Expands a pass's rules into all the byte strings to search for, and all that may be written for them.
import {
  continuesLetter,
  decodeLossless,
  encodeLossless,
  LF,
  otherForms,
} from '../../base/utf8.js';
import { checkAllSearchBytes, type Rule } from '../../rules/rule.js';
import { anySpellings } from '../casing/any-spelling.js';
import { styledSpellings, type Choice, type Spelling } from '../casing/identifier-styles.js';
import { styleOfBytes, STYLES } from '../casing/letter-case.js';
import { wordEndsAt, wordStartsAt } from '../casing/word-edges.js';
import { seeksEolBytes } from '../leeway.js';
import { stylesNamed, type Style } from '../../options/styles.js';
import type { StageOptions } from '../stage.js';

/** The sides on which a match must not touch a letter, mark, digit or underscore. */
export const EDGES = { start: 1, end: 2 } as const;

function edgesOf({ search }: Rule, { word, wholeDottedNames }: Partial<StageOptions>): number {
  if (word) return EDGES.start | EDGES.end;
  if (!wholeDottedNames || !/[^.]\.+[^.]/.test(search.toString('latin1'))) return 0;
  return (
    (wordStartsAt(search, 0, search.length) ? EDGES.start : 0) |
    (wordEndsAt(search, search.length) ? EDGES.end : 0)
  );
}

/** A spelling in Unicode's other normal forms. There it must not end in the middle of a letter, as `e` does in `é`. */
function inOtherForms({ search, replacements, choose }: Spelling): Spelling[] {
  return otherForms(search.toString()).map((form) => ({
    search: Buffer.from(form),
    replacements,
    choose: (bytes, start, end, to) =>
      continuesLetter(bytes, end, to) ? -1 : (choose?.(bytes, start, end, to) ?? 0),
  }));
}

/** A slot is the number of one replacement. Each search has one slot, or several to choose from. */
export class Spellings {
  readonly searches: Buffer[] = [];
  readonly replacements: Buffer[] = [];
  /** For each search, and for each slot: the number of its rule. */
  readonly ruleOfSearch: number[] = [];
  readonly ruleOfSlot: number[] = [];
  /** For each rule: its `EDGES`. */
  readonly edges: readonly number[];
  /** An LF in the searches stands for a line end of any kind. */
  readonly takesAnyLineEnd: boolean;
  /** Some search is in another normal form than it was typed in, and its match depends on the next character. */
  readonly hasOtherForms: boolean;
  private readonly choices: (Choice | undefined)[] = [];
  private readonly styles: readonly Style[];
  /** For each search, and once more for the end. */
  private readonly firstSlots: number[] = [0];

  constructor(
    rules: readonly Rule[],
    private readonly options: Omit<StageOptions, 'chunkBytes' | 'countOnly'>,
  ) {
    this.styles = stylesNamed(options.styles);
    this.edges = rules.map((rule) => edgesOf(rule, options));
    this.hasOtherForms = rules.some(({ anyForm }) => anyForm);
    this.takesAnyLineEnd =
      rules.some(({ search, anyLineEnd }) => anyLineEnd && search.includes(LF)) &&
      (options.anyEol === true || !seeksEolBytes(rules, {}));
    for (const [index, rule] of rules.entries()) {
      const typed = this.spellingsOf(rule);
      const all = rule.anyForm ? typed.concat(typed.flatMap(inOtherForms)) : typed;
      for (const { search, replacements, choose } of all) {
        this.searches.push(search);
        this.choices.push(choose);
        this.ruleOfSearch.push(index);
        for (const replacement of replacements) {
          this.replacements.push(replacement);
          this.ruleOfSlot.push(index);
        }
        this.firstSlots.push(this.replacements.length);
      }
    }
    if (options.caseStyles || this.hasOtherForms) checkAllSearchBytes(this.searches);
  }

  /** The slot for a match of `search` from `start` to `end`, in a text that ends at `to`; -1 if it is no match there. */
  slotFor(search: number, bytes: Buffer, start: number, end: number, to: number): number {
    const first = this.firstSlots[search]!;
    const choice = this.choices[search]?.(bytes, start, end, to) ?? 0;
    return choice < 0 ? -1 : first + choice;
  }

  private spellingsOf(rule: Rule): Spelling[] {
    const { search, replacement } = rule;
    if (this.options.anySpelling) return anySpellings(rule);
    if (this.options.caseStyles) return styledSpellings(rule, this.styles);
    if (!this.options.preserveCase) return [{ search, replacements: [replacement] }];
    return [
      {
        search,
        replacements: STYLES.map((style) => encodeLossless(style(decodeLossless(replacement)))),
        choose: styleOfBytes,
      },
    ];
  }
}
