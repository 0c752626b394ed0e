// No option is accepted and then ignored: each pair of options has both effects, or is refused.
import t from 'tap';
import { MATCH_FLAGS } from '../../../dist/lib/cli/flags/matching.js';
import { OPTION_ENTRIES } from '../../../dist/lib/options/option-table.js';
import { call, callCases } from '../../support/in-process.mjs';
import { Sandbox } from '../../support/sandbox.mjs';

const BODY =
  'Old Id, bold idea, old id, OLD_ID, oldId, old_idle, cold idol, old  id, old.id ${V} old id $${V}';
const LINES = ['one', 'start', 'two', 'three skip', 'four', 'end', 'five', 'start', 'six', 'end'];
const text = (lineEnd) => LINES.map((line) => `${line} ${BODY}${lineEnd}`).join('');
const INPUTS = [
  `\xef\xbb\xbf${text('\n')}old id\r\nold id\r\nold id\0start\nold id \${V}\xe9`,
  `${text('\r\n')}old id\n`,
  text('\0').replaceAll(',', '\r\n'),
  'nothing ${V} $${V}\r\n\xe9',
  '\xef\xbb\xbfnothing\r\n',
  'old_idle bold idea bold_id_ old_id\n',
  Buffer.from(`${text('\r\n')}old id`, 'utf16le').toString('latin1'),
];
const RULES = [
  ['/old id/new key/'],
  ['/old id/new id/', '/new id/old key/'],
  ['/old.id/[$&]/'],
  ['/old id/[$&]/'],
  ['/id\\s+[a-z]/x/'],
  ['/old id@l/x@l/', '/old id/y@l/'],
  ['/^(old|start)/x/'],
  ['/old id/y@l/'],
  ['/absent/a@lb/'],
];
const VALUES = {
  maxCount: '1',
  styles: 'snake,lower',
  notIn: ['bold idea', 'old id $${V}', 'bold_id'],
  onlyLines: 'o[nu]|t[hw]|end',
  skipLines: 'skip|one',
  lines: '2..7',
  after: '^start',
  before: '^end',
  encoding: 'utf-16le',
  env: '${*}',
  eol: 'lf',
  expect: '1000',
  expectEach: '0',
};
/** The second says all that the first does, or more. */
const IMPLIED = ['ignoreCase preserveCase', 'regex multiline', 'caseStyles styles'];
/** These only adjust another option. Without it, what they ask for holds already. */
const NEEDS = { verbatim: 'regex', nullData: 'regex' };

const flagsOf = (name) => {
  const { flag } = MATCH_FLAGS[name];
  const { type } = Object.fromEntries(OPTION_ENTRIES)[name];
  return type === 'switch'
    ? [`--${flag}`]
    : [VALUES[name]].flat().map((value) => `--${flag}=${value}`);
};
const box = new Sandbox({ ...INPUTS }, { inMemory: true });
box.options.env.V = 'value';
const results = new Map();

async function resultOf(names, rules, input) {
  const words = [...names.toSorted().flatMap(flagsOf), ...rules.map((rule) => `-C${rule}`), input];
  const key = words.join('\0');
  if (!results.has(key)) results.set(key, await call(box, ['mulch', ...words]));
  return results.get(key);
}

/** Whether the option changes the result of some call that has the others. Undefined if all are refused. */
async function hasEffect(name, others, allRules) {
  let isAccepted;
  for (const rules of allRules)
    for (const input of INPUTS.keys()) {
      const both = await resultOf([name, ...others], rules, String(input));
      // A refusal, unlike the failure of one input, does not name that.
      if (both.code === 2 && !both.err.startsWith(`mulch: ${input}:`)) break;
      if (both.code === 2) continue;
      const { code, out, err } = await resultOf(others, rules, String(input));
      if (code !== both.code || out !== both.out || err !== both.err) return true;
      isAccepted = false;
    }
  return isAccepted;
}

const NAMES = OPTION_ENTRIES.map(([name]) => name);
const ADDING = ['env', 'eol', 'finalNewline', 'stripBom'];

t.test('every pair from the table', async (t) => {
  const ignored = [];
  for (const name of NAMES)
    for (const other of NAMES) {
      if (name === other || IMPLIED.includes(`${name} ${other}`)) continue;
      const needed = [NEEDS[name], NEEDS[other]].filter(
        (each) => each && each !== name && each !== other,
      );
      const others = [...new Set([other, ...needed])];
      if ((await hasEffect(name, others, RULES)) === false) ignored.push(`${name} with ${other}`);
      if (ADDING.includes(other) && (await hasEffect(name, [other], [[]])) === false)
        ignored.push(`${name} with ${other} alone`);
    }
  t.strictSame(ignored, []);
});

const files = { f: 'a\r\n${HOME} $${HOME}\n' };
callCases(
  t,
  {
    '--not-in leaves a placeholder': {
      calls: ['mulch --env ${*} --not-in $${HOME} f'],
      out: /^a\r\n[^$]+ \$\$\{HOME\}\n$/,
    },
    '-m limits only the rules that are given': {
      calls: ['mulch -m1 --pair HOME X --eol crlf f'],
      out: 'a\r\n${X} $${HOME}\r\n',
    },
    ...Object.fromEntries(
      Object.entries({
        'mulch -i --move --eol lf f': /no rule for --rename or --move/,
        'mulch -F /a -F /z --eol lf f': /-F counts.*--eol/,
        'mulch --eol crlf --reverse f': /--reverse swaps/,
        'mulch --env ${*} -m 1 f': /--max-count applies only to rules of your own/,
        'mulch --strip-bom --encoding utf-16le f': /BOM of UTF-8/,
        'mulch -i --backup store --no-backup a b f': /give one of them/,
        'mulch --backup store a b f -o g': /--backup is for editing in place/,
        'mulch --keep-times a b f': /add -i/,
        'mulch -c --keep-inode a f': /only counts/,
        'mulch -r --check -g *.hmtl a b': /nothing was checked/,
        'mulch -rc --expect 0 -g *.hmtl a': /nothing was checked/,
        'replall --check *.hmtl / a / b': /nothing was checked/,
      }).map(([line, err]) => [line, { calls: [line], code: 2, err, after: 'unchanged' }]),
    ),
    'a check of an empty list passes': { calls: ['mulch --check --files-from /dev/null a b'] },
    ...Object.fromEntries(
      Object.entries({
        '-g *.js -g !*.min.js': 'a.js\nd/a.js\n',
        '-g !*.js -g a.js': 'a.js\nd/a.js\n',
        '-g !d -g !*.min.*': 'a.c\na.js\n',
      }).map(([globs, out]) => [
        globs,
        {
          files: { 'a.c': 'x', 'a.js': 'x', 'a.min.js': 'x', 'd/a.js': 'x' },
          calls: [`mulch -rcl ${globs} x`],
          out,
        },
      ]),
    ),
  },
  { files },
);
