// git's patterns, byte by byte, and the user's home directory as git finds it on Windows.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import { IgnoreRules } from '../../dist/lib/tree/git/ignore-rules.js';
import { property } from '../support/drive.mjs';
import { ROOT, Sandbox, without } from '../support/sandbox.mjs';

const PIECES = [
  ...'aabAB//**?[]]!^-\\ :\xe9',
  ...[
    '**',
    '**/',
    '/**',
    '[a-b]',
    '[!a]',
    '[A-a]',
    '[]-a]',
    '[[:upper:]]',
    '[[:punct:]',
    '[:x:]',
    '[/]',
  ],
];
const NAMES = [...'abAB[]-!^\\ *\xe9', 'aa', 'ab', 'Ab', 'a]', 'a ', 'a:', 'aba'];
const PATHS = [
  ...NAMES,
  ...['a', 'ab', 'B', 'a/a', 'a/b', 'b/a/b'].flatMap((folder) =>
    NAMES.map((name) => `${folder}/${name}`),
  ),
];

function isIgnored(rules, scope, path) {
  const [name, ...rest] = path.split('/');
  if (rules.excludes(scope, name, rest.length > 0)) return true;
  return rest.length > 0 && isIgnored(rules, rules.enter(scope, name), rest.join('/'));
}

t.test('against git check-ignore', { skip: without('git') }, async (t) => {
  const box = new Sandbox({}, { inMemory: true });
  box.setUp('git init -q');
  const pattern = fc
    .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 })
    .map((pieces) => pieces.join(''))
    // Versions of git disagree about two stars that follow the plain start of a pattern.
    .filter((text) => !/^[^*?[\\]*[^*?[\\/]\*\*/.test(text));
  property(
    t,
    'a pattern matches the same paths',
    { patterns: fc.array(pattern, { minLength: 20, maxLength: 20 }), ignoresCase: fc.boolean() },
    ({ patterns, ignoresCase }) => {
      patterns.forEach((text, index) => box.write(`${index}/.gitignore`, text));
      const paths = patterns.flatMap((_, index) => PATHS.map((path) => `${index}/${path}`));
      const { out } = box.sh(
        `git -c core.ignoreCase=${ignoresCase} check-ignore -z --stdin`,
        paths.join('\0'),
      );
      const wanted = new Set(out.split('\0'));
      const rules = new IgnoreRules();
      patterns.forEach((text, index) =>
        assert.deepEqual(
          [text, PATHS.filter((path) => isIgnored(rules, rules.top([text], ignoresCase), path))],
          [text, PATHS.filter((path) => wanted.has(`${index}/${path}`))],
        ),
      );
    },
    80,
  );
});

t.test('the answers stay right when there are more states than are kept', async (t) => {
  const rules = new IgnoreRules();
  const scope = rules.top([`*1${'?'.repeat(12)}`], false);
  const names = Array.from({ length: 1 << 14 }, (_, n) => n.toString(2).padStart(14, '0'));
  const wrong = names.filter((name) => rules.excludes(scope, name, false) !== (name[1] === '1'));
  t.same(wrong, []);
});

t.test('Windows without HOME', async (t) => {
  const script = String.raw`
    const fs = require('node:fs');
    Object.defineProperty(process, 'platform', { value: 'win32' });
    process.cwd = () => 'C:\\work';
    const { disk } = require('${ROOT}/dist/lib/disk/calls.js');
    disk.stat = (path) => fs.statSync(/gone/.test(path) ? '/no such folder' : '/');
    const { userGitFile } = require('${ROOT}/dist/lib/tree/git/home.js');
    const profile = { USERPROFILE: 'C:\\Users\\me' };
    for (const variables of [
      { ...profile, HOME: 'D:\\home', HOMEDRIVE: 'H:', HOMEPATH: '\\me' },
      { ...profile, HOMEDRIVE: 'H:', HOMEPATH: '\\me' },
      { ...profile, HOMEDRIVE: 'C:', HOMEPATH: '\\me' },
      { ...profile, HOMEDRIVE: 'H:', HOMEPATH: '\\gone' },
      { ...profile, HOMEDRIVE: 'C:', HOMEPATH: '\\Windows\\System32' },
      profile,
      {},
    ]) {
      process.env = variables;
      fs.writeSync(1, userGitFile('ignore') + '\n');
    }`;
  const homes = ['D:/home', 'H:/me', 'C:/me', 'C:/Users/me', 'C:/Users/me', 'C:/Users/me'];
  t.equal(
    execFileSync('env', ['-i', process.execPath, '-e', script], { encoding: 'utf8' }),
    `${homes.map((home) => `/${home}/.config/git/ignore\n`).join('')}undefined\n`,
  );
});
