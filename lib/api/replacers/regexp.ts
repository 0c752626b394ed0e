// Turns a `RegExp` and its replacement into a rule that does what `String.prototype.replace` would.
//
// The engine reads strict patterns in Unicode mode, with its own idea of a line. So each dot and line edge
// is spelled out. Without the `u` flag each character and class is too, as the set that V8 says it matches,
// which settles the old syntax and the old rules of letter case at one stroke.
import type { AST } from '@eslint-community/regexpp';
import { MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { joined, split, standInFor } from '../../engine/regex/halves.js';
import { plainRule, type Replacer, type Rule } from '../../rules/rule.js';
import { mappingTexts } from './replacers.js';

const IN_LINE = '[^\\n\\r\\u2028\\u2029]';
const [FIRST_HALF, LAST_HALF] = [0xd800, 0xdfff];
const MOST_REMEMBERED = 1000;

let allUnits: string | undefined;
const remembered = new Map<string, string>();

const spelled = (codePoint: number): string => `\\u{${codePoint.toString(16)}}`;

/** A class for all that one atom matches without the `u` flag. */
function classFor(atom: string, ignoreCase: boolean): string {
  const runs = new RegExp(`(?:${atom})+`, ignoreCase ? 'gi' : 'g');
  const known = remembered.get(String(runs));
  if (known) return known;
  allUnits ??= Buffer.from(new Uint16Array(0x10000).map((_, unit) => unit).buffer).toString(
    'utf16le',
  );
  const ranges = Array.from(allUnits.matchAll(runs), ({ index: first, 0: { length } }) => {
    const last = first + length - 1;
    const [low, high] = [Math.max(first, FIRST_HALF), Math.min(last, LAST_HALF)];
    const halves = low <= high ? `${spelled(standInFor(low))}-${spelled(standInFor(high))}` : '';
    return `${spelled(first)}-${spelled(last)}${halves}`;
  });
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(String(runs), `[${ranges.join('')}]`);
  return `[${ranges.join('')}]`;
}

function canBeEmpty(node: AST.Node): boolean {
  if (node.type === 'Assertion' || node.type === 'Backreference') return true;
  if (node.type === 'Quantifier') return node.min === 0 || canBeEmpty(node.element);
  if (node.type === 'Alternative') return node.elements.every(canBeEmpty);
  return 'alternatives' in node && (node.alternatives as AST.Node[]).some(canBeEmpty);
}

class RegExpRewriter {
  readonly names: (string | null)[] = [];
  /** Whether letter case is left to the engine, and not spelled out. A back-reference needs that. */
  readonly leavesCase: boolean;

  constructor(
    private readonly regExp: RegExp,
    hasReference: boolean,
  ) {
    this.leavesCase = regExp.ignoreCase && (regExp.unicode || hasReference);
  }

  choice(alternatives: readonly AST.Alternative[]): string {
    return alternatives
      .map(({ elements }) => elements.map((element) => this.element(element)).join(''))
      .join('|');
  }

  private element(node: AST.Element): string {
    const { unicode, dotAll, multiline, ignoreCase } = this.regExp;
    switch (node.type) {
      case 'Quantifier': {
        // Only the old syntax lets a look-ahead repeat without brackets.
        const [body, times] = [this.element(node.element), node.raw.slice(node.element.raw.length)];
        return node.element.type === 'Assertion' ? `(?:${body})${times}` : body + times;
      }
      case 'CapturingGroup':
        this.names.push(node.name);
        return `(${node.name === null ? '' : `?<${node.name}>`}${this.choice(node.alternatives)})`;
      case 'Group':
        if (node.modifiers)
          throw refusal(
            this.regExp,
            'flags for a group are not supported; put them on the whole RegExp',
          );
        return `(?:${this.choice(node.alternatives)})`;
      case 'Assertion':
        if (node.kind === 'word') return node.raw;
        if ('alternatives' in node)
          return `(?${node.kind === 'lookbehind' ? '<' : ''}${node.negate ? '!' : '='}${this.choice(node.alternatives)})`;
        return `(?${node.kind === 'start' ? '<' : ''}!${multiline ? IN_LINE : '[^]'})`;
      case 'Backreference':
        return `(?:${node.raw})`;
      case 'Character':
        if (unicode) return spelled(node.value);
        if (node.value >= FIRST_HALF && node.value <= LAST_HALF)
          return spelled(standInFor(node.value));
        return ignoreCase
          ? classFor(`\\u${node.value.toString(16).padStart(4, '0')}`, true)
          : spelled(node.value);
      default:
        if (node.raw === '.') return dotAll ? '[^]' : IN_LINE;
        return unicode ? node.raw : classFor(node.raw, ignoreCase);
    }
  }
}

function refusal(regExp: RegExp, reason: string): MulchError {
  return new MulchError('BAD_RULE', `${String(regExp)}: ${reason}`);
}

/** JavaScript writes a reference to no group as it stands, where a pattern of ours would refuse it. */
function templateFor(
  regExp: RegExp,
  replacement: string,
  names: readonly (string | null)[],
): string {
  const hasNames = names.some((name) => name !== null);
  return replacement.replace(
    hasNames ? /\$(<[^>]*>|\d\d?|[$&`']|)/g : /\$(\d\d?|[$&`']|)/g,
    (found, reference: string) => {
      if (reference === '`' || reference === "'")
        throw refusal(
          regExp,
          `${found} in the replacement is not supported, because a stream does not hold the whole input`,
        );
      if (reference === '$' || reference === '&') return found;
      if (reference.startsWith('<')) return names.includes(reference.slice(1, -1)) ? found : '';
      const digits = Number(reference) > names.length ? reference.charAt(0) : reference;
      const isGroup = Number(digits) >= 1 && Number(digits) <= names.length;
      return isGroup ? `$<${Number(digits)}>${reference.slice(digits.length)}` : `$${found}`;
    },
  );
}

/** @internal */
export function regExpRule(regExp: RegExp, replacement: string | Uint8Array | Replacer): Rule {
  const { source, flags, unicode } = regExp;
  if (flags.includes('y'))
    throw refusal(
      regExp,
      'the flag y is not supported, because a stream has no lastIndex to start from',
    );
  if (flags.includes('v'))
    throw refusal(
      regExp,
      'the flag v is not supported, because a class must match one character; use u',
    );
  const { RegExpParser, visitRegExpAST } = load.regexpp();
  const tree = new RegExpParser().parsePattern(source, 0, source.length, { unicode });
  let hasReference = false;
  visitRegExpAST(tree, { onBackreferenceEnter: () => (hasReference = true) });
  const rewriter = new RegExpRewriter(regExp, hasReference);
  const search = rewriter.choice(tree.alternatives) || '(?:)';
  const seesHalves = !unicode && (canBeEmpty(tree) || /\[\^|\\u\{df[0-7]..\}/.test(search));
  const traits = {
    name: String(regExp),
    isGlobal: regExp.global,
    ignoreCase: rewriter.leavesCase,
    isUnicode: unicode,
    seesHalves,
  };
  if (typeof replacement === 'string')
    return {
      ...plainRule(search, templateFor(regExp, replacement, rewriter.names)),
      regExp: traits,
    };
  if (typeof replacement !== 'function')
    return { ...plainRule(search, replacement), isVerbatim: true, regExp: traits };
  return {
    ...plainRule(search, ''),
    replace: unicode
      ? replacement
      : mappingTexts(replacement, joined, seesHalves ? split : (text): string => text),
    regExp: traits,
  };
}
