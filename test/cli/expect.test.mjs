// --expect, --expect-each and --check.
import fs from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { chunked, chunkSizes, drive, madeOf, property, rule } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, utf8 } from '../support/sandbox.mjs';

const unmet = (script, err) => ({ script, code: 1, err, after: 'unchanged' });
const usage = (script, err) => ({ script, code: 2, err, after: 'unchanged' });

cases(
  t,
  {
    'it is met': {
      script: 'mulch -i --no-backup --expect 1 one 1 a b; cat a',
      out: '1\ntwo\ntwo\n',
    },
    'too many, with their places': unmet(
      'mulch -i --expect 1..2 two 2 a b',
      /"two" has 3 matches; expected 1..2\n {4}a:2\n {4}a:3\n {4}b:1\n/,
    ),
    'each rule counts for itself': unmet(
      'mulch -i --expect 1.. -C/one/1/ -C/six/6/ a b',
      /^mulch: "six" has 0 matches; expected 1..\n/,
    ),
    'also among single bytes': unmet(
      'mulch -i --expect 1.. -C/o/0/ -C/n/1/ -C/t/2/ -C/z/3/ a',
      /^mulch: "z" has 0/,
    ),
    'in each file': unmet(
      'mulch -ri --expect-each 1 one 1',
      /^mulch: b: "one" has 0 matches; expected 1\n/,
    ),
    'a list': unmet('filetree | mulch --expect 1 two 2', /has 3 matches/),
    replall: unmet("replall --expect 2 '*' / two / 2", /has 3 matches/),
    'no name changes either': unmet('mulch -i --rename --expect 9 a c a', /has 0 matches/),
    '-o is not written': unmet('mulch --expect 1 -o b two 2 a', /b: not written/),
    'a preview fails too': { ...unmet('mulch -n --expect 1 two 2 a', /has 2 matches/), out: '' },
    'a filter has written its output': {
      ...unmet('mulch --expect 1 two 2 < a', /stdin:2\n {4}stdin:3/),
      out: 'one\n2\n2\n',
    },
    'a count': {
      ...unmet('mulch -c --expect-each 2 two a b', /^mulch: b: "two" has 1 match;/),
      out: '2\ta\n1\tb\n',
    },
    JSON: {
      ...unmet('mulch -i --json --expect 1 two 2 a', /./),
      out: '{"unmet":{"rule":0,"search":"two","count":2,"expected":"1","places":["a:2","a:3"],"reasons":[]}}\n',
    },
    'a file that cannot be read leaves the count open': usage(
      'mulch -i --expect 1 one 1 a gone',
      /nothing was changed.*gone/,
    ),
    'an earlier run is still the one to undo': {
      script: 'mulch -i one 1 a; mulch -i --expect 1 one 1 a || test $? = 1; restbak',
      after: 'unchanged',
    },
    'a bad range': usage('mulch -i --expect 3..1 one 1 a', /ends before it starts/),
    'more in each than in all': usage(
      'mulch -i --expect 1 --expect-each 2 one 1 a',
      /more matches in one file/,
    ),
    'names have no expectations': usage('mulch -i --rename-only --expect 1 a c a', /contents/),

    '--check lists the places': {
      ...unmet('mulch --check -C/two/2/ -C/one/1/ a b', /would change/),
      out: 'a:1: one -> 1\na:2: two -> 2\na:3: two -> 2\nb:1: two -> 2\n',
    },
    '--check counts the lines of the file as it is': {
      ...unmet('mulch -q --check -C/one/1@l@l/ -C/two// a', ''),
      out: 'a:1: one -> "1\\n\\n"\na:2: two -> ""\na:3: two -> ""\n',
    },
    '--check counts them also after lines were joined': {
      ...unmet('mulch -q --check -C/one/11111/ -C/@l/_/ -C/1/22/ -C/two/2/ a | grep two', ''),
      out: 'a:2: two -> 2\na:3: two -> 2\n',
    },
    '--check of mere names': {
      script: 'ls | mulch --check one 1',
      code: 2,
      err: /taken as text.*--files/,
    },
    '--check passes': { script: 'mulch -r --check six 6', out: '' },
    '--check passes over a match that changes nothing': {
      script: "mulch -r --check -E 't(.)o' 't$1o'; mulch --check two two < a",
      out: '',
    },
    '--check with -n': { ...unmet('mulch -r --check -n one 1', /./), out: /^--- a\/a\n/ },
    '--check on stdin': { ...unmet('mulch --check one 1 < a', ''), out: 'stdin:1: one -> 1\n' },
    '--check in JSON': {
      ...unmet('replall -q --check --json b / two / 2', ''),
      out: /"count":1,"places":\[{"line":1,"text":"two","replacement":"2"}\]/,
    },
    '--check of names': { ...unmet('mulch -rq --check --rename b c', ''), out: 'b -> c\n' },
    '--check with -i': usage('mulch -i --check one 1 a', /--check only lists/),
  },
  { files: { a: 'one\ntwo\ntwo\n', b: 'two\n' } },
);

const because = (args, reason) =>
  unmet(`mulch -ri --expect 1 ${args}`, new RegExp(`\n {4}${reason}`));

cases(
  t,
  {
    'white space': because("'port = 80' x", 'f:2 has it with different white space\n'),
    'white space in a pattern': because(
      String.raw`-E 'port = \d+' x`,
      'f:2 has it with different white space\n',
    ),
    'line ends': because('-C /80@lHost/x/', 'f:2 has it with different line ends'),
    'letter case': because('host x', 'f:3 has it in a different letter case'),
    'Unicode form': because('--encoding utf-8 café x', 'f:4 has it in a different Unicode form'),
    'other lines': because('--lines 1 Host x', 'f:3 has it outside the chosen lines'),
    'other lines, and letter case': because(
      '--lines 1 host x',
      'f:3 has it in a different letter case, and outside',
    ),
    'records that are not chosen': because('-z --lines 2 Host x', 'f:3 has it outside the chosen'),
    'another rule': because('-s -C/Host/x/ -C/Ho/y/', 'f:3 has it where another rule takes'),
    'a missing -U': because(String.raw`-E '80\s+Host' x`, 'f:2 has it across lines; add -U'),
    'indentation before an anchor': unmet(
      "echo '  k=1' | mulch -E --expect 1 '^k=1' x",
      /with different white space/,
    ),
    'a pipe as an operand': unmet(
      'mulch --expect 1 foo x <(echo FOO)',
      /:1 has it in a different letter case/,
    ),
    'a warning that names the cause': {
      ...because('café x', 'l: a rule holds non-ASCII text, but this input is not UTF-8'),
      files: { l: 'caf\xe9 \xc3\xbc\n' },
    },
    'NEW inside a match of OLD is no sign': unmet(
      'mulch -i --expect 2 port por f',
      /expected 2\nmulch: nothing/,
    ),
    'no file at all': unmet("mulch -ri -g '*.zz' --expect-each 1 v2 v3", /no file is selected/),
    'done already': because('v1 v2', 'its replacement is there already, at f:1'),
    'a replacement that any file may hold is no sign': unmet(
      'mulch -i --expect 1.. __API__ o f',
      /expected 1\.\.\nmulch: nothing/,
    ),
    'nor is one that is there more often than expected': unmet(
      'echo true true | mulch --expect 1 false true',
      /expected 1\n$/,
    ),
    'a pattern without -E': because("'port=[0-9]+' x", 'f:2 has it if the search is read as a reg'),
    'a true match is no near one': unmet(
      'mulch -i --expect 2 v2 zz f',
      /expected 2\nmulch: nothing/,
    ),
    '--require-match': unmet(
      'mulch -ri --require-match host x',
      /"host" has no match: f:3 has it in a different letter case/,
    ),
    '--require-match in a filter': unmet(
      'mulch --require-match host x < f',
      /stdin:3 has it in a different letter case/,
    ),
  },
  { files: { a: 'nothing', f: utf8('v2\r\nport=80\r\nHost\r\ncafe\u0301\r\n') } },
);

t.test('a file that changes after the check is not edited on the old count', async (t) => {
  for (const [written, wanted, code] of [
    ['old old', 'old old', 2],
    ['old!', 'new!', 0],
  ]) {
    const box = new Sandbox({ a: 'old', b: 'old' }, { inMemory: true });
    let hasWritten = false;
    const intercept = (step) => {
      if (!hasWritten && step.name === 'open' && String(step.args[0]).endsWith('.tmp')) {
        hasWritten = true;
        fs.writeFileSync(box.path('b'), written);
      }
      return step.proceed();
    };
    const result = await call(box, 'mulch -i --no-backup --expect 2 old new a b', { intercept });
    t.strictSame([result.code, box.files()], [code, { a: 'new', b: wanted }]);
  }
});

property(
  t,
  'the count of each rule is that of the rule alone',
  {
    input: madeOf(['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', '\n'], 0, 40),
    searches: fc.subarray([...'abcdefghi'], { minLength: 1 }),
    simultaneous: fc.boolean(),
    regex: fc.boolean(),
    countOnly: fc.boolean(),
    sizes: chunkSizes,
  },
  ({ input, searches, sizes, ...options }) => {
    const engine = new Engine(
      searches.map((search) => rule(search, '_')),
      { ...options, expect: 1 },
    );
    drive(engine, chunked(input, sizes));
    const wanted = searches.map((search) => input.toString().split(search).length - 1);
    return wanted.every((count, index) => count === (engine.countsByRule.get(index) ?? 0));
  },
);
