// The fast path must change nothing but the time.
import fs from 'node:fs';
import t from 'tap';
import { CompactSet } from '../../dist/lib/edit/select/compact-set.js';
import { seeded } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, utf8, WITHOUT_RAW_NAMES } from '../support/sandbox.mjs';

const CONTENTS = [
  'plain\n',
  'plain\n',
  'plain\n',
  'plain\n',
  'plain\n',
  'o',
  'ld\r',
  '\xef\xbb\xbfstart',
  '%PDF-1',
  '',
  'an old one\r\nold',
  'binary\0',
  'binary\0old',
  'not UTF-8 \xe9',
  '\xff\xfeo\0l\0d\0',
  'n\0o\0 \0B\0O\0M\0',
  utf8('e\u0301'),
  `${'x'.repeat(262_143)}old`,
];
const NAMES = ['f', 'f', 'f', 'f', 'f.bak', '.git/f', 'd/f', 'd/\xe9', '.mulch-a-1.tmp'];

function project(seed) {
  const random = seeded(seed);
  const files = Array.from({ length: 150 }, (_, index) => [
    `${index % 7}/${NAMES[random(NAMES.length)].replace('f', `f${index}`)}`,
    CONTENTS[random(CONTENTS.length - (index < 5 ? 0 : 1))],
  ]);
  const box = new Sandbox(
    { ...Object.fromEntries(files), big: CONTENTS.at(-1) },
    { inMemory: true },
  );
  fs.symlinkSync('0', box.path('link'));
  fs.symlinkSync('big', box.path('to-big'));
  box.write(
    '../list',
    [
      ...files.map(([name]) => name),
      'link',
      'to-big',
      'gone',
      ...files.map(([name]) => `./${name}`),
    ].join('\n'),
  );
  return box;
}

const CALLS = [
  'replall -S * / old / new',
  'replall -Sv --follow --binary * / old / new',
  'replall -Sn * / old / old',
  'replall -SE --json * / o(l)d$ / $1',
  'replall -Sl --encoding latin1 * / old / new',
  `mulch -v --files-from ../list -C/é/e/ -C/old@l/x/`,
  'mulch --files-from ../list --rename old new',
  'replall -SE * / ^start / x',
  'replall -SE * / d\\r / x',
  'replall -SU * / (?<![^])plain / x',
  'replall -S * / absent / x',
];
for (const [seed, line] of CALLS.entries()) {
  t.test(line, { skip: WITHOUT_RAW_NAMES }, async (t) => {
    const outcome = async (scans) => {
      const box = project(seed);
      // Only the scan reads a file without asking for its size.
      let [reads, previous] = [0, undefined];
      const intercept = ({ name, args, proceed }) => {
        reads += name === 'read' && previous === 'open' && args[3] === 262_144 && args[4] === 0;
        previous = name;
        return proceed();
      };
      const result = {
        ...(await call(box, line, { scans, intercept })),
        files: box.files(),
      };
      t.equal(reads > 0, scans, 'the fast path is taken only when it should be');
      box.remove();
      // The exact bytes of a path hold the sandbox's own name.
      return { ...result, out: result.out.replace(/Base64":"[^"]*/g, '') };
    };
    t.strictSame(await outcome(true), await outcome(false));
  });
}

t.test('CompactSet agrees with Set', async (t) => {
  const [compact, plain, random] = [new CompactSet(), new Set(), seeded(1)];
  const texts = Array.from(
    { length: 60_000 },
    () => `${random(30_000).toString(36)}${'\xe9'.repeat(random(2) * 300)}`,
  );
  t.same(
    texts.filter(
      (text) =>
        compact.has(text) !== plain.has(text) ||
        compact.add(text) !== plain.size < plain.add(text).size,
    ),
    [],
  );
});

const MANY = Object.fromEntries(
  Array.from({ length: 6000 }, (_, index) => [
    `${index % 10}/${index}`,
    index % 500 === 0 ? 'old old' : 'x',
  ]),
);
cases(
  t,
  {
    'with workers, output keeps its order': {
      script: `filetree -SF0 | mulch -0 -c old | tr '\\0' '\\n' > ../got; filetree -SFO | xargs sh -c 'grep -Hc old "$@" || test $? = 1' - | sed -E 's/(.*):(.)/\\2\\t\\1/; s/^1/2/' | cmp - ../got
        replall -S '*' / old / new; ulimit -n 40; filetree -S | mulch new newer`,
      err: /^replall: 24 replacements, 12 files changed, 5988 unchanged; undo.*\nmulch: 24 replacements, 12 files changed, 5988 unchanged, 12 skipped/,
    },
  },
  { files: MANY, inMemory: true },
);

const numbered = (prefix, length, content) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`${prefix}${index}`, content]));

cases(
  t,
  {
    'a file that is only a BOM hides no match in the files after it': {
      files: { ...numbered('a', 16, 'none\n'), b: '\xff\xfe', ...numbered('c', 300, 'foo\n') },
      script: 'mulch -ri foo bar; filetree -S | mulch bar baz',
      err: /^(mulch: 300 replacements, 300 files changed, 17 unchanged.*\n){2}$/,
    },
    'case styles find a name that only the rules themselves match': {
      files: { ...numbered('a', 16, 'none\n'), b: 'userIds\n' },
      script: 'mulch -riq --case-styles user_id account_id; cat b',
      out: 'accountIds\n',
    },
    'a count takes a file once, by however many paths it is reached': {
      files: { 'd/f': 'a' },
      script: 'ln -s d l; ln -s d/f m; mulch -rc a . d l m; mulch -rc --follow a',
      out: '1\t./d/f\n1\td/f\n',
    },
  },
  { inMemory: true },
);

t.test('ruling out names ahead of a rename changes no result', async (t) => {
  const names = ['userId', 'user_id', 'USER-ID', 'userid', 'user', 'id', 'com', 'acme', 'com.acme'];
  const random = seeded(11);
  const name = () => (random(3) ? `plain${random(9)}` : names[random(names.length)]);
  const paths = Array.from({ length: 400 }, (_, index) => {
    const folders = Array.from({ length: random(4) }, name);
    return [...folders, `${name()}.${index}.js`].join('/');
  });
  const box = new Sandbox(Object.fromEntries(paths.map((path) => [path, 'text\n'])), {
    inMemory: true,
  });
  t.teardown(() => box.remove());
  for (const words of [
    ['--rename', 'userId', 'accountId'],
    ['--rename', '--case-styles', 'userId', 'accountId'],
    ['--rename', '-E', '^user$|d\\.1', 'x'],
    ['--rename', '-wI', 'USER', 'member'],
    ['--move', 'com.acme', 'org.apex'],
    ['--move', 'plain1/plain2', 'member/key'],
    ['--move', '-E', '^plain1/(plain\\d)/', '$1/moved/'],
  ]) {
    const line = ['mulch', '-r', ...words];
    const found = await call(box, line);
    t.match(found.out, /^rename to /m, words.join(' '));
    t.strictSame(found, await call(box, line, { scans: false }));
  }
});
