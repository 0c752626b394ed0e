// Calls that may mean two things. Each is refused, and every call that the message gives is run.
import t from 'tap';
import { asRule, CommandLine, flagToken } from '../../dist/lib/cli/command-line.js';
import { AT_START, firstGuess } from '../../dist/lib/cli/guesses/table.js';
import { call, faulty } from '../support/in-process.mjs';
import { cases, Sandbox, WITHOUT_MOUNTS } from '../support/sandbox.mjs';

const files = {
  f: 'X id=12 Y\n',
  g: 'X\nX',
  ini: '[server]\nX\n[other]\nX\n',
  'a.txt': 'X',
  'b.txt': 'X',
  'src/c.txt': 'foo',
  addresses: '/a/b/\n192.168.1.10\n',
  words: 'supersecrets\n',
  digits: '10.1.1\n',
  letters: 'xfooxbarx\nAfooAbarA remark\n1a1b1\n',
  't.csv': 'new,old\nZ,X\n',
  'q.csv': '"X","Z"\n',
};
const box = () => new Sandbox(files, { inMemory: true });
const callsIn = (message) =>
  message
    .split('\n    ')
    .slice(1)
    .map((line) => line.trimEnd());

/** A call, the cause, and for each call that is given: what it prints, followed by the file to `show`. */
const UNCLEAR = [
  ["mulch -C '|X|s3@cr3t|' g", /@c between.*@x0D/, ['s3@cr3t\ns3@cr3t', 's3\rr3t\ns3\rr3t']],
  ['mulch -C /X/Y/ -C /Y/1@z2/ a.txt', /Ctrl-Z/, ['1@z2', '1\x1a2']],
  ["mulch -C '|X|@types/bun|' a.txt", /a tab/, ['@types/bun', '\types/bun']],
  ['mulch -C /X/@latest/ -C /t$/@class/ a.txt', /@l/, ['@latest', '\natest']],
  ['mulch -f t.csv a.txt', /t.csv:1: .*table/, ['Z']],
  ['mulch -f q.csv a.txt', /table/, ['Z']],
  ['mulch -f addresses f', /addresses:2: .*plain string.*--pairs/, []],
  ['mulch -f words f', /^(?!.*secret).*words:1: .*plain string/, []],
  ['mulch -f digits f', /digits:1/, []],
  ['mulch -F /X/i f', /delimiter twice/, ['0\n', '1\n']],
  ['mulch -iq X *.txt', /first of the files/, ['NEW', '', 'a.txt'], 'b.txt'],
  ['mulch -riq foo src', /a PATH/, ['NEW', '', 'src'], 'src/c.txt'],
  ['mulch -iq s/X/Z/ a.txt b.txt', /sed/, ['Z', 'X'], 'b.txt'],
  ['mulch -iq /X/@latest/ a.txt b.txt', /needs -C/, ['@latest', 'X'], 'b.txt'],
  ['mulch -i X -q a.txt b.txt', /-q is an option/, ['-q', 'a.txt'], 'b.txt'],
  ['replall a.txt / X / --quiet', /replacement is missing/, ['--quiet', ''], 'a.txt'],
  ['replall -q a.txt / X / y /', /no closing/, ['y', 'y /'], 'a.txt'],
  ['replall -q a.txt / X / y b.txt', /files must come before/, ['y', 'y b.txt'], 'a.txt'],
  ['replall -qS *.txt / foo / y', /quote it/, ['y', 'foo'], 'src/c.txt'],
  ["mulch -iq X Z '*.txt'", /does not expand/, ['Z', 'Z'], 'b.txt'],
  ["mulch -riq foo Z '*.txt'", /-g takes/, ['Z'], 'src/c.txt'],
  ['mulch -riq -g src foo Z', /a directory/, ['Z', 'foo'], 'src/c.txt'],
  ["mulch -oE '[0-9]+' x f", /--output E/, ['x\n', '']],
  ["mulch -E -o 'id=(\\d+)' '$1' f", /output file/, ['12\n', undefined]],
  ['mulch -qn X Z a.txt -o out', /-n writes nothing/, [/^Z$/, /^\+Z/m], 'out'],
  ["mulch --after '[server]' --before oth X Z ini", /a class/, [/^.*\nZ\n.*\nX/, /Z\n.*\nZ/]],
  ['mulch --only-lines 2 X Z g', /--lines/, ['X\nZ', 'X\nX']],
  ["mulch --before 'r]\\n' X Z ini", /without its line end/, [files.ini]],
  ["mulch -E 'X\\n' Z g", /without its line end/, ['ZX', 'Z\nZ']],
  ["mulch -qiE '\\<X\\>' Z f", /edges of a word/, ['Z id=12 Y\n', files.f], 'f'],
  ["mulch -E X 'C:\\temp' a.txt", /\\\\.*--verbatim/, ['C:\temp', 'C:\\temp', 'C:\\temp']],
  [
    "mulch -E X '\\textbf{\\emph{$&}}' a.txt",
    /\\\\.*--verbatim/,
    ['\textbf{\\emph{X}}', '\\textbf{\\emph{X}}', '\\textbf{\\emph{$&}}'],
  ],
  ["mulch -E '(X)' '\\1\\.c' a.txt", /escape or text/, ['X.c', '\\1\\.c', '\\1\\.c']],
  ["mulch -E '(X)' '\\g<1>' a.txt", /another tool/, ['X', '\\g<1>', '\\g<1>']],
  ["mulch -EC '/(?<n>X)/@@$n/' a.txt", /another tool/, ['@X', '@$n', '@$n']],
  ["mulch -E '(X)' '\\L$1\\E$1' a.txt", /another tool/, ['xX', '\\LX\\EX', '\\L$1\\E$1']],
  ["mulch -E '[X&]' '\\\\&' a.txt", /the match/, ['\\X', '\\\\&', '\\\\&']],
  ["replall -qE a.txt / X / '[&]'", /the match/, ['[X]', '[&]', '[&]'], 'a.txt'],
  ["filetree -S0 'a.txt' -- | mulch -q X Z", /add -0.*give -/, [/^Z$/, /a\.txt\0X$/], 'a.txt'],
  ['ls a.txt | mulch --check Y Z', /add --files/, ['', '']],
];

t.test('an unclear call is refused, and each call that is given does its part', async (t) => {
  for (const [line, cause, results, show] of UNCLEAR) {
    const refusing = box();
    const { code, out, err } = refusing.sh(line);
    t.strictSame([code, out, refusing.files()], [2, '', files], line);
    t.match(err, cause);
    t.equal(callsIn(err).length, results.length, 'a call for each meaning', { err });
    for (const [index, given] of callsIn(err).entries()) {
      const wanted = results[index];
      if (wanted === undefined) continue;
      const feeder = /^.* \| (?=mulch)/.exec(line)?.[0] ?? '';
      const result = box().sh(`${feeder}${given} && cat ${show ?? '/dev/null'}`);
      t.equal(result.code, 0, given, { stderr: result.err });
      t[wanted instanceof RegExp ? 'match' : 'equal'](result.out, wanted, given);
    }
  }
});

async function checkSilent(t, lines, sandbox = box) {
  for (const line of lines)
    t.match(await call(sandbox(), line), { code: 0, err: /^$/ }, String(line));
}

t.test('calls that only look like those', async (t) => {
  await checkSilent(t, [
    ...['/X/s3@x0Dr3t/', '/X/a@c@lb/', '/X/a@l@cb/', '/X/a@e[0m/', '/X/a@c/'].map(
      (rule) => `mulch -C ${rule} f`,
    ),
    'mulch -f letters f',
    ...['([server])', '[a-z]', '^[A-Za-z_]', '[abc]', '[aeiou]', '[Yy]', '^[#;]', '[[:alpha:]]']
      .concat('[Ee]rror', '^[^\\n]\\n?', '\\\\n|\\n|.')
      .map((pattern) => `mulch --after ${pattern} X Y ini`),
    ...['-o E', '-oout', '--output a.*', '-o [id].tsx', '-o a(1).c++'].map(
      (output) => `mulch -E ${output} X$ Y f`,
    ),
    ...['&amp;', '&&', '&', '(&$1)', '&x=1', '$HOME', 'C:\\Users', '\\u0041', '\\label{$1}'].map(
      (replacement) => `mulch -E (X) ${replacement} f`,
    ),
    'mulch -E \\<\\/ x f',
    'mulch -riq foo src .',
    'mulch -riq -C /foo/src/',
    'mulch -riq foo f',
    'mulch -rq --move old src',
  ]);
});

t.test('strings after -- and those of --pair are never questioned', async (t) => {
  for (const [old, replacement] of [
    ['X', 'a.txt'],
    ['X', 'src'],
    ['s/X/Y/', 'a.txt'],
    ['X', 's3@cr3t \\1 [&] C:\\temp'],
  ])
    await checkSilent(t, [
      ['mulch', '-iq', '--', old, replacement, 'b.txt'],
      ['mulch', '-riq', '--', old, replacement],
      ['mulch', '-iq', '--pair', old, replacement, 'b.txt'],
    ]);
  await checkSilent(t, ['replall -q -- f / X /', 'replall -q -- f / X / y a.txt']);
});

t.test('a suggestion mends every slip', async (t) => {
  const { err } = await call(box(), 'mulch -E --after [server] -C /X/@latest/ ini');
  t.equal(callsIn(err)[0], String.raw`mulch -E --after '\[server\]' -C /X/@@latest/ ini`);
  t.equal(asRule('a\rb', '\table\n'), '/a@x0Db/@x09able@l/');
});

t.test('OLD and NEW after a flag that gives the rules itself', async (t) => {
  const adviceFor = (flag, ...operands) =>
    firstGuess(AT_START, {}, new CommandLine('mulch').followedBy(flag, ...operands));
  const file = import.meta.filename;
  for (const flag of [
    flagToken('--eol', 'lf'),
    flagToken('--final-newline'),
    flagToken('--strip-bom'),
    flagToken('--env', '@*@'),
  ]) {
    t.match(
      adviceFor(flag, 'OLD', 'NEW', file),
      /every operand is a file.*\n {4}mulch --.* --pair OLD NEW \S+$/,
    );
    t.equal(adviceFor(flag, 'misspelled', file, file), undefined);
    t.equal(adviceFor(flag, file, 'misspelled'), undefined);
  }
});

t.test('Git Bash', async (t) => {
  const inGitBash = (more) => () => {
    const sandbox = box();
    Object.assign(
      sandbox.options.env,
      { MSYSTEM: 'MINGW64', EXEPATH: 'D:\\Tools\\Git\\bin' },
      more,
    );
    return sandbox;
  };
  const IMG = 'D:/Tools/Git/img';
  for (const [line, code, meant] of [
    [`mulch X ${IMG} f`, 2, 'mulch X /img f'],
    [`mulch --pair V:/x src=${IMG} f`, 0, 'mulch --pair /v/x src=/img f'],
    [`mulch -- X ${IMG} f`, 0, 'mulch -- X /img f'],
    [`replall -q f , X , ${IMG}`, 2, 'replall -q f , X , /img'],
    ['rxmulch f out D:/Tools/Git/C.a.b.', 2, 'rxmulch f out /C.a.b.'],
  ]) {
    const result = await call(inGitBash()(), line);
    t.strictSame([result.code, callsIn(result.err)[0]], [code, `MSYS_NO_PATHCONV=1 ${meant}`]);
  }
  await checkSilent(t, [`mulch X ${IMG} f`], inGitBash({ MSYS_NO_PATHCONV: '1' }));
  await checkSilent(t, [`mulch X ${IMG} f`]);
  for (const rule of ['A:/b/', 'D:/Tools/Git/foo/bar/'])
    t.match(await call(inGitBash()(), `mulch -C ${rule} f`), {
      code: 2,
      err: /MSYS_NO_PATHCONV=1/,
    });
});

t.test('the call that a refused --lines suggests does the job', async (t) => {
  for (const [line, out] of [
    ["mulch --lines '$' X Z g", 'X\nZ'],
    ['mulch --lines -1 X Z g f', 'X\nZZ id=12 Y\n'],
    ['mulch --lines -3.. X Z ini', '[server]\nZ\n[other]\nZ\n'],
    ["mulch --lines '$' X '$1'", '[server]\nX\n[other]\n$1\n'],
    ["mulch --lines '2,$' X Z g", 'X\nZ'],
  ]) {
    const sandbox = box();
    const { code, err } = await call(sandbox, line.replaceAll("'", ''));
    t.equal(code, 2);
    t.strictSame(
      sandbox.sh(`exec < ini; ${/\n {4}(.*)/.exec(err)[1]}`),
      { code: 0, out, err: '' },
      line,
    );
  }
});

t.test('-o names the way to write a file that cannot be replaced', async (t) => {
  const sandbox = box();
  const intercept = faulty({ always: { rename: 'EBUSY' } });
  t.match(await call(sandbox, 'mulch X Y f -o g', { intercept }), {
    code: 2,
    err: /bind mount.*> \S*g;.*-i --keep-inode/,
  });
  t.strictSame(sandbox.files(), files);
});

cases(t, {
  'paths that end in NUL, where the text is meant': {
    files: { a: '' },
    script: String.raw`printf 'a\0' | mulch a b -; printf 'a\0' | mulch -C /@x00/@l/; printf 'a\0b\0' | mulch a b`,
    out: 'b\0a\nb\0b\0',
    err: '',
  },
  '-o on a bind mount': {
    skip: WITHOUT_MOUNTS,
    files: { in: 'a', out: '', real: 'old' },
    script: `unshare -m bash -c 'mount --bind real out; mulch a b in -o out; echo $?; mulch a b in > out'; cat real`,
    out: '2\nb',
    err: /end the call with > \S*out;/,
  },
});
