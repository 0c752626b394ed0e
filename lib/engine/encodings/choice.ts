// Turns `--encoding` into a charset, and rewrites rules for it.
import { isUtf8 } from 'node:buffer';
import { defined } from '../../base/assert.js';
import { attempt, MulchError } from '../../base/errors.js';
import { isTextRule, plainRule, type Rule } from '../../rules/rule.js';
import { CodePage } from './code-page.js';
import { WIDE_CHARSETS, type Charset } from './charset.js';
import { Decoder, Encoder } from './transcode.js';

/** How an input's encoding is found. */
export interface EncodingChoice {
  /** The charset to read rules in, if one was named. */
  readonly named: Charset | undefined;
  /** Whether a UTF-16 or UTF-32 mark at the start of an input decides instead. */
  readonly honoursBom: boolean;
}

export const AS_BYTES: EncodingChoice = { named: undefined, honoursBom: false };
export const BY_BOM: EncodingChoice = { named: undefined, honoursBom: true };

// Their bytes depend on what came before, so a match could not be replaced by itself.
const NOT_CHARACTER_WISE = /^(utf7.*|unicode11utf7|cesu8|base64|hex)$/;

const WIDE = /^(utf16|ucs2|utf32|ucs4)(le|be)?$/;

function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

export function isWideEncoding(name: string): boolean {
  return WIDE.test(keyOf(name));
}

export function chooseEncoding(name: string, isDeclared = false): EncodingChoice {
  const key = keyOf(name);
  if (/^(bytes|utf8|unicode11utf8)$/.test(key)) return AS_BYTES;
  if (NOT_CHARACTER_WISE.test(key)) {
    throw new MulchError(
      'ENCODING',
      `${name} is not supported; convert the input with iconv first`,
    );
  }
  const [, family, order] = WIDE.exec(key) ?? [];
  if (family === undefined) return { named: new CodePage(name, isDeclared), honoursBom: false };
  const bits = family === 'utf16' || family === 'ucs2' ? 16 : 32;
  const named = WIDE_CHARSETS[`utf-${bits}${order === 'be' ? 'be' : 'le'}`];
  return { named, honoursBom: order === undefined };
}

/** One side of a rule as the decoder would deliver it. Raw bytes are bytes of the input's encoding. */
function sideIn(
  charset: Charset,
  side: Buffer,
  rawAt: readonly number[],
): { text: Buffer; rawAt: number[] } {
  const encoder = new Encoder(charset);
  const parts: Buffer[] = [];
  const rawOffsets: number[] = [];
  let start = 0;
  let size = 0;
  for (const end of [...rawAt, side.length]) {
    const text = side.subarray(start, end);
    const encoded = isUtf8(text) ? encoder.whole(text) : text;
    parts.push(encoded, side.subarray(end, end + 1));
    size += encoded.length;
    if (end < side.length) rawOffsets.push(size++);
    start = end + 1;
  }
  const bytes = Buffer.concat(parts);
  if (bytes.length % charset.unit !== 0)
    throw new MulchError('ENCODING', { kind: 'partial-characters', encoding: charset.name });
  return decodeMarking(charset, bytes, new Set(rawOffsets));
}

/** Decodes a byte at a time, to see which characters of the text hold one of the `marked` bytes. */
function decodeMarking(
  charset: Charset,
  bytes: Buffer,
  marked: ReadonlySet<number>,
): { text: Buffer; rawAt: number[] } {
  const decoder = new Decoder(charset);
  const rawAt: number[] = [];
  if (marked.size === 0) return { text: decoder.whole(bytes), rawAt };
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (marked.has(at) && rawAt.at(-1) !== size) rawAt.push(size);
    for (const piece of decoder.process(bytes.subarray(at, at + 1), false)) size += piece.length;
  }
  return { text: decoder.whole(bytes), rawAt };
}

/** A yen sign can become a backslash, so what is respelled counts as raw: it is never an operator. */
function withoutSynonyms({ synonyms }: Charset, side: Buffer): { text: Buffer; rawAt: number[] } {
  const rawAt: number[] = [];
  if (!synonyms?.size) return { text: side, rawAt };
  let text = '';
  for (const character of side.toString()) {
    const own = synonyms.get(defined(character.codePointAt(0)));
    if (own !== undefined) rawAt.push(Buffer.byteLength(text));
    text += own === undefined ? character : String.fromCodePoint(own);
  }
  return { text: Buffer.from(text), rawAt };
}

/** A rule for an input in `charset`. Fails if the charset cannot express the replacement. */
export function ruleIn(charset: Charset, rule: Rule): Rule {
  const { rawAt } = rule;
  // A search that the charset lacks simply finds nothing.
  const isText = !rawAt?.search.length && isUtf8(rule.search);
  const search = isText
    ? withoutSynonyms(charset, rule.search)
    : sideIn(charset, rule.search, rawAt?.search ?? []);
  const replacement = sideIn(charset, rule.replacement, rawAt?.replacement ?? []);
  return {
    ...rule,
    search: search.text,
    replacement: replacement.text,
    rawAt: { search: search.rawAt, replacement: replacement.rawAt },
  };
}

/**
 * The rules in the bytes of the charset, where a search for those finds exactly the text. In a
 * multi-byte code page it does not, because a match could start inside a character.
 */
export function encodedRules(charset: Charset, rules: readonly Rule[]): Rule[] | undefined {
  if (!charset.hasUnmistakableCodes || !rules.every(isTextRule)) return undefined;
  const encoder = new Encoder(charset);
  // A search that the charset cannot express takes the long way, and finds nothing there.
  return attempt(
    () =>
      rules.map(({ search, replacement }) =>
        plainRule(encoder.whole(search), encoder.whole(replacement)),
      ),
    'ENCODING',
  );
}
