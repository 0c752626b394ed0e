// Looks at a whole content for signs that it is not text, which its first bytes did not show.
import { defined } from '../../base/assert.js';
import { Utf8Census } from '../../engine/encodings/utf8-census.js';
import { CR, CTRL_Z, LF, NUL } from '../../base/utf8.js';
import { countCrlfs } from '../../engine/kernels/line-ends.js';

// Git takes backspace, tab, form feed and escape for text.
const CONTROLS = [...Array(32).keys(), 0x7f].filter(
  (byte) => ![8, 9, LF, 12, CR, 27].includes(byte),
);

const HIGH_CONTROLS = Array.from({ length: 32 }, (_, index) => 0x80 + index);
const SHORTEST_KEY = 16;
// A table may part its fields with a few control characters. A program that is embedded in a string has them all.
const MOST_SEPARATORS = 8;
const RARE_IN_TEXT = 0x04;

/**
 * `as-git` is the test by which git finds text. `for-line-ends` also lets lone CRs pass in what is plainly text.
 * `loose` also lets UTF-8 pass that has only a few kinds of control characters.
 */
export type Strictness = 'as-git' | 'for-line-ends' | 'loose';

const inChunk = new Int32Array(256);

function addCounts(times: Float64Array, chunk: Buffer): void {
  inChunk.fill(0);
  for (let at = 0, end = chunk.length; at < end; at++) inChunk[chunk[at]!]!++;
  for (let byte = 0; byte < 256; byte++) times[byte]! += inChunk[byte]!;
}

export class Survey {
  size = 0;
  hasLf = false;
  private hasNul = false;
  private readonly census = new Utf8Census();
  /** How often each byte occurs. The loose test counts only in the chunks that give it cause. */
  private times: Float64Array | undefined;
  private crlfs = 0;
  private lastByte = -1;

  constructor(private readonly strictness: Strictness) {}

  add(chunk: Buffer): void {
    if (chunk.length === 0 || (this.hasNul ||= chunk.includes(NUL))) return;
    this.size += chunk.length;
    this.hasLf ||= chunk.includes(LF);
    if (this.census.add(chunk) || this.strictness !== 'loose' || chunk.includes(RARE_IN_TEXT)) {
      addCounts((this.times ??= new Float64Array(256)), chunk);
      this.crlfs += countCrlfs(chunk) + Number(this.lastByte === CR && chunk[0] === LF);
    }
    this.lastByte = defined(chunk.at(-1));
  }

  /** After the last chunk. */
  get isBinary(): boolean {
    const { times, census, size, strictness } = this;
    if (this.hasNul || !times) return this.hasNul;
    const kinds = CONTROLS.filter((byte) => times[byte]).length;
    if (strictness === 'loose' && !census.isCodePage && kinds <= MOST_SEPARATORS) return false;
    const sum = (bytes: readonly number[]): number =>
      bytes.reduce((total, byte) => total + defined(times[byte]), 0);
    const controls = sum(CONTROLS) - Number(this.lastByte === CTRL_Z);
    if (Math.floor((size - controls - sum([CR, LF])) / 128) < controls) return true;
    const hasLoneCr = sum([CR]) > this.crlfs;
    if (hasLoneCr && strictness === 'as-git') return true;
    // A short key may have no control character by chance. But half of its bytes lie outside ASCII, and some of
    // those where code pages have few letters.
    const isNoise = size >= SHORTEST_KEY && census.strays * 4 >= size && sum(HIGH_CONTROLS) > 0;
    return isNoise && strictness !== 'loose' && (hasLoneCr || !this.hasLf);
  }
}
