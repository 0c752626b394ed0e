// Parses a rule's search with regexpp, and decides whether the automaton can match it.
import type { AST } from '@eslint-community/regexpp';
import { defined } from '../../../base/assert.js';
import { MulchError } from '../../../base/errors.js';
import * as load from '../../../base/lazy.js';
import { LIMITS, overLimit } from '../../../base/limits.js';
import { decodeLossless, encodeLossless, withoutAliases } from '../../../base/utf8.js';
import { nameOfRule, type Rule } from '../../../rules/rule.js';
import { variantsOf } from '../../casing/case-fold.js';
import { WORD_CLASS, WORD_MEMBERS } from '../../casing/word-edges.js';
import type { StageOptions } from '../../stage.js';
import { toStrictPattern } from './dialect.js';
import { canBeEmpty, childrenOf, type Assertion, type Atom, type Part } from './tree.js';

export interface Pattern {
  readonly tree: Part;
  /** Each distinct one that takes a character. */
  readonly atoms: readonly Atom[];
  /** The numbers of the groups with each name. */
  readonly names: ReadonlyMap<string, readonly number[]>;
  readonly groupCount: number;
  /** What in the pattern only V8 can match, if anything. */
  readonly needsV8For: string | undefined;
  /** If so, the pattern for V8, to be applied to one record, or across lines to the whole input. */
  readonly forV8: RegExp | undefined;
  /** The same for a text that is ASCII. V8 is much slower with the classes of all letters. */
  readonly forAscii: RegExp | undefined;
  /** As it was typed, for messages. */
  readonly typed: string;
}

// JavaScript's own `m` and `.` would take a lone CR, U+2028 and the middle of a CRLF for line ends.
const ACROSS_LINES_FOR_V8 = {
  start: '(?<![^\\n])(?=[^])',
  end: '(?:(?=\\r\\n)|(?<!\\r)(?=\\n)|(?<=[^\\n])(?![^]))',
};

function boundaryForV8(negate: boolean): string {
  const [same, other] = negate ? ['!', '='] : ['=', '!'];
  return `(?:(?<=${WORD_CLASS})(?${other}${WORD_CLASS})|(?<!${WORD_CLASS})(?${same}${WORD_CLASS}))`;
}

function narrowedToAscii({ source, flags }: RegExp): RegExp {
  const narrowed = source
    .replaceAll(boundaryForV8(false), '\\b')
    .replaceAll(boundaryForV8(true), '\\B')
    .replaceAll(WORD_MEMBERS, 'A-Za-z0-9_');
  return new RegExp(narrowed, flags);
}

type OneCharacter = AST.Character | AST.CharacterClass | AST.CharacterSet;

function isOneCharacter(node: AST.Node | undefined): node is OneCharacter {
  return (
    node?.type === 'Character' || node?.type === 'CharacterClass' || node?.type === 'CharacterSet'
  );
}

function isAsciiNode(node: AST.Node): boolean {
  if (node.type === 'Character') return node.value < 0x80;
  if (node.type === 'CharacterClassRange') return isAsciiNode(node.max);
  if (node.type === 'CharacterClass') return !node.negate && node.elements.every(isAsciiNode);
  return (
    node.type === 'CharacterSet' && (node.kind === 'digit' || node.kind === 'word') && !node.negate
  );
}

function avoidsLf(node: AST.Node): boolean {
  return (
    node.type === 'CharacterClass' &&
    node.negate &&
    node.elements.some(({ raw }) => raw === '\\n' || raw === '\n')
  );
}

/** How the parts of a pattern that depend on the call are read. */
interface PatternReading {
  readonly flags: string;
  readonly multiline: boolean;
  readonly dotTakesAll: boolean;
  /** An LF stands for a line end of any kind. */
  readonly anyLineEnd: boolean;
  /** The class of the characters that make a word for `\b`. */
  readonly word: string;
  readonly aliases: StageOptions['aliases'];
}

class Translator {
  readonly names = new Map<string, number[]>();
  groupCount = 0;
  needsV8For: string | undefined;
  /** Text for V8 to take the place of some nodes, in the order of the source. */
  readonly rewrites: [AST.Node, string][] = [];
  /** Equal characters are one part, which keeps a long list of words small. */
  readonly characters = new Map<string, Part & { atom: Atom }>();
  private readonly atoms = new Map<string, Atom>();

  constructor(private readonly reading: PatternReading) {}

  choiceOf(alternatives: readonly AST.Alternative[]): Part {
    const parts = alternatives.map(({ elements }): Part => ({
      kind: 'sequence',
      parts: elements.map((element) => this.partOf(element)),
    }));
    return parts.length === 1 ? defined(parts[0]) : { kind: 'choice', parts };
  }

  private partOf(node: AST.Element): Part {
    switch (node.type) {
      case 'Character':
      case 'CharacterClass':
      case 'CharacterSet':
        return this.characterOf(node);
      case 'Quantifier':
        return {
          kind: 'repeat',
          body: this.partOf(node.element),
          min: node.min,
          max: node.max,
          greedy: node.greedy,
        };
      case 'CapturingGroup':
        return this.groupOf(node);
      case 'Group': {
        const body = this.choiceOf(node.alternatives);
        return node.modifiers ? this.forV8('flags for a group') : body;
      }
      case 'Assertion':
        return this.assertionOf(node);
      default:
        return this.forV8('a back-reference');
    }
  }

  private characterOf(node: OneCharacter): Part {
    const atom = this.atomOf(node);
    const part = this.characters.get(node.raw) ?? { kind: 'character', atom };
    this.characters.set(node.raw, part);
    return part;
  }

  private forV8(what: string): Part {
    this.needsV8For ??= what;
    return { kind: 'unknown' };
  }

  private groupOf({ name, alternatives }: AST.CapturingGroup): Part {
    const number = ++this.groupCount;
    if (name !== null) this.names.set(name, [...(this.names.get(name) ?? []), number]);
    return { kind: 'group', number, body: this.choiceOf(alternatives) };
  }

  private assertionOf(node: AST.Assertion): Part {
    const part = (assertion: Assertion): Part => ({ kind: 'assertion', assertion });
    if (node.kind === 'word') {
      const { word, flags } = this.reading;
      const atom = this.atoms.get('\\b') ?? {
        test: new RegExp(word, flags),
        length: { min: 1, max: 4 },
        isAsciiOnly: false,
      };
      this.atoms.set('\\b', atom);
      if (word === WORD_CLASS) this.rewrites.push([node, boundaryForV8(node.negate)]);
      return part({ type: 'boundary', atom, negate: node.negate });
    }
    if (node.kind === 'lookahead' || node.kind === 'lookbehind') {
      const [only, ...others] = node.alternatives.flatMap(({ elements }) => elements);
      if (node.alternatives.length === 1 && others.length === 0 && isOneCharacter(only))
        return part({
          type: node.kind === 'lookahead' ? 'ahead' : 'behind',
          atom: this.atomOf(only),
          negate: node.negate,
        });
      // Its groups count, and its line edges need their rewrites.
      const body = this.choiceOf(node.alternatives);
      this.needsV8For ??= 'a look-around';
      return { kind: 'look-around', required: node.negate ? undefined : body };
    }
    if (this.reading.multiline) this.rewrites.push([node, ACROSS_LINES_FOR_V8[node.kind]]);
    return part({ type: node.kind === 'start' ? 'line-start' : 'line-end' });
  }

  private atomOf(node: OneCharacter): Atom {
    const { flags, dotTakesAll, anyLineEnd } = this.reading;
    const isDot = node.type === 'CharacterSet' && node.kind === 'any' && !dotTakesAll;
    const stopsAtCrlf = isDot || (anyLineEnd && avoidsLf(node));
    const source = isDot ? '[^\\n]' : node.raw;
    if (stopsAtCrlf) this.rewrites.push([node, `(?:(?!\\r\\n)${source})`]);
    const known = this.atoms.get(node.raw);
    if (known) return known;
    const test = new RegExp(source, flags);
    const letter = node.type === 'Character' ? String.fromCodePoint(node.value) : undefined;
    const folds = letter !== undefined && flags.includes('i');
    const aliases = [...(this.reading.aliases ?? [])].flatMap(([alias, codePoint]) =>
      test.test(String.fromCodePoint(codePoint)) ? String.fromCodePoint(alias) : [],
    );
    const variants =
      letter === undefined
        ? undefined
        : [...new Set([letter, ...(folds ? variantsOf(letter) : []), ...aliases])];
    // Where case is ignored, `k` also matches the Kelvin sign, and `s` the long s.
    const isAsciiOnly = isAsciiNode(node) && !test.test('\u212a\u017f') && aliases.length === 0;
    const lengths = variants?.map((variant) => encodeLossless(variant).length) ?? [
      1,
      isAsciiOnly ? 1 : 4,
    ];
    const atom = {
      test,
      stopsAtCrlf,
      variants,
      letter: variants?.toSorted().join(''),
      length: { min: Math.min(...lengths), max: Math.max(...lengths) },
      isAsciiOnly,
    };
    this.atoms.set(node.raw, atom);
    return atom;
  }
}

function rewritten(source: string, rewrites: Translator['rewrites']): string {
  let result = '';
  let done = 0;
  for (const [{ start, end }, text] of rewrites) {
    result += source.slice(done, start) + text;
    done = end;
  }
  return result + source.slice(done);
}

/** How many single parts there are once each counted repeat is written out. */
function sizeOf(part: Part, expanded: boolean): number {
  const inner = childrenOf(part).reduce((sum, child) => sum + sizeOf(child, expanded), 0) || 1;
  if (part.kind !== 'repeat' || !expanded) return inner;
  // A loop whose body can be empty needs one more copy of it: only its required rounds may be.
  return (
    inner * Math.max(1, part.max === Infinity ? part.min + Number(canBeEmpty(part.body)) : part.max)
  );
}

function parse(rule: Rule, options: StageOptions): Pattern {
  const multiline = options.multiline === true;
  const { source: strict, inlineFlags } = rule.regExp
    ? { source: rule.search.toString(), inlineFlags: 'a' }
    : toStrictPattern(rule, options);
  const typed = withoutAliases(strict, options.aliases);
  // With `s`, a dot also matches the CR or LF that a record may hold.
  const flags =
    (rule.regExp?.ignoreCase ??
    (options.ignoreCase || options.preserveCase || inlineFlags.includes('i')))
      ? 'isu'
      : 'su';
  // V8 has the last word on what is a pattern. Brackets put around it could hide a fault.
  new RegExp(typed, flags);
  if (typed.split('(').length > LIMITS.regexDepth) refuseDeepNesting(typed);
  const source = options.word ? `(?<!${WORD_CLASS})(?:${typed})(?!${WORD_CLASS})` : typed;
  const { alternatives } = new (load.regexpp().RegExpParser)().parsePattern(
    source,
    0,
    source.length,
    { unicode: true },
  );
  const translator = new Translator({
    flags,
    multiline,
    dotTakesAll: !multiline || inlineFlags.includes('s'),
    anyLineEnd: multiline && rule.anyLineEnd === true,
    word: inlineFlags.includes('a') ? '\\w' : WORD_CLASS,
    aliases: options.aliases,
  });
  const tree = translator.choiceOf(alternatives);
  const { names, groupCount, needsV8For, rewrites } = translator;
  if (
    !needsV8For &&
    /[{*+]/.test(source) &&
    sizeOf(tree, true) - sizeOf(tree, false) > LIMITS.regexCopies
  ) {
    const what = 'the number of parts that the counted repeats of a regular expression add to it';
    throw overLimit(what, LIMITS.regexCopies, 'use * or + in place of a large count');
  }
  const forV8 = needsV8For ? new RegExp(rewritten(source, rewrites), `g${flags}`) : undefined;
  const atoms = Array.from(translator.characters.values(), ({ atom }) => atom);
  const forAscii = forV8 && narrowedToAscii(forV8);
  return { tree, atoms, names, groupCount, needsV8For, forV8, forAscii, typed: nameOfRule(rule) };
}

function refuseDeepNesting(source: string): void {
  let depth = 0;
  const validator = new (load.regexpp().RegExpValidator)({
    onDisjunctionEnter(): void {
      if (++depth > LIMITS.regexDepth)
        throw overLimit('the nesting of groups in a regular expression', LIMITS.regexDepth);
    },
    onDisjunctionLeave: () => depth--,
  });
  validator.validatePattern(source, 0, source.length, { unicode: true });
}

export function parsePattern(rule: Rule, options: StageOptions): Pattern {
  try {
    return parse(rule, options);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    const isV8s = cause.message.startsWith('Invalid regular expression');
    const reason = isV8s ? defined(cause.message.split(': ').at(-1)).toLowerCase() : cause.message;
    throw new MulchError(
      'BAD_RULE',
      `${decodeLossless(rule.search)}: not a regular expression: ${reason}`,
      { cause },
    );
  }
}
