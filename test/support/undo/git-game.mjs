// Plays one run in a repository, then some of the things that people do there, and then the undo.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { seeded } from '../drive.mjs';
import { setUp } from '../in-process.mjs';
import { predictedUndo } from './predicted-undo.mjs';
import { Sandbox } from '../sandbox.mjs';

const RULES = [
  '-C/a/b/ -C/b/a/',
  '-C/a/b/ -C/b/c/',
  '-C/l/r/ -C/r/l/',
  '-C/l/n/ -C/a/z/',
  '-C/l/r/ -C/r/n/ -C/a/b/ -C/b/a/',
];
const GIT = 'git -c user.name=a -c user.email=a@example.com --git-dir ~/git --work-tree .';
const GIT_MOVES = [
  'checkout -q .',
  'stash -q',
  'stash -qu',
  'reset -q --hard',
  'clean -qfd',
  'add -A',
];

const isOwn = (name) => /\.bak(\.\d+)?$/.test(name);
const withoutBackups = (files) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !isOwn(name)));

/** Returns the exit code of the undo. */
export async function playAmongGit(seed) {
  const random = seeded(seed);
  const pick = (items) => items[random(items.length)];
  // So few contents that files are often equal.
  const first = Object.fromEntries(
    ['a', 'b', 'l/a', 'l/f', 'r/f'].map((name) => [name, pick(['1 a', '1 a', '2', '3 b'])]),
  );
  const box = new Sandbox(first, { inMemory: true });
  const log = [];
  const sh = (script) => (log.push(script), box.setUp(script));
  sh(`${GIT} init -q; ${GIT} add -A; ${GIT} commit -qm first`);
  const edit = `mulch -isw ${pick(['--rename', '--rename-only'])} --backup ${pick(['beside', 'store'])} ${pick(RULES)} a b l l/a l/f r r/f`;
  log.push(JSON.stringify(first), edit);
  await setUp(box, edit);

  const anyFile = () => pick(Object.keys(withoutBackups(box.files())));
  const moves = [
    () => sh(`${GIT} ${pick(GIT_MOVES)}`),
    () => sh(`${GIT} ${pick(GIT_MOVES)}`),
    () => sh(`${GIT} add -A; ${GIT} stash -q; ${GIT} stash pop -q || true`),
    (file) => file && sh(`${GIT} add -A; ${GIT} mv ${file} moved${log.length}`),
    (file) => file && sh(`cp ${file} saved; mv saved ${file}`),
    (file) => file && sh(`echo mine${log.length} > saved; mv saved ${file}`),
    () => sh(`cp -a . ../copy; find . -mindepth 1 -delete; cp -a ../copy/. .; rm -r ../copy`),
    () =>
      sh(
        `f=${pick(Object.keys(first))}; mkdir -p "$(dirname $f)"; rm -f $f; echo mine${log.length} > $f`,
      ),
  ];
  for (let turns = 1 + random(3); turns > 0; turns--) pick(moves)(anyFile());

  const before = box.files();
  const { code, err } = await predictedUndo(box, 'restbak').catch((error) => {
    throw new Error([error.message, ...log].join('\n'), { cause: error });
  });
  const after = box.files();
  const story = [...log, JSON.stringify(before), err, JSON.stringify(after)].join('\n');
  const isTheirs = ([name, content]) => name.startsWith('moved') || content.startsWith('mine');
  for (const [name, content] of Object.entries(before).filter(isTheirs)) {
    // A file goes along with its directory, if that is still the one that the run renamed.
    const places = Object.keys(after).filter((other) => after[other] === content);
    assert.ok(
      places.some((other) => other.replace(/^.\//, '/') === name.replace(/^.\//, '/')),
      `${name} is moved or lost\n${story}`,
    );
  }
  assert.doesNotMatch(`${Object.keys(after)} ${err}`, /\.mulch-|internal error/, story);
  // What the user has changed or removed, and the run had left alone, is no matter for the undo.
  const wrong = Object.keys(first).filter(
    (name) => name in after && after[name] !== first[name] && !after[name].startsWith('mine'),
  );
  if (code === 0) assert.deepEqual(wrong, [], story);
  const isUntouched = !log.slice(3).some((script) => /mine|moved|clean/.test(script));
  if (code === 0 && isUntouched) assert.deepEqual(withoutBackups(after), first, story);
  await predictedUndo(box, 'restbak --clean --force');
  assert.deepEqual(box.journals(), [], `the record cannot be cleaned\n${story}`);
  fs.rmSync(box.home, { recursive: true });
  return code;
}
