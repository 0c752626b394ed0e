// What the engine must do, written the slow and obvious way on whole buffers.
import { isUtf8 } from 'node:buffer';

/** The input as characters; a byte that is not UTF-8 stands alone, with no text. */
function charactersOf(input) {
  const starts = new Map();
  const ends = new Map();
  for (let at = 0; at < input.length;) {
    const length = [1, 2, 3, 4].find(
      (n) => at + n <= input.length && isUtf8(input.subarray(at, at + n)),
    );
    if (length) {
      const text = input.toString('utf8', at, at + length);
      starts.set(at, text);
      ends.set(at + length, text);
    }
    at += length ?? 1;
  }
  return { starts, ends };
}

const sameLetter = (a, b) => new RegExp(`^\\u{${a.codePointAt(0).toString(16)}}$`, 'iu').test(b);
const lowerAscii = (byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte);
const isWord = (character) => /[\p{L}\p{M}\p{Nd}_]/u.test(character ?? '');

function endOfMatch(input, at, search, ignoreCase, characters) {
  if (ignoreCase && isUtf8(search)) {
    for (const wanted of search.toString()) {
      const found = characters.starts.get(at);
      if (found === undefined || !sameLetter(wanted, found)) return undefined;
      at += Buffer.byteLength(found);
    }
    return at;
  }
  const fold = ignoreCase ? lowerAscii : (byte) => byte;
  return search.every((byte, i) => fold(byte) === fold(input[at + i]))
    ? at + search.length
    : undefined;
}

export function inCaseOf(match, replacement) {
  const shape = match
    .replace(/[^\p{Lu}\p{Lt}\p{Ll}]/gu, '')
    .replace(/./gu, (letter) => (/\p{Ll}/u.test(letter) ? 'a' : 'A'));
  if (/^a+$/.test(shape)) return replacement.toLowerCase();
  if (/^Aa*$/.test(shape))
    return replacement.toLowerCase().replace(/\p{L}/u, (letter) => letter.toUpperCase());
  return /^A+$/.test(shape) ? replacement.toUpperCase() : replacement;
}

function onePass(input, rules, { ignoreCase, preserveCase, word, maxCount = Infinity }) {
  const characters = ignoreCase || preserveCase || word ? charactersOf(input) : undefined;
  const counts = rules.map(() => 0);
  const output = [];
  for (let at = 0; at < input.length;) {
    let best;
    rules.forEach(({ search }, index) => {
      const end = endOfMatch(input, at, search, ignoreCase || preserveCase, characters);
      if (end === undefined || counts[index] >= maxCount || end <= best?.end) return;
      if (word && (isWord(characters.ends.get(at)) || isWord(characters.starts.get(end)))) return;
      best = { end, index };
    });
    if (!best) {
      output.push(input[at++]);
      continue;
    }
    let { replacement } = rules[best.index];
    if (preserveCase)
      replacement = Buffer.from(
        inCaseOf(input.toString('utf8', at, best.end), replacement.toString()),
      );
    for (const byte of replacement) output.push(byte);
    counts[best.index]++;
    at = best.end;
  }
  return { output: Buffer.from(output), count: counts.reduce((a, b) => a + b, 0) };
}

export function reference(input, rules, options = {}) {
  let result = { output: input, count: 0 };
  for (const pass of options.simultaneous ? [rules] : rules.map((rule) => [rule])) {
    const { output, count } = onePass(result.output, pass, options);
    result = { output, count: result.count + count };
  }
  return result;
}
