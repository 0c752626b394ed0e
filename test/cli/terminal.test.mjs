// On a real pseudo-terminal, from util-linux's `script`.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { Sandbox, until } from '../support/sandbox.mjs';

const skip =
  !/util-linux/.test(spawnSync('script', ['--version']).stdout ?? '') &&
  'needs script from util-linux';

/** Gives one answer to each question as it comes. */
async function onTerminal(files, script, answers = []) {
  const box = new Sandbox(files);
  const child = box.start(['script', '-qec', script, '/dev/null'], { SHELL: '/bin/sh' });
  for (const [index, answer] of answers.entries()) {
    await until(() => child.out().split('? [y]es').length > index + 1);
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
  t.equal(await outcome(['y\n', '\x03']), 'baaaa', 'Ctrl-C keeps what was agreed');
  t.equal(await outcome(['\x04']), 'aaaaa', 'Ctrl-D');

  const odd = { 'e\x1b[2J\n': 'a\x1b\r\n' };
  const coloured = await onTerminal(odd, 'mulch -n a b *');
  t.match(coloured.screen, '\x1b[31m-a\\x1B\\r\x1b[0m\n\x1b[32m+b');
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
