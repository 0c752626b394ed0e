// A tree and calls on which shortcuts go wrong, for the tests that compare the ways to one result.
import { MATCH_FLAGS } from '../../dist/lib/cli/flags/matching.js';
import { OPTION_ENTRIES } from '../../dist/lib/options/option-table.js';
import { seeded } from './drive.mjs';
import { utf8 } from './sandbox.mjs';

const utf16 = (text) => Buffer.from(text, 'utf16le').toString('latin1');
const PLAIN = 'plain text\nend\n';

export const BINARY = ['binary\0old id\n', '%PDF-1 old id', utf16('no BOM, and an old id\n')];
const AWKWARD = [
  ...BINARY,
  '',
  '\xff\xfe',
  '\xef\xbb\xbf',
  '\xef\xbb\xbfold id\n',
  `\xff\xfe${utf16('an old id\r\nend\r\n')}`,
  '\xfe\xff\x4e\x2d',
  'old id',
  'a last CR, old\r',
  'id\r\nold id\r\nend\r\nold\n',
  'one\nold id\nthree\n',
  'one\rold id\rend\rold\rid',
  'start\nend\nOLD ID, Old Id\nold\nid\n',
  'oldIds\n',
  'a ${name:-default} and a {{name:-default}}\n',
  'OLDID alone\n',
  'a bold idea, an old id\n',
  'old id\xe9 is not UTF-8\n',
  utf8('e\u0301 old_id é\n'),
  `${'x'.repeat(262_141)} old id\n`,
  `${'y\n'.repeat(140_000)}end\nold id`,
];

/**
 * Each awkward file lies among small ones, after a file that fills the joined buffer, so that no other
 * match makes the search look at it by itself. The many plain files of a large tree start the threads.
 */
export function awkwardTree(seed, isLarge) {
  const random = seeded(seed);
  const filler = 'filler, filler.\n'.repeat(isLarge ? 8200 : 1);
  const contents = AWKWARD.map((content) => [random(1000), content])
    .sort(([a], [b]) => a - b)
    .flatMap(([, content]) =>
      // A file that is only a BOM can do harm only to those after it.
      content.length === 2
        ? [filler, filler, content, 'old id\n']
        : [filler, filler, ...Array(1 + random(2)).fill(PLAIN), content, PLAIN],
    );
  const [before, after] = isLarge ? [280, 700] : [20, 0];
  const all = [...Array(before).fill(PLAIN), ...contents, ...Array(after).fill('x'), 'old id\n'];
  const nameOf = (index) => `d${String(index >> 5).padStart(2, '0')}/${1000 + index}`;
  return Object.fromEntries(all.map((content, index) => [nameOf(index), content]));
}

// None of these replaces a match by itself.
const PLAIN_RULES = [
  ['/old id/new key/'],
  ['/old id/new key/'],
  ['/old/1@l2@l3/', '/id/key/', '/2/two/'],
  ['/old\nid/joined/', '/id/a\nb/'],
  ['/old@li/joined/', '/old id//'],
  ['/old id/temporary/', '/temporary/old id/'],
  ['/é/e/', '/old@c/new/'],
];
const PATTERN_RULES = [['/^old/new/'], ['/old\\r/new/'], ['/(o)ld[\\s_]id$/$1@l/', '/^o$/zero/']];

const VALUES = {
  switch: [true],
  number: [1, 2],
  range: ['2', '2..', '1..2'],
  pattern: ['^end', 'id', '^one|^id'],
  text: ['old'],
  list: ['bold', 'an old'],
};

/** The options that change what matches. Each new one in the table joins these tests by itself. */
export const DRAWN = OPTION_ENTRIES.map(([name, entry]) => [
  name,
  { ...entry, ...MATCH_FLAGS[name] },
]).filter(([, { group }]) => group !== 'checking');

/** Rules with some of the `wanted` options, as flags and for the library. The options may conflict. */
export function drawCall(wanted, most, seed) {
  const random = seeded(seed);
  const pick = (items) => items[random(items.length)];
  const entries = new Map([wanted[0], ...Array.from({ length: random(most) }, () => pick(wanted))]);
  const options = Object.fromEntries(
    [...entries].map(([name, { type, offer }]) => [name, pick(offer ?? VALUES[type])]),
  );
  return callOf(pick(options.regex || options.multiline ? PATTERN_RULES : PLAIN_RULES), options);
}

export function callOf(rules, options) {
  const flags = DRAWN.filter(([name]) => name in options).map(([name, { flag, type }]) =>
    type === 'switch' ? `--${flag}` : `--${flag}=${options[name]}`,
  );
  return { rules, options, words: [...flags, ...rules.map((rule) => `-C${rule}`)] };
}
