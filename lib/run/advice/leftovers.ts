// Finds what a rename leaves undone in a file. In case styles, those are other spellings of the same letters,
// and the regular English plural, where that is missed or comes out wrong. After a move of `com.acme`, it is
// the path `com/acme`.
//
// The file goes through searches in a row. The first takes the plurals, the second what the rules
// themselves change, and the others any spelling or path that is still there. Each blanks out what it
// takes, so that no place counts twice and all lines keep their numbers.
import { defined } from '../../base/assert.js';
import { LF } from '../../base/utf8.js';
import { writtenLike } from '../../engine/casing/any-spelling.js';
import { styledSpellings } from '../../engine/casing/identifier-styles.js';
import { stylesNamed } from '../../options/styles.js';
import { Engine } from '../../engine/engine.js';
import { usesRegex, withoutAddedRules } from '../../options/options.js';
import type { EngineOptions } from '../../engine/passes.js';
import type { Change } from '../../engine/changes/change.js';
import type { Match } from '../../engine/stage.js';
import type { Leftover } from '../../edit/outcome.js';
import { plainRule, type Rule } from '../../rules/rule.js';
import { specOf, type EngineSpec } from '../engine-spec.js';

const BLANK = 0x01;
const BLANKING = { accepts: blanked };

function pluralOf(name: string): string | undefined {
  if (!/[a-z]$/i.test(name)) return undefined;
  const [stem, suffix] = /[^aeiou]y$/i.test(name)
    ? [name.slice(0, -1), 'ies']
    : [name, /(s|x|z|ch|sh)$/i.test(name) ? 'es' : 's'];
  return stem + (name === name.toUpperCase() && /[-_ ]/.test(name) ? suffix.toUpperCase() : suffix);
}

const lettersOf = (text: Buffer | string): string =>
  text
    .toString()
    .toLowerCase()
    .replace(/[-_. ]/g, '');

/** A rule for each plural that the rules do not get right by themselves, and have no rule for. */
function pluralRules({ rules, options }: EngineSpec): Rule[] {
  const given = new Set(rules.map(({ search }) => lettersOf(search)));
  return rules.flatMap(({ search, replacement }) => {
    const [old, becomes] = [search.toString(), replacement.toString()];
    const [oldPlural, newPlural] = [pluralOf(old), pluralOf(becomes)];
    // A name that ends in a single s is most likely a plural itself.
    if (!oldPlural || !newPlural || /[^su]s$/i.test(old) || given.has(lettersOf(oldPlural)))
      return [];
    const isRight =
      !options.word &&
      oldPlural.startsWith(old) &&
      lettersOf(becomes + oldPlural.slice(old.length)) === lettersOf(newPlural);
    return isRight ? [] : plainRule(oldPlural, newPlural);
  });
}

/** For a move: each dotted OLD and its NEW as paths. */
function pathRules({ rules, options }: EngineSpec): Rule[] {
  if (!options.wholeDottedNames || usesRegex(options)) return [];
  const given = new Set(rules.map(({ search }) => search.toString()));
  return rules.flatMap(({ search, replacement, regExp, replace }) => {
    const [old = [], becomes = []] = [search, replacement].map((side) =>
      side.toString().split('.').filter(Boolean),
    );
    const separators = old.length > 1 && !regExp && !replace ? ['/', '\\'] : [];
    return separators
      .filter((separator) => !given.has(old.join(separator)))
      .map((separator) => plainRule(old.join(separator), becomes.join(separator)));
  });
}

export class LeftoverSearch {
  /** In the input that was searched last. */
  found = new Map<string, Leftover>();
  /** Searches that find at least all that this one does, for the scan. */
  readonly wider: EngineSpec[] = [];
  private readonly engines: Engine[] = [];

  /** Undefined if the rules can leave nothing of the kind. */
  static for(spec: EngineSpec): LeftoverSearch | undefined {
    const paths = pathRules(spec);
    const hasStyles = spec.options.caseStyles && spec.rules.length > 0;
    return hasStyles || paths.length > 0 ? new LeftoverSearch(spec, paths) : undefined;
  }

  private constructor(spec: EngineSpec, paths: readonly Rule[]) {
    const { rules } = spec;
    const { engines, wider } = this;
    // What the rules leave because of a maximum count is no other spelling.
    const options: EngineOptions = {
      ...withoutAddedRules(spec.options),
      countOnly: false,
      maxCount: undefined,
      expectEach: undefined,
    };
    const together = { ...options, simultaneous: true };
    const plurals = options.caseStyles ? pluralRules(spec) : [];
    if (plurals.length > 0) this.add('plural', new Engine(plurals, { ...together, word: true }));
    engines.push(Object.assign(new Engine(specOf(spec).rules, options), { inspector: BLANKING }));
    if (options.caseStyles) {
      const wide = { ...together, anySpelling: true };
      this.add('spelling', new Engine(rules, wide));
      wider.push({ rules: [...rules, ...plurals], options: { ...wide, word: false } });
    }
    if (paths.length > 0) {
      const asPaths = { ...together, caseStyles: false, styles: undefined, word: true };
      this.add('path', new Engine(paths, asPaths));
      wider.push({ rules: paths, options: asPaths });
    }
  }

  reset(): void {
    this.found = new Map();
    for (const engine of this.engines) engine.reset();
  }

  push(chunk: Buffer, first = 0): void {
    for (const piece of this.engines[first]?.push(chunk) ?? []) this.push(piece, first + 1);
  }

  end(): void {
    for (const [index, engine] of this.engines.entries())
      for (const piece of engine.end()) this.push(piece, index + 1);
  }

  inName(name: Buffer): Leftover[] {
    this.reset();
    this.push(name);
    this.end();
    return Array.from(this.found.values(), (leftover) => ({ ...leftover, line: 0 }));
  }

  private add(kind: Leftover['kind'], engine: Engine): void {
    const onChange = (change: Change): void => {
      const text = change.text.toString();
      const known = this.found.get(text);
      const remedy = known
        ? undefined
        : remedyFor(kind, defined(engine.rules[change.rule]), change);
      if (known) known.count++;
      else if (remedy) this.found.set(text, { kind, text, count: 1, line: change.line, ...remedy });
    };
    engine.inspector = BLANKING;
    engine.sinks = [{ onChange }];
    this.engines.push(engine);
  }
}

/** What would take a match too. There is nothing to take if NEW is spelled just the same. */
function remedyFor(
  kind: Leftover['kind'],
  rule: Rule,
  { text: bytes, proposed: replacement }: Change,
): Pick<Leftover, 'style' | 'pair'> | undefined {
  if (kind !== 'spelling')
    return bytes.equals(replacement)
      ? undefined
      : { pair: [rule.search.toString(), rule.replacement.toString()] };
  const styled = styledSpellings(rule, stylesNamed('all')).find(({ search }) =>
    search.equals(bytes),
  );
  const style = styled?.style?.name;
  if (style) return styled.replacements.at(-1)?.equals(bytes) ? undefined : { style };
  const [text, becomes] = [bytes.toString(), writtenLike(bytes.toString(), rule)];
  return text === becomes ? undefined : { pair: [text, becomes] };
}

/** The match with a control character for each byte but its line ends. */
function blanked({ bytes }: Match): Buffer {
  return Buffer.from(bytes.map((byte) => (byte === LF ? byte : BLANK)));
}
