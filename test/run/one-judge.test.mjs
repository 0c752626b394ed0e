// Every job takes the same files, and reads them in the same way.
import t from 'tap';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, until, without } from '../support/sandbox.mjs';

const PNG = '\x89PNG\r\n\x1a\n\0\0';
const numbered = (length, content) =>
  Object.fromEntries(Array.from({ length }, (_, index) => [`d${index % 9}/${index}`, content]));

cases(
  t,
  {
    'a count takes the files that the edit takes': {
      script: 'mulch -rc --total old; mulch -rc --expect 1 old; mulch -rc --eol lf; lines -r',
      out: /^1\n1\ta\n(?!.*(png|bak|\tb))/s,
    },
    'NODE_DEBUG tells why a file is skipped, and which searcher runs': {
      script: 'NODE_DEBUG=mulch mulch -rqE "ol+d" new',
      err: /the searcher for ol\+d is [^]*\bb is skipped: binary/,
    },
  },
  { files: { a: 'old\n', 'a.bak': 'old\n', b: 'old\0', 'c.png': PNG }, after: 'unchanged' },
);

for (const [name, files, line] of [
  [
    '.gitattributes',
    { '.git/HEAD': '', '.gitattributes': '* eol=crlf\n.gitattributes eol=lf\n' },
    '--eol auto --pair eol=crlf eol=lf',
  ],
  [
    '.editorconfig',
    { '.editorconfig': 'root = true\n[d*/*]\nend_of_line = crlf\n' },
    '--eol auto --pair crlf lf',
  ],
  ['.mulchignore', { '.mulchignore': 'a/\n' }, '--pair a d8'],
])
  t.test(`a run goes by its ${name} as that was at the start`, async (t) => {
    const results = [];
    for (const scans of [true, false]) {
      const box = new Sandbox({ ...files, ...numbered(700, 'a\n') }, { inMemory: true });
      const listed = await call(box, `mulch -rnl ${line}`, { scans });
      t.equal((await call(box, `mulch -ril --no-backup ${line}`, { scans })).out, listed.out);
      t.not(box.read(name), files[name]);
      results.push(new Set(Object.keys(numbered(700)).map((path) => box.read(path))));
      box.remove();
    }
    t.same(results, Array(2).fill(new Set([line.includes('eol') ? 'a\r\n' : 'd8\n'])));
  });

t.test('a signal ends a run whose pattern backtracks in every file', async (t) => {
  const files = numbered(600, `${'a'.repeat(23)}cb\n`);
  const box = new Sandbox({ 0: 'aab\n', ...files }, { inMemory: true });
  const child = box.start(['mulch', '-riE', '(a+)+\\1b', 'x']);
  await until(() => box.journals().length > 0);
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.kill('SIGTERM');
  t.has(await child.done, { code: 'SIGTERM' });
  t.has(box.files(), files);
  box.remove();
});

cases(t, {
  '--check --json gives every place of a large file': {
    script: `yes a | head -300000 > f || true
      mulch --check --json a x f > ../json || true
      node -p 'const { count, places } = JSON.parse(fs.readFileSync("../json")); [count, places.length, places.at(-1).line].join()'`,
    out: '300000,300000,300000\n',
  },
  'no V8 flag changes in a run that writes': {
    files: numbered(5000, 'a\n'),
    inMemory: true,
    script: `flags() { NODE_DEBUG=mulch "$@" 2>&1 > /dev/null | grep -c 'V8 flags' || true; }
      flags mulch -rc --threads 1 a; flags mulch -ri --threads 1 a b; flags restbak`,
    out: '1\n0\n0\n',
  },
  'a low limit on processes does not end the command': {
    files: { f: 'a\n' },
    unprivileged: true,
    skip: without('prlimit', 'ps'),
    script: `used=$(ps -Lu "$(id -u)" --no-headers | wc -l)
      prlimit --nproc=$((used + 9)) mulch -riq a b; cat f`,
    out: 'b\n',
  },
});
