import t from 'tap';
import { TrackedFiles } from '../../dist/lib/tree/git/tracked-files.js';
import { seeded } from '../support/drive.mjs';
import { Sandbox, without } from '../support/sandbox.mjs';

// In the index, `a-b` and `a.c` come between `a` and what is in a directory `a`, and `a0` just after that.
const NAMES = ['a', 'a-b', 'a.c', 'a0', 'ab', 'b'];

for (const version of [2, 4])
  t.test(
    `names are found in any order, in an index of version ${version}`,
    { skip: without('git') },
    async (t) => {
      const random = seeded(version);
      const name = () => NAMES[random(NAMES.length)];
      const drawn = Array.from({ length: 60 }, () =>
        Array.from({ length: 1 + random(3) }, name).join('/'),
      );
      const paths = drawn.filter((path) => !drawn.some((other) => other.startsWith(`${path}/`)));
      const box = new Sandbox(Object.fromEntries(paths.map((path) => [path, ''])), {
        inMemory: true,
      });
      t.teardown(() => box.remove());
      box.setUp(`git init -q; git add -A; git update-index --index-version ${version}`);
      const wrong = [];
      const visit = (tracked, directory, depth) => {
        for (const each of [...NAMES, ...Array.from({ length: 6 }, name)]) {
          const path = directory + each;
          const isTracked = paths.some((other) => other === path || other.startsWith(`${path}/`));
          if (tracked.covers(each) !== isTracked) wrong.push(path);
          if (depth < 3) visit(tracked.inside(each), `${path}/`, depth + 1);
        }
      };
      visit(TrackedFiles.read({ path: `${box.dir}/.git/index`, hashBytes: 20 }, false), '', 1);
      t.same(wrong, []);
    },
  );
