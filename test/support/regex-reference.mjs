// Generated patterns, and what V8 makes of them on a whole text.
import fc from 'fast-check';
import { decodeLossless, encodeLossless } from '../../dist/lib/base/utf8.js';
import { inCaseOf } from './reference.mjs';

const ATOMS = [
  ...'aaabb x.éks😀',
  'ab',
  '\\n',
  '\\r',
  '\\s',
  '\\S',
  '\\w',
  '\\W',
  '\\d',
  '[ab]',
  '[^a]',
  '[^\\n]',
  '[a-zé]',
  '\\p{Lu}',
  '[é中]',
  '(?:ab|aé|a|abb|b|ba)',
  '(?:a|Ab|aB|ks|K)',
  '\\udc80',
  '\\0',
];
const ASSERTIONS = ['^', '$', '\\b', '\\B', '(?=a)', '(?!\\s)', '(?<=b)', '(?<!\\w)', ''];
const FOR_V8 = ['(?=ab|$)', '(?<!a.)', '(?:\\1)', '(?=ab)', '(?<=aé)'];
const REPEATS = ['*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,3}?', '{2,}'];
export const TEXT_PIECES = [
  ...'aaaAbbB x1éÉ中😀kſ\n\n\r\0',
  '\r\n',
  '\u212a',
  'ab',
  [0x80],
  [0xc3],
  [0xe4, 0xb8],
  [0xf0, 0x9f],
];

function partsOf(leaves) {
  return fc.letrec((tie) => ({
    part: fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      { arbitrary: fc.constantFrom(...leaves), weight: 3 },
      {
        arbitrary: fc
          .tuple(fc.constantFrom(...ATOMS), fc.constantFrom(...REPEATS))
          .map((pair) => pair.join('')),
        weight: 2,
      },
      fc
        .tuple(fc.constantFrom('(', '(?:'), tie('choice'), fc.constantFrom('', ...REPEATS))
        .map(([open, body, repeat]) => `${open}${body})${repeat}`),
    ),
    sequence: fc.array(tie('part'), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('')),
    choice: fc.oneof(
      tie('sequence'),
      tie('sequence'),
      fc.tuple(tie('sequence'), tie('sequence')).map((pair) => pair.join('|')),
    ),
  }));
}

/** Each has at least two groups. */
export function patterns({ forV8 = false } = {}) {
  const { choice, sequence } = partsOf([
    ...ATOMS,
    ...ASSERTIONS,
    ...(forV8 ? [...FOR_V8, ...FOR_V8] : []),
  ]);
  const pattern = fc.oneof(
    choice.map((source) => `${source}()()`),
    fc.tuple(sequence, choice, sequence).map(([a, b, c]) => `(${a})(${b})${c}`),
  );
  return fc.tuple(fc.constantFrom('', '(?a)'), pattern).map((parts) => parts.join(''));
}

/** The manual's `^`, `$` and dot under -U, in other terms than the product's own. */
function acrossLines(source) {
  const forms = {
    '^': '(?:(?<=^|\\n)(?!$))',
    $: '(?:(?=\\r?\\n)(?<!\\r(?=\\n))|$(?<!^|\\n))',
    '.': '(?:[^\\r\\n]|\\r(?!\\n))',
  };
  return source.replace(/\\.|\[[^\]]*\]|[$^.]/g, (token) => forms[token] ?? token);
}

const edge = '[\\p{L}\\p{M}\\p{Nd}_]';

/** The manual's `\w` and `\b`, which know all letters. No generated class holds them. */
function withAllLetters(source) {
  const [before, after] = [`(?<=${edge})`, `(?=${edge})`];
  const boundary = `(?:${before}(?!${after})|(?!${before})${after})`;
  const forms = {
    '\\w': edge,
    '\\W': `(?:(?!${edge})[^])`,
    '\\b': boundary,
    '\\B': `(?!${boundary})`,
  };
  return source.replace(/\\./g, (token) => forms[token] ?? token);
}

function compile(typed, { multiline, word, ignoreCase, preserveCase }) {
  const source = typed.replace('(?a)', '');
  const lined = multiline ? acrossLines(source) : source;
  const body = source === typed ? withAllLetters(lined) : lined;
  return new RegExp(
    word ? `(?<!${edge})(?:${body})(?!${edge})` : body,
    ignoreCase || preserveCase ? 'yisu' : 'ysu',
  );
}

export const TEMPLATE = '<$1|$2|$&$$>';

/** Tries each rule at each character. The replacement is TEMPLATE, after the number of the rule. */
export function regexReference(input, sources, options) {
  const { nullData, multiline, preserveCase, maxCount = Infinity } = options;
  const rules = sources.map((source) => ({ pattern: compile(source, options), count: 0 }));
  const inRecord = (record) => {
    let output = '';
    for (let at = 0, lastEnd = -1; at <= record.length;) {
      let match;
      const index = rules.findIndex(({ pattern, count }) => {
        pattern.lastIndex = at;
        return count < maxCount && (match = pattern.exec(record));
      });
      if (match?.[0]) lastEnd = at + match[0].length;
      if (match && (match[0] || at !== lastEnd)) {
        rules[index].count++;
        const result = `${index}<${match[1] ?? ''}|${match[2] ?? ''}|${match[0]}$>`;
        output += preserveCase ? inCaseOf(match[0], result) : result;
      }
      const step = match?.[0] || String.fromCodePoint(record.codePointAt(at) ?? 0);
      if (!match?.[0] && at < record.length) output += step;
      at += step.length;
    }
    return output;
  };
  // These rules are bytes, so a pattern that names a line end sees it as it is.
  const named = sources.join().replace(/\[\^[^\]]*\]/g, '');
  const seesCr = /\\r|\r/.test(named);
  const seesBytes = nullData || seesCr || (multiline && /\\n|\n/.test(named));
  const hasCrLines = !seesBytes && !input.includes('\n');
  const text = decodeLossless(input).replaceAll('\r', hasCrLines ? '\n' : '\r');
  const parts = multiline ? [text] : text.split(nullData ? /(\0)/ : seesCr ? /(\n)/ : /(\r?\n)/);
  const isRecord = (part, index) =>
    index % 2 === 0 && (multiline || part !== '' || index < parts.length - 1);
  const output = parts
    .map((part, index) => (isRecord(part, index) ? inRecord(part) : part))
    .join('');
  return {
    output: encodeLossless(hasCrLines ? output.replaceAll('\n', '\r') : output),
    count: rules.reduce((sum, { count }) => sum + count, 0),
  };
}
