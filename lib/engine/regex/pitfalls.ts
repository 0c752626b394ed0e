// Regular expressions that work as JavaScript defines them, and probably not as they were meant.
// There is always a way to write the same thing that is not told of.
import { codePointAt, codePointBefore } from '../../base/utf8.js';
import { byCaller, worded } from '../../base/vocabulary.js';
import { wordEndsAt, wordStartsAt } from '../casing/word-edges.js';
import type { Pattern } from './syntax/parse.js';
import type { Template } from './syntax/template.js';
import { allParts, canBeEmpty, childrenOf, flatten, type Part } from './syntax/tree.js';
import type { TextWindow } from './window.js';

const CONTROL_CHARACTERS = new Map([
  ['n', 'a line end: @l'],
  ['r', 'a carriage return: @c'],
  ['t', 'a tab: @t'],
]);
// A backslash with its letter, as in `\1` or Python's `\g<name>`, or `${name}`, `$+{name}` or `$name`.
const FOREIGN_SPELLING = /\\(?:[gk]<(\w+)>|([^]))|\$\+?\{(\w+)\}|\$(\w+)/g;

/** Spellings from sed and other tools in a replacement, which is written as it was typed. */
export function templatePitfall(
  { typedTexts }: Template,
  { names, groupCount }: Pattern,
): string | undefined {
  const isGroup = (name: string): boolean =>
    names.has(name) || (/^\d+$/.test(name) && Number(name) <= groupCount);
  const inRule = byCaller('in a rule for mulch -C', "in a rule such as '/old/new/'");
  const ifMeant = `if it is meant, write the backslash as @x5C ${inRule}`;
  const typed = (text: string): string => `${text} in the replacement is written as it stands`;
  for (const text of typedTexts) {
    // Other ampersands, as in `&amp;` or `a && b`, are too often meant.
    if (/[-_([>"'`*]&(?![\w#& ])/.test(text))
      return `${typed('&')}; for the whole match, write $&; if it is meant, write it as @x26 ${inRule}`;
    for (const match of text.matchAll(FOREIGN_SPELLING)) {
      const [found, angled, letter, braced, bare] = match;
      if (angled !== undefined && isGroup(angled))
        return `${typed(found)}; for the group, write $<${angled}>; ${ifMeant}`;
      const name = braced ?? bare;
      if (name !== undefined && isGroup(name))
        return `${typed(found)}; for the group, write $<${name}>; if it is meant, write $${found}`;
      if (letter === undefined) continue;
      const control = CONTROL_CHARACTERS.get(letter);
      if (control)
        return `${typed(found)}; for ${control} ${inRule}, or ${byCaller(`$'${found}' in the shell`, 'the character itself')}; ${ifMeant}`;
      if (/\d/.test(letter) && isGroup(letter))
        return `${typed(found)}; for the group, write $${letter}; ${ifMeant}`;
      if (letter === 'U' || letter === 'L')
        return `${typed(found)}; to change the case of a group, write $<1:${letter === 'U' ? 'upper' : 'lower'}>; ${ifMeant}`;
      // Before plain text, these letters begin `\u0041` or `\label`, which are meant.
      if ((letter === 'u' || letter === 'l') && match.index + found.length === text.length)
        return `${typed(found)}; to change the case of one letter, give it a group of its own and write $<1:${letter === 'u' ? 'upper' : 'lower'}>; ${ifMeant}`;
    }
  }
  return undefined;
}

function isLetter(part: Part | undefined, letter: string): boolean {
  const inner = part?.kind === 'repeat' && part.min > 0 ? part.body : part;
  return inner?.kind === 'character' && inner.atom.variants?.[0] === letter;
}

/** What a pattern looks for that it cannot find, or not in every input. */
export interface PatternTraits {
  readonly seeksLf: boolean;
  readonly seeksFinalCr: boolean;
  readonly seeksBom: boolean;
  /** It has a class or an escape for U+0080 to U+00FF, which people write for the bytes 80 to FF. */
  readonly seeksHighBytes: boolean;
}

export function traitsOf(patterns: readonly Pattern[]): PatternTraits {
  const parts = patterns
    .flatMap(({ atoms }) => atoms)
    .map((atom): Part => ({ kind: 'character', atom }));
  // A list of words has very many sequences, and few patterns have a CR.
  const sequences = parts.some((part) => isLetter(part, '\r'))
    ? patterns
        .flatMap(({ tree }) => allParts(tree))
        .flatMap((part) => (part.kind === 'sequence' ? [flatten(part)] : []))
    : [];
  const isLineEnd = (part: Part | undefined): boolean =>
    part?.kind === 'assertion' && part.assertion.type === 'line-end';
  return {
    seeksLf: parts.some((part) => isLetter(part, '\n')),
    seeksFinalCr: sequences.some((items) =>
      items.some(
        (item, index) =>
          isLetter(item, '\r') && (isLineEnd(items[index + 1]) || items.length === 1),
      ),
    ),
    seeksBom: parts.some((part) => isLetter(part, '\ufeff')),
    seeksHighBytes: parts.some(
      (part) =>
        part.kind === 'character' &&
        !part.atom.test.test('\udcff') &&
        /\\x[89a-f]/i.test(part.atom.test.source),
    ),
  };
}

/** Whether `\b` or `\w` can be what bounds a match at the start or the end of `part`. */
function hasAsciiEdge(part: Part, side: 'start' | 'end'): boolean {
  if (part.kind === 'character') return part.atom.isAsciiWord;
  if (part.kind === 'assertion')
    return part.assertion.type === 'boundary' && !part.assertion.negate;
  if (part.kind !== 'sequence') return childrenOf(part).some((child) => hasAsciiEdge(child, side));
  for (const child of side === 'start' ? part.parts : part.parts.toReversed()) {
    if (hasAsciiEdge(child, side)) return true;
    if (!canBeEmpty(child)) break;
  }
  return false;
}

/** Scripts without case, such as Chinese, put no blank between a word in ASCII and the next one. */
function isCased(codePoint: number): boolean {
  return codePoint >= 0 && /[\p{LC}\p{M}]/u.test(String.fromCodePoint(codePoint));
}

/** Watches the matches of one rule. */
export class MatchPitfalls {
  /** What the rule gives reason to watch for. To find out walks the pattern, which may be a long list. */
  private readonly risks: Readonly<Record<'start' | 'end' | 'empty', boolean>>;
  private watchesStart = false;
  private watchesEnd = false;
  private watchesEmpty = false;

  constructor(
    private readonly pattern: Pattern,
    { parts }: Template,
    private readonly warn: (message: string) => void,
  ) {
    this.risks = {
      start: hasAsciiEdge(pattern.tree, 'start'),
      end: hasAsciiEdge(pattern.tree, 'end'),
      empty: parts.some((part) => Buffer.isBuffer(part) && part.length > 0),
    };
    this.reset();
  }

  /** Each input gets each warning once. */
  reset(): void {
    this.watchesStart = this.risks.start;
    this.watchesEnd = this.risks.end;
    this.watchesEmpty = this.risks.empty;
  }

  /** `followsMatch` says that a match which was not empty ends where this one starts. */
  check({ bytes, to }: TextWindow, start: number, end: number, followsMatch: boolean): void {
    if (start === end && followsMatch && this.watchesEmpty) {
      this.watchesEmpty = false;
      // With + in its place, such a pattern could not add the line end that is missing.
      const advice = /(\\[nRs]|\n)\*(\\[zZ]|\$)/.test(this.pattern.typed)
        ? worded`to end the last line, use --final-newline; to drop the empty lines after it, write + in place of *`
        : 'write + in place of *';
      this.warn(
        `an empty match followed a full one, so the replacement was written twice; ${advice}`,
      );
    }
    const cutsWord =
      (this.watchesEnd &&
        end < to &&
        bytes[end]! >= 0x80 &&
        wordEndsAt(bytes, end) &&
        isCased(codePointAt(bytes, end, to))) ||
      (this.watchesStart &&
        bytes[start - 1]! >= 0x80 &&
        wordStartsAt(bytes, start, to) &&
        isCased(codePointBefore(bytes, start)));
    if (!cutsWord) return;
    this.watchesStart = this.watchesEnd = false;
    this.warn(
      worded`a match ends or starts in the middle of a word, because \\b and \\w know only ASCII; use -w or \\p{L}, or [A-Za-z0-9_] if that is meant`,
    );
  }
}
