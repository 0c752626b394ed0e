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
  return fc.oneof(
    choice.map((source) => `${source}()()`),
    fc.tuple(sequence, choice, sequence).map(([a, b, c]) => `(${a})(${b})${c}`),
  );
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

function compile(source, { multiline, word, ignoreCase, preserveCase }) {
  const edge = '[\\p{L}\\p{M}\\p{Nd}_]';
  const body = multiline ? acrossLines(source) : source;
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
    for (let at = 0; at <= record.length;) {
      let match;
      const index = rules.findIndex(({ pattern, count }) => {
        pattern.lastIndex = at;
        return count < maxCount && (match = pattern.exec(record));
      });
      if (match) {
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
  const text = decodeLossless(input);
  const parts = multiline ? [text] : text.split(nullData ? /(\0)/ : /(\r?\n)/);
  const isRecord = (part, index) =>
    index % 2 === 0 && (multiline || part !== '' || index < parts.length - 1);
  const output = parts
    .map((part, index) => (isRecord(part, index) ? inRecord(part) : part))
    .join('');
  return {
    output: encodeLossless(output),
    count: rules.reduce((sum, { count }) => sum + count, 0),
  };
}
