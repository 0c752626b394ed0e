// Looks for what the rules search for, as the common code pages would write it. It only tells that an input
// which is not UTF-8 concerns the rules. Which code page that input is in, the user has to say.
import { isAscii } from 'node:buffer';
import * as load from '../../base/lazy.js';
import { EMPTY, isAsciiText } from '../../base/utf8.js';
import type { MatchOptions } from '../../options/option-table.js';
import { usesRegex } from '../../options/options.js';
import { isTextRule, type Rule } from '../../rules/rule.js';

const CODE_PAGES = [
  ...['1252', '1250', '1251', '1253', '1254', '1255', '1256', '1257', '874', '850', '866'],
  ...['iso-8859-2', 'iso-8859-15', 'koi8-r', 'macintosh'],
];
// Their tables take long to load, so they are tried only for a text that no other can write.
const EAST_ASIAN = ['shift_jis', 'euc-jp', 'gbk', 'big5', 'euc-kr'];
const MOST_TEXTS = 64;
const LONGEST_TEXT = 16;
// No code page above takes more than three bytes for a character.
const TAIL_BYTES = 3 * LONGEST_TEXT + 3;

/** A part of a plain search, around its first character outside ASCII, that each match must hold. */
function partOf(search: string): string {
  const line = Array.from(search.split(/[\r\n]/).find((each) => !isAsciiText(each)) ?? '');
  const first = line.findIndex((character) => !isAsciiText(character));
  return line
    .slice(Math.max(0, first - LONGEST_TEXT / 2))
    .slice(0, LONGEST_TEXT)
    .join('');
}

function textsOf(searches: readonly string[], options: MatchOptions): Set<string> {
  const variesCase = options.ignoreCase || options.preserveCase || options.caseStyles;
  if (!variesCase && !usesRegex(options) && searches.length <= MOST_TEXTS)
    return new Set(searches.map(partOf));
  // Of other searches, only the single characters are certain.
  const all = searches.join('');
  const characters = new Set(variesCase ? all.toLowerCase() + all.toUpperCase() : all);
  return new Set([...characters].filter((each) => !isAsciiText(each)).slice(0, MOST_TEXTS));
}

function written(text: string, encodings: readonly string[]): string[] {
  const iconv = load.iconv();
  return encodings.flatMap((encoding) => {
    const bytes = iconv.encode(text, encoding);
    return iconv.decode(bytes, encoding) === text ? bytes.toString('latin1') : [];
  });
}

export class CodePageWatch {
  hasFound = false;
  private needles: readonly Buffer[] | undefined;
  private tail = EMPTY;
  private hadStray = false;

  constructor(
    private readonly rules: readonly Rule[],
    private readonly options: MatchOptions,
  ) {}

  reset(): void {
    this.hasFound = this.hadStray = false;
    this.tail = EMPTY;
  }

  /** Only the text around stray bytes is searched. */
  add(chunk: Buffer, hasStray: boolean): void {
    if (this.hasFound) return;
    const joint = Buffer.concat([this.tail, chunk.subarray(0, TAIL_BYTES)]);
    if (hasStray || this.hadStray) {
      this.needles ??= this.makeNeedles();
      this.hasFound = this.needles.some((each) => joint.includes(each) || chunk.includes(each));
    }
    const isShort = chunk.length <= TAIL_BYTES;
    this.hadStray = hasStray || (this.hadStray && isShort);
    this.tail = Buffer.from((isShort ? joint : chunk).subarray(-TAIL_BYTES));
  }

  private makeNeedles(): Buffer[] {
    const searches = this.rules
      .filter((rule) => isTextRule(rule) && !isAscii(rule.search))
      .map(({ search }) => search.toString().normalize())
      .filter((search) => !isAsciiText(search));
    const spellings = [...textsOf(searches, this.options)].flatMap((text) => {
      const narrow = written(text, CODE_PAGES);
      return narrow.length > 0 ? narrow : written(text, EAST_ASIAN);
    });
    return Array.from(new Set(spellings), (spelling) => Buffer.from(spelling, 'latin1'));
  }
}
