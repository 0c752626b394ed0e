// The work of a rename and of its undo grows no faster than the number of entries. It is counted in calls
// to the file system, and in the names that they list.
import t from 'tap';
import { setUp } from '../../support/in-process.mjs';
import { Sandbox } from '../../support/sandbox.mjs';

const numbered = (count, name) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [name(index), 'old']));
const nested = (depth) => ({ [`${'old/'.repeat(depth)}f`]: 'old' });
const COPY_ANEW = 'cp -a new copy; rm -r new; mv copy new';

const SHAPES = {
  'nested folders': { files: nested },
  'nested folders that have been made anew': { files: nested, between: COPY_ANEW },
  'nested folders in one that the user has moved': {
    files: (depth) => ({ [`src/${'old/'.repeat(depth)}f`]: 'old' }),
    between: 'mv src lib',
  },
  'nested folders that move': {
    files: (depth) => ({ [`old/${'d/'.repeat(depth)}f`]: 'old' }),
    run: '--move old new',
  },
  'folders side by side': { files: (count) => numbered(count, (index) => `old${index}/old`) },
  'changes of letter case': {
    files: (count) => numbered(count, (index) => `old${index}`),
    run: '--rename old OLD',
  },
};

async function workFor({ files, run = '--rename old new', between }, size) {
  const box = new Sandbox(files(size), { inMemory: true });
  const work = [];
  for (const line of [`mulch -ri ${run}`, 'restbak -n', 'restbak']) {
    if (between && line === 'restbak -n') box.setUp(between);
    let count = 0;
    const intercept = ({ name, proceed }) => {
      const result = proceed();
      count += name === 'readdir' ? 1 + result.length : 1;
      return result;
    };
    await setUp(box, line, { intercept });
    work.push([line, count]);
  }
  box.remove();
  return work;
}

for (const [name, shape] of Object.entries(SHAPES))
  t.test(name, async (t) => {
    const [small, large] = [await workFor(shape, 10), await workFor(shape, 100)];
    large.forEach(([line, count], index) =>
      t.ok(count < 12 * small[index][1], `${line}: from ${small[index][1]} to ${count}`),
    );
  });
