// Finds what else a rename hits: the longer words in which a match stands, and a new name that is already in use.
import { codePointAt, codePointBefore, utf8Length } from '../../base/utf8.js';
import type { ExistingName, LongerWord, Outcome } from '../../edit/outcome.js';
import { isIdentifierEdge } from '../../engine/casing/identifier-edges.js';
import { wordEndsAt, wordStartsAt } from '../../engine/casing/word-edges.js';
import { changesText, type Change, type ChangeSink } from '../../engine/changes/change.js';
import { Engine } from '../../engine/engine.js';
import { usesRegex } from '../../options/options.js';
import { drain } from '../../engine/stage.js';
import { plainRule, type Rule } from '../../rules/rule.js';
import type { EngineSpec } from '../engine-spec.js';

// A word is shown with at most this much on each side of the match.
const CONTEXT_BYTES = 48;
const MOST_WORDS = 1000;

/** The word that the last changes were in. `becomes` is what they have made of it up to `done`. */
interface OpenWord {
  readonly pass: number;
  readonly line: number;
  readonly start: number;
  readonly text: Buffer;
  becomes: string;
  done: number;
}

const isWord = (text: Buffer): boolean => /^[\p{L}\p{M}\p{Nd}_]+$/u.test(text.toString());

export function hasPlainRules({ rules, options }: EngineSpec): boolean {
  return (
    rules.length > 0 &&
    !usesRegex(options) &&
    !rules.some(({ regExp, replace }) => regExp ?? replace)
  );
}

/** The rules whose NEW is a word that no rule takes away. One that ignores case finds its own NEW. */
function newWordsOf(rules: readonly Rule[]): Rule[] {
  const olds = new Set(rules.map(({ search }) => search.toString().toLowerCase()));
  return rules
    .filter(({ replacement }) => isWord(replacement))
    .filter(({ replacement }) => !olds.has(replacement.toString().toLowerCase()))
    .map(({ replacement }) => plainRule(replacement, replacement));
}

export class SideEffects implements ChangeSink {
  /** None is needed where the options allow no match within a longer word. */
  readonly contextBytes: number;
  private words = new Map<string, LongerWord>();
  private open: OpenWord | undefined;
  private existing = new Map<string, ExistingName>();
  private readonly caseStyles: boolean;
  private readonly newWords: Engine | undefined;

  constructor({ rules, options }: EngineSpec, looksForNewNames = true) {
    const { caseStyles = false, word, encoding } = options;
    this.contextBytes = word && !caseStyles ? 0 : CONTEXT_BYTES;
    this.caseStyles = caseStyles;
    const words = looksForNewNames ? newWordsOf(rules) : [];
    if (words.length === 0) return;
    // In prose, the words of a new name are no clash.
    const styles = caseStyles ? 'code' : undefined;
    this.newWords = new Engine(words, { word: true, simultaneous: true, styles, encoding });
    // With case styles, `word` also takes a part of an identifier, which only its context shows.
    const contextBytes = caseStyles ? 4 : 0;
    this.newWords.sinks = [{ contextBytes, onChange: (change): void => this.noteExisting(change) }];
  }

  /** In the input that has just ended. */
  get found(): Pick<Outcome, 'longerWords' | 'existing'> {
    const { words, existing } = this;
    return {
      ...(words.size > 0 && { longerWords: [...words.values()] }),
      ...(existing.size > 0 && { existing: [...existing.values()] }),
    };
  }

  reset(): void {
    if (this.words.size > 0) this.words = new Map();
    if (this.existing.size > 0) this.existing = new Map();
    this.open = undefined;
    this.newWords?.reset();
  }

  onInput(chunk: Buffer): void {
    if (this.newWords) drain(this.newWords.push(chunk));
  }

  onEnd(): void {
    if (this.newWords) drain(this.newWords.end());
    this.closeWord();
  }

  onChange(change: Change): void {
    const { builtIn, pass, line, offset, before, text, after, replacement } = change;
    if (builtIn || text.length === 0 || this.contextBytes === 0) return;
    const isInWord =
      (wordEndsAt(before, before.length) && wordStartsAt(text, 0, text.length)) ||
      (wordStartsAt(after, 0, after.length) && wordEndsAt(text, text.length));
    if (!isInWord || !changesText(change)) return;
    let word = this.open;
    if (word?.pass !== pass || offset + text.length > word.start + word.text.length) {
      this.closeWord();
      const around = Buffer.concat([before, text, after]);
      const [start, end] = this.wordAround(around, before.length, before.length + text.length);
      if (end - start === text.length) return;
      const own = { start: offset - (before.length - start), text: around.subarray(start, end) };
      word = this.open = { pass, line, ...own, becomes: '', done: 0 };
    }
    word.becomes +=
      word.text.toString('utf8', word.done, offset - word.start) + String(replacement);
    word.done = offset - word.start + text.length;
  }

  /** With case styles, each part of an identifier is a word. */
  private wordAround(text: Buffer, start: number, end: number): [number, number] {
    const isInsideWord = (at: number): boolean =>
      at > 0 &&
      wordEndsAt(text, at) &&
      wordStartsAt(text, at, text.length) &&
      !(this.caseStyles && isIdentifierEdge(text, at, text.length));
    while (isInsideWord(start)) start -= utf8Length(codePointBefore(text, start));
    while (isInsideWord(end)) end += utf8Length(codePointAt(text, end, text.length));
    return [start, end];
  }

  private closeWord(): void {
    const { open, words } = this;
    this.open = undefined;
    if (!open) return;
    const text = open.text.toString();
    const known = words.get(text);
    if (known) known.count++;
    else if (words.size < MOST_WORDS) {
      const becomes = open.becomes + open.text.toString('utf8', open.done);
      words.set(text, { text, becomes, count: 1, line: open.line });
    }
  }

  /** Only the very name can clash, and not an identifier of which it is a part. */
  private noteExisting({ text: bytes, line, before, after }: Change): void {
    if (wordEndsAt(before, before.length) || wordStartsAt(after, 0, after.length)) return;
    const text = bytes.toString();
    const known = this.existing.get(text);
    if (known) known.count++;
    else if (this.existing.size < MOST_WORDS) this.existing.set(text, { text, count: 1, line });
  }
}

/** The longer words in names. Their line is 0. */
export function longerWordsInNames(spec: EngineSpec): (name: Buffer) => LongerWord[] {
  const [engine, sink] = [new Engine(spec.rules, spec.options), new SideEffects(spec, false)];
  return (name) => {
    engine.reset([sink]);
    drain(engine.push(name));
    drain(engine.end());
    return (sink.found.longerWords ?? []).map((word) => ({ ...word, line: 0 }));
  };
}
