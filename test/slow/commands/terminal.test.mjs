// On a real pseudo-terminal, from util-linux's `script`.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { Sandbox, until } from '../../support/sandbox.mjs';

const skip =
  !/util-linux/.test(spawnSync('script', ['--version']).stdout ?? '') &&
  'needs script from util-linux';

const QUESTION = /\? \[y[\],]|Replace with: /;

/** Gives one answer to each question as it comes. No pager runs unless the script names one. */
async function onTerminal(files, script, answers = []) {
  const box = new Sandbox(files);
  const child = box.start(['script', '-qec', script, '/dev/null'], { SHELL: '/bin/sh', PAGER: '' });
  for (const [index, answer] of answers.entries()) {
    await until(() => child.out().split(QUESTION).length > index + 1);
    child.stdin.write(answer);
  }
  const { code, out } = await child.done;
  return { code, screen: out.replaceAll('\r\n', '\n'), files: box.files() };
}

t.test('on a terminal', { skip }, async (t) => {
  const five = { 1: 'a\n', 2: 'a\n', 3: 'a\n', 4: 'a\n', 5: 'a\n' };
  const CONFIRM = 'filetree | mulch --confirm --no-backup a b';
  const outcome = async (answers) =>
    Object.values((await onTerminal(five, CONFIRM, answers)).files)
      .join('')
      .replaceAll('\n', '');
  t.equal(
    await outcome(['y\n', 'what\n', 'n\n', 'a\n']),
    'babbb',
    'yes, no and all, while the list is on stdin',
  );
  t.equal(await outcome(['yes\n', 'q\n']), 'baaaa', 'quit');
  const stopped = await onTerminal(five, 'mulch -rw --rename --confirm-each a b', ['q']);
  t.match(stopped.screen, /mulch: stopped; nothing was changed\n$/, 'quit at the first question');
  t.equal(await outcome(['y\n', '\x03']), 'baaaa', 'Ctrl-C keeps what was agreed');
  t.equal(await outcome(['\x04']), 'aaaaa', 'Ctrl-D');
  t.equal(await outcome(['y', '\nn', 'xY', 'q']), 'babaa', 'one key, and a late Enter');

  const odd = { 'e\x1b[2J\n': 'a\x1b\r\n' };
  const coloured = await onTerminal(odd, 'mulch -n a b *');
  t.match(coloured.screen, '\x1b[31m-\x1b[0m\x1b[7;31ma\x1b[0m\x1b[31m\\x1B\\r\x1b[0m\n\x1b[32m+');
  for (const script of ['NO_COLOR=1 mulch -n a b *', 'filetree', 'mulch -ivl a b *', 'lines * *']) {
    const { code, screen } = await onTerminal(odd, script);
    t.equal(code, 0);
    t.match(screen, /e\\(x1B|033)\[2J/);
    t.notMatch(screen, '\x1b', script);
  }

  for (const script of ['mulch a b', 'lines', 'rxmulch /c.a.b.', 'mulch -0 a b', 'charout new']) {
    t.match(
      await onTerminal({}, script),
      { code: 2, screen: /pipe (something|one) in/ },
      `${script} does not wait`,
    );
  }
  t.match((await onTerminal(five, 'ls | mulch a b')).screen, /hint: .*--files/);
  t.match((await onTerminal(five, 'find . | mulch a b')).screen, /hint: .*--files/);
  t.match(
    (await onTerminal(five, "filetree '*.x' | mulch a b")).screen,
    /hint: the input is empty/,
  );
  t.match((await onTerminal(five, 'mulch s/a/b/g 1')).screen, /were taken as OLD and NEW/);
  t.notMatch((await onTerminal(five, 'echo other | mulch a b')).screen, /hint/);

  const slow = '(echo a; sleep 1.5; echo a) | mulch a b';
  const { screen } = await onTerminal({}, `${slow} > /dev/null`);
  t.match(screen, /mulch: 4 B, \d+ B\/s/, 'progress');
  t.ok(screen.endsWith('\r\x1b[K'), 'is erased at the end');
  t.equal((await onTerminal({}, slow)).screen, 'b\nb\n', 'and keeps out of the data');

  const two = { in: 'a', out: 'old' };
  t.match(await onTerminal(two, 'rxmulch in out /c.a.b.', ['y\n']), {
    code: 0,
    files: { out: 'b' },
  });
  t.match(await onTerminal(two, 'rxmulch in out /c.a.b.', ['n\n']), {
    code: 2,
    files: { out: 'old' },
  });
});

t.test('--confirm without a terminal', { skip }, async (t) => {
  t.match(new Sandbox({ f: 'a' }).sh('setsid -w mulch -i --confirm a b f'), {
    code: 2,
    err: /needs a terminal/,
  });
});

t.test('--confirm-each', { skip }, async (t) => {
  const files = { 1: 'top\na a\nend\n', 2: 'a a\n', 3: 'a\n' };
  // The settings of the terminal are printed before and after, whatever ends the command.
  const script = (more = '') =>
    `trap : INT; stty -g; ${more} filetree | mulch --confirm-each --backup store a b; stty -g; restbak --list`;
  const play = async (keys, more) => {
    const { screen, files: after } = await onTerminal(files, script(more), keys);
    const [before, ...later] = screen.match(/[\da-f]+(:[\da-f]+){10,}/g);
    t.same(later, [before], 'the terminal is as it was');
    return { screen, texts: Object.values(after).join('').replace(/[^ab]/g, '') };
  };
  const first = await play(['n', '?', '\x1b[Ay', 'a', 'q']);
  t.equal(first.texts, 'abbba', 'an arrow key is no answer');
  t.match(first.screen, 'top\n\x1b[2m 2\x1b[0m \x1b[31m-\x1b[0m a \x1b[7;31ma\x1b[0m\n');
  t.match(
    first.screen,
    /q {2}keep what was accepted.*\n1\t[^\t]*\t2 files\t[^\n]*\n$/s,
    'help, and one run',
  );
  t.equal((await play(['n', 'A'])).texts, 'abbbb');
  t.equal((await play(['a', 'y', '\x03'])).texts, 'bbaaa', 'Ctrl-C');
  t.match(
    (await play(['\x04'], 'export NO_COLOR=1;')).screen,
    ' 2 - [a] a\n   + [b] a\n 3   end\n',
  );
});

t.test('when nothing matched, a terminal is told why', { skip }, async (t) => {
  const hint = async (script) =>
    (await onTerminal({ f: 'Foo 12' }, script)).screen.match(/hint: .*; (.*)/)?.[1];
  t.same(
    [
      await hint('mulch -i foo x f'),
      await hint("cat f | mulch '[0-9]+' x"),
      await hint("mulch -cE 'Foo\\|bar' f"),
      await hint("mulch -cE 'baz\\|bar' f"),
      await hint('mulch -c bar f'),
    ],
    ['add -I', 'add -E', 'use -E, and no backslash before ( ) { } + ? |', undefined, undefined],
  );
  t.match(await hint('mulch -i --only-lines /Foo/ 12 x f'), /with no slashes or line numbers/);
});

t.test('--confirm asks for each rename', { skip }, async (t) => {
  const files = { a1: '1', a2: '2', a3: '3', a4: '4' };
  const script = 'mulch -i --confirm --rename-only a b *';
  const { screen, files: after } = await onTerminal(files, script, ['y\n', 'n\n', 'a\n']);
  t.match(screen, 'Rename a1 to b1?');
  t.strictSame(after, { a2: '2', b1: '1', b3: '3', b4: '4' });
});

t.test('the hint for backslashes gives a call that does the job', { skip }, async (t) => {
  const files = { f: 'a\r\nb\r\n' };
  for (const [script, after] of [
    [String.raw`mulch -i '\r\n' '\n' f`, 'a\nb\n'],
    [String.raw`mulch -i '\n' ' ' f`, 'a\r b\r '],
    [String.raw`mulch -i -C '/\r\n/\t/' f`, 'a\tb\t'],
    [String.raw`replall f / '\r\n' / '\n'`, 'a\nb\n'],
  ]) {
    const suggested = /hint: .*\r?\n {4}(.*)/.exec((await onTerminal(files, script)).screen)?.[1];
    t.equal(new Sandbox(files).setUp(`${suggested}; cat f`), after, suggested);
  }
});

t.test('--confirm-each counts, goes back, and takes another replacement', { skip }, async (t) => {
  const { screen, files } = await onTerminal(
    { f: 'a a a\n' },
    'NO_COLOR=1 mulch -i --no-backup --confirm-each a bb f',
    ['bn', 'b', 'y', 'e', 'cx\x7fd\n', 'y', 'n'],
  );
  t.strictSame(files, { f: 'bb cd a\n' });
  t.same(
    screen.match(/\d of \d/g).map((place) => place.replace(' of 3', '')),
    ['1', '2', '1', '2', '2', '3'],
  );
  t.match(screen, ' 1 - bb cd [a]\n   + bb cd [bb]\n', 'the line is shown as it will be');
});

t.test('--confirm cuts a minified line around its changes', { skip }, async (t) => {
  const filler = 'x=1;'.repeat(5000);
  const { screen } = await onTerminal(
    { f: `${filler}cat(1);${filler}${'cat;'.repeat(6)}` },
    'NO_COLOR=1 mulch -i --confirm cat dog f',
    ['n'],
  );
  t.match(screen, /\+ \.{3}[x=1;]{100}\[dog\]\(1\);[x=1;]+\.{3}\n/);
  t.match(screen, /dog;\[dog\];cat;cat;\nand 2 more changes/);
  t.ok(screen.length < 3000);
});

t.test('a diff shows line ends and a BOM on a terminal', { skip }, async (t) => {
  const { screen } = await onTerminal(
    { f: '\xef\xbb\xbfa\r\nb\rc' },
    'mulch -n --color never -C /@c@l/@l/ -C /@xEF@xBB@xBF// f',
  );
  t.match(screen, '-<BOM>a\\r\n+a\n b\\rc\n\\ No newline at end of file\n');
});

t.test('colour in a pipe', async (t) => {
  const box = new Sandbox({ f: '\xef\xbb\xbfa \xff\x07\r\n' });
  const diff = (variables, flag = '') => box.sh(`${variables} mulch -n ${flag} a b f`).out;
  const [plain, coloured] = [diff(''), diff('NO_COLOR=1', '--color always')];
  t.match(coloured, '\x1b[7;32mb\x1b[0m');
  t.equal(
    coloured
      .split('\x1b')
      .join('ESC')
      .replace(/ESC\[[\d;]+m/g, ''),
    plain,
    'adds no more',
  );
  t.equal(diff('FORCE_COLOR=1'), coloured);
  t.equal(diff('FORCE_COLOR=0'), plain);
  t.equal(diff('FORCE_COLOR=1 NO_COLOR=1'), plain);
  t.equal(diff('FORCE_COLOR=1', '--color never'), plain);
  t.match(box.sh('mulch -n --color red a b f'), { code: 2, err: /always, never or auto/ });
});

t.test('the pager', { skip }, async (t) => {
  const files = { f: 'a\n', g: 'a\0', long: 'a\n'.repeat(200_000) };
  const MARKING = `PAGER='sed s/^/paged:/'`;
  const screenOf = async (script) =>
    (await onTerminal(files, `export NO_COLOR=1; ${script}; echo code $?`)).screen;
  const unpaged = /^--- a\/f\n[^]*\n\+b\nmulch: 1 replacement.*\ncode 0\n$/;
  const expected = {
    [`${MARKING} mulch -n --binary a b f g`]:
      /^paged:---[^]*paged:\+b\nmulch: g: [^]*written\ncode 2\n$/,
    [`${MARKING} replall -n f / a / b`]: /^paged:---/,
    [`CI=1 ${MARKING} mulch -n a b f`]: unpaged,
    [`${MARKING} mulch -n a b f < /dev/null`]: unpaged,
    [`${MARKING} mulch -n a b f 2>&1 | cat`]: unpaged,
    [`TERM=dumb ${MARKING} mulch -n a b f`]: unpaged,
    'PAGER=false mulch -n a b f': unpaged,
    "PAGER='no-such-pager -x' mulch -n a b f": unpaged,
    "PAGER='head -1' mulch -n a b long f": /^--- a\/long\n[^\n]*mulch: 200001 repl.*\ncode 0\n$/,
    // This pager sends what Ctrl-C would, and outlives it as less does.
    [`trap : INT; PAGER='trap "" INT; read x; kill -INT 0; cat > /dev/null; sleep 0.2; echo left' mulch -n a b f`]:
      /^left\n[^]*code 130\n$/,
  };
  for (const [script, screen] of Object.entries(expected))
    t.match(await screenOf(script), screen, script);
});
