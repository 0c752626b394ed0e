// The installed package on Windows. scripts/test-windows.mjs puts this file beside an installation.
import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import koffi from 'koffi';
import { editInPlace, filetree, undo } from 'mulch-tools';
import { sysFileTree } from 'mulch-tools/rexx';

const BIN = path.join(import.meta.dirname, 'node_modules/.bin');
const IS_WINE = Boolean(process.env.WINECONFIGDIR);
const scriptOf = (name) =>
  path.join(import.meta.dirname, `node_modules/mulch-tools/dist/bin/${name}.js`);

function enter(files) {
  const home = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'mulch-')));
  process.env.LOCALAPPDATA = path.join(home, 'local');
  delete process.env.XDG_STATE_HOME;
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(`${home}/site é/${name}`), { recursive: true });
    fs.writeFileSync(`${home}/site é/${name}`, content);
  }
  process.chdir(`${home}/site é`);
  return process.cwd();
}

function files() {
  const names = fs
    .readdirSync('.', { recursive: true })
    .filter((name) => fs.lstatSync(name).isFile());
  return Object.fromEntries(
    names.map((name) => [name.replaceAll('\\', '/'), fs.readFileSync(name, 'utf8')]),
  );
}

/** The words of `line` go to the command as they are, as cmd would pass them. */
function run(line, { input = '', code = 0 } = {}) {
  const [name, ...args] = Array.isArray(line) ? line : line.split(' ');
  const { status, stdout, stderr } = spawnSync(process.execPath, [scriptOf(name), ...args], {
    input,
    encoding: 'utf8',
  });
  assert.equal(status, code, `${line}: ${stderr}`);
  return code === 0 ? stdout : stderr;
}

const SITE = { 'x.html': 'a\r\n', 'sub/Y.HTML': 'aa', 'sub/ü.txt': 'a' };

test('each .cmd file starts node with the script, and nothing of Unix', () => {
  for (const name of ['charout', 'filetree', 'lines', 'mulch', 'replall', 'restbak', 'rxmulch']) {
    const shim = fs.readFileSync(`${BIN}/${name}.cmd`, 'utf8');
    assert.match(shim, /SET "_prog=node"/);
    assert.match(shim, new RegExp(`"%_prog%" +"%dp0%[^"]*${name}\\.js" %\\*`));
    assert.match(run(`${name} --version`), new RegExp(`^${name} `));
  }
});

test(
  'the main job, typed in cmd',
  { skip: IS_WINE && 'Wine cannot run the .cmd files of npm' },
  () => {
    enter(SITE);
    const { status } = spawnSync(`"${BIN}\\filetree" -S *.html | "${BIN}\\mulch" -C $a$b$`, {
      shell: true,
    });
    assert.deepEqual([status, files()['sub/Y.HTML']], [0, 'bb']);
  },
);

test('the main job, and its undo', () => {
  const here = enter(SITE);
  assert.equal(run('filetree -SO *.html'), `${here}\\sub\\Y.HTML\n${here}\\x.html\n`);
  run('mulch -C $a$b$', { input: run('filetree -S *.html') });
  assert.deepEqual(files(), {
    ...SITE,
    'x.html': 'b\r\n',
    'sub/Y.HTML': 'bb',
  });
  assert.ok(fs.existsSync(`${process.env.LOCALAPPDATA}/mulch/runs`));
  run('restbak');
  assert.deepEqual(files(), SITE);
});

test('paths come in with either separator, and go out with the native one', () => {
  const here = enter(SITE);
  for (const operand of ['sub\\ü.txt', 'sub/ü.txt', 'SUB\\*.txt'])
    assert.match(run(`mulch -lc a ${operand}`), /^sub\\ü.txt\n$/i);
  for (const operand of [here.replaceAll('\\', '/'), `\\\\?\\${here}`, here.slice(2)])
    assert.equal(run(['filetree', '-O', `${operand}\\sub\\*.txt`]), `${here}\\sub\\ü.txt\n`);
  assert.equal(run('filetree -SO --relative *.txt'), '.\\sub\\ü.txt\n');
  assert.equal(run('mulch --files -c a', { input: 'sub\\Y.HTML\r\n' }), '2\tsub\\Y.HTML\n');
  assert.match(run('mulch -r a b -X sub\\*.txt -X x.*'), /^--- a\/sub\/Y.HTML\n[^]*\+bb\n.*\n$/);
  assert.equal(JSON.parse(run('mulch --json -c a sub/Y.HTML')).path, 'sub\\Y.HTML');
});

test('filters, lines and charout keep each byte', () => {
  enter(SITE);
  assert.equal(
    run('mulch -- --env-file=x \\n', { input: '--env-file=x\r\n\x1a\n' }),
    '\\n\r\n\x1a\n',
  );
  assert.equal(run('lines --crlf *.html'), '1\n');
  run('charout x.html Z 1');
  run('mulch Z z x.html -o x.html');
  assert.equal(files()['x.html'], 'z\r\n');
});

test('renames and moves, and the names that Windows forbids', () => {
  const before = {
    'com/acme/userId.js': 'com.acme userId',
    '.gitignore': '*.log',
    'a.log': 'userId',
    '.git/HEAD': '',
  };
  enter(before);
  run('mulch -ri --case-styles --rename userId accountKey');
  run('mulch -ri --move com.acme org.apex');
  run('mulch -ri --rename-only accountKey ACCOUNTKEY');
  assert.equal(files()['org/apex/ACCOUNTKEY.js'], 'org.apex accountKey');
  assert.equal(files()['a.log'], 'userId');
  for (const name of ['nul', 'a:b', 'a?'])
    assert.match(run(`mulch -ri --rename ACCOUNTKEY ${name}`, { code: 2 }), /Windows/);
  run('mulch -ri --rename apex top');
  run('restbak --all');
  assert.deepEqual(files(), before);
});

test('a file that another program holds is reported and left', () => {
  enter({ held: 'a', free: 'a' });
  const kernel = koffi.load('kernel32.dll');
  const [GENERIC_READ, SHARE_READ, OPEN_EXISTING] = [0x80000000, 1, 3];
  const handle = kernel.func(
    'void *CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)',
  )('held', GENERIC_READ, SHARE_READ, null, OPEN_EXISTING, 0, null);
  assert.match(run('mulch -i a b held free', { code: 2 }), /held: .*another program/);
  kernel.func('int CloseHandle(void *)')(handle);
  assert.deepEqual(files(), { held: 'a', free: 'b' });
  run('restbak');
  assert.deepEqual(files(), { held: 'a', free: 'a' });
});

test('wildcards pass over dot names, and NUL is no file', () => {
  const before = { '.git/HEAD': 'a', '.env': 'a', 'sub/f': 'a' };
  enter(before);
  assert.equal(run('mulch -lc a *\\* .e*'), 'sub\\f\n.env\n');
  for (const line of ['mulch a b .env -o NUL', 'charout nul x']) run(line);
  assert.equal(run('lines NUL'), '0\n');
  assert.match(run('mulch a b .env -o sub', { code: 2 }), /sub: is a directory/);
  assert.match(run("mulch -c a '*.txt'", { code: 2 }), /in cmd, write double quotes/);
  assert.deepEqual(files(), before);
});

test('a name that is typed in another letter case is the one on the disk', () => {
  const before = { 'Readme.md': 'a', 'com/acme/Foo.txt': 'a' };
  enter(before);
  run('mulch -i --backup beside a b readme.MD');
  assert.equal(files()['Readme.md.bak'], 'a');
  run('restbak README.md');
  run('mulch -i --rename-only Foo Bar com/acme/foo.txt');
  assert.equal(files()['com/acme/Bar.txt'], 'a');
  run('mulch -ri --move com\\acme org\\apex');
  assert.equal(files()['org/apex/Bar.txt'], 'a');
  assert.match(run('mulch -ri --move apex APEX', { code: 2 }), /only --rename can/);
  assert.match(run('mulch -ri --move apex .GIT', { code: 2 }), /reserved/);
  run('restbak --all');
  assert.deepEqual(files(), before);
});

test('two runs lose no edit', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `f${index}`);
  enter(Object.fromEntries(names.map((name) => [name, 'a x'])));
  const start = (...rule) =>
    promisify(execFile)(process.execPath, [scriptOf('mulch'), '-i', '--no-backup', ...rule, 'f*']);
  await Promise.all([start('a', 'b'), start('x', 'y')]);
  assert.deepEqual(files(), Object.fromEntries(names.map((name) => [name, 'b y'])));
});

test('the real attributes are read, set, and kept by an edit', () => {
  enter({ f: 'a', g: 'a' });
  run('filetree --set-attrib **+*+ f');
  run('filetree --set-attrib ***+* g');
  const having = (mask) => run(`filetree -O --relative --attrib ${mask} ?`);
  assert.deepEqual([having('**+-+'), having('**-+-')], ['.\\f\n', '.\\g\n']);
  run('mulch -i --backup store a b f g', { code: 2 });
  assert.deepEqual([files(), having('**+-+')], [{ f: 'b', g: 'a' }, '.\\f\n']);
  run('restbak');
  assert.deepEqual([files().f, having('**+-+')], ['a', '.\\f\n']);
});

test('an edit keeps the ACL', { skip: IS_WINE && 'Wine has no NTFS' }, () => {
  enter({ f: 'a' });
  const icacls = (...args) => spawnSync('icacls', ['f', ...args], { encoding: 'utf8' }).stdout;
  const inherited = icacls();
  icacls('/grant', '*S-1-5-32-546:R');
  const granted = icacls();
  run('mulch -i a b f');
  assert.deepEqual([granted === inherited, icacls()], [false, granted]);
});

test('a junction counts as a symlink', { skip: IS_WINE && 'Wine cannot make a junction' }, () => {
  const here = enter({ f: 'a', '../far/g': 'a' });
  fs.symlinkSync(`${here}\\..\\far`, 'link', 'junction');
  assert.equal(run('mulch -ril a b'), 'f\n');
});

test('a long path with letters outside ASCII', (t) => {
  const deep = `${`${'é'.repeat(60)}/`.repeat(5)}f`;
  enter({ [deep]: 'a' });
  const listed = run('mulch --files -lc a', { input: run('filetree -SFO *') });
  assert.ok(listed.endsWith(`${path.normalize(deep)}\n`));
  if (IS_WINE) return t.diagnostic('not edited, because realpath fails on a long path in Wine');
  run('mulch -ri --backup store a b');
  assert.deepEqual(files(), { [deep]: 'b' });
  run('restbak');
  assert.deepEqual(files(), { [deep]: 'a' });
});

test('sysFileTree sets attributes only on the names that a final dot selects', () => {
  const here = enter({ win: '', 'win.ini': '' });
  assert.deepEqual(sysFileTree('*.*', 'O'), [2, `${here}\\win`, `${here}\\win.ini`]);
  assert.deepEqual(sysFileTree('win*.', 'O', '', '**+'), [1, `${here}\\win`]);
  assert.deepEqual(sysFileTree('*', 'O', '**+'), [1, `${here}\\win`]);
});

test('the library', async () => {
  const here = enter(SITE);
  const results = await editInPlace(filetree('sub\\*'), { search: /a/g, replacement: 'b' });
  assert.deepEqual(
    results.map(({ path, status }) => [path, status]),
    [
      [`${here}\\sub\\Y.HTML`, 'changed'],
      [`${here}\\sub\\ü.txt`, 'changed'],
    ],
  );
  await undo();
  assert.deepEqual(files(), SITE);
});
