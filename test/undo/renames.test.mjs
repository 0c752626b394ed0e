import fs from 'node:fs';
import t from 'tap';
import { CANNOT_FOLLOW } from '../support/file-systems.mjs';
import { RENAMES } from '../support/every-fault.mjs';
import { call, callCases, endingWith, faulty } from '../support/in-process.mjs';
import { MV_COPIES, ON_OVERLAY, cases, Sandbox, without } from '../support/sandbox.mjs';
import { returnsToStart } from '../support/undo/undo-model.mjs';

const PROJECT = {
  'dataGrid/DataGrid.ts': 'new DataGrid(data_grid)',
  'dataGrid/data-grid.png': 'dataGrid\0',
  'dataGrid/other': 'x',
  'a b.md': 'Data grid\n',
};
const RENAMED = {
  'tableView/TableView.ts': 'new TableView(table_view)',
  'tableView/table-view.png': 'dataGrid\0',
  'tableView/other': 'x',
  'a b.md': 'Table view\n',
};
const RENAME = 'replall -S --case-styles --rename * / dataGrid / tableView';
const ONLY = 'mulch -is --rename-only';
const write = (name, content) => (box) => box.write(name, content);
const ABC = { a: 'A', b: 'B', c: 'C' };

callCases(
  t,
  {
    'contents and names': {
      calls: [`${RENAME} --no-backup`],
      after: RENAMED,
      err: /3 replacements, 2 files changed, 3 renamed/,
    },
    'one restbak': {
      calls: [RENAME, 'restbak'],
      after: 'unchanged',
      err: /2 files restored, 3 renamed back/,
    },
    'a dry undo changes nothing': {
      calls: [`${RENAME} --backup store`, 'restbak -n'],
      after: RENAMED,
      err: /2 files would be restored, 3 renamed back\n/,
    },
    '--clean finds the backups in renamed directories': {
      calls: [RENAME, 'restbak --clean'],
      after: RENAMED,
    },
    'also those of an earlier run': {
      skip:
        ON_OVERLAY && 'an earlier run cannot follow a directory that was renamed entry by entry',
      calls: ['replall -S other / x / x2', 'replall -S other / x2 / x', RENAME, 'restbak --clean'],
      after: RENAMED,
    },
    'a directory that is not selected': {
      calls: [RENAME.replace('*', '*.ts')],
      err: /directory dataGrid has a matching name/,
    },
    'one object for each file': {
      calls: ['mulch -i --rename --json DataGrid T dataGrid/DataGrid.ts'],
      out: /^\{"path":"dataGrid\/DataGrid.ts","status":"changed","count":1,.*"newPath":"dataGrid\/T.ts","nameCount":1\}\n$/,
    },
    '-l gives the new paths': {
      calls: [`${ONLY} -l other new dataGrid/other`],
      out: 'dataGrid/new\n',
    },
    'a name is a match': { calls: [`${ONLY} --require-match other new dataGrid/other`] },
    'a swap': {
      files: ABC,
      calls: [`${ONLY} -C/a/b/ -C/b/a/ a b`],
      after: { a: 'B', b: 'A', c: 'C' },
    },
    'a chain': {
      files: ABC,
      calls: [`${ONLY} -C/a/b/ -C/b/c/ -C/c/d/ a b c`],
      after: { b: 'A', c: 'B', d: 'C' },
    },
    'a chain and back': {
      files: ABC,
      calls: [`${ONLY} -C/a/b/ -C/b/c/ -C/c/d/ a b c`, 'restbak'],
      after: 'unchanged',
      err: /3 renamed back/,
    },
    'a change of case': { files: { a: '' }, calls: [`${ONLY} a A a`], after: { A: '' } },
    'nothing in .git': {
      files: { '.git/a': 'a' },
      calls: ['replall -S --rename * / a / b'],
      after: 'unchanged',
    },
    'each obstacle is named, and nothing changes': {
      files: { a: 'a', b: 'a', c: 'a', d: 'a', e: 'a', f: 'a', g: 'a', taken: '' },
      calls: [
        [
          'mulch',
          '-is',
          '--rename',
          ...[
            '/a/taken/',
            '/b/same/',
            '/c/same/',
            '/d//',
            '|e|x/y|',
            `/f/${'n'.repeat(256)}/`,
            '/g/fine/',
          ].map((rule) => `-C${rule}`),
          ...'abcdefg',
        ],
      ],
      code: 2,
      err: /6 new names.*\n +a: .*taken\n +b: .*c would get.*\n +c: .*\n +d: .*empty\n +e: .*holds a \/\n +f: .*255 bytes\n$/,
      after: 'unchanged',
    },
    'a backup under the old name is not edited by the next *': {
      files: { a: 'a x' },
      calls: ['mulch -i --backup beside --rename a b a', 'mulch -i --no-backup x y a.bak b'],
      after: { b: 'b y', 'a.bak': 'a x' },
    },
    'a backup does not take a planned name': {
      files: { a: 'a' },
      calls: ['mulch -i --backup beside --rename a a.bak a'],
      after: { 'a.bak': 'a.bak', 'a.bak.1': 'a' },
    },
    'a file whose edit fails keeps its name': {
      files: { a: 'a' },
      calls: [
        (box) =>
          call(box, 'mulch -i --rename a b a', {
            intercept: faulty({ always: { fchmod: 'EIO' } }),
          }),
      ],
      code: 2,
      after: 'unchanged',
    },
    'a refused run does not hide the one before': {
      files: ABC,
      calls: ['mulch -i A Z a', endingWith(2, `${ONLY} a b a`), 'restbak'],
      after: 'unchanged',
    },
    'an old name that is taken again': {
      files: { a: 'A' },
      calls: [`${ONLY} a b a`, write('a', 'new'), 'restbak'],
      code: 2,
      after: { a: 'new', b: 'A' },
    },
    'with --force': {
      files: { a: 'A' },
      calls: [`${ONLY} a b a`, write('a', 'new'), 'restbak --force'],
      after: { a: 'A', 'a.undone': 'new' },
    },
    'an edit under a later rename': {
      files: { a: 'A' },
      calls: ['mulch -i --backup beside A Z a', `${ONLY} a b a`, 'restbak --run 1'],
      code: 2,
      err: /first undo that/,
      after: { b: 'Z', 'a.bak': 'A' },
    },
    'a rename under a later edit': {
      files: { a: 'A' },
      calls: [`${ONLY} a b a`, 'mulch -i --backup beside A Z b', 'restbak --run 1'],
      code: 2,
      after: { b: 'Z', 'b.bak': 'A' },
    },
    'a backup by name does not bring the old name back': {
      files: { a: 'a' },
      calls: ['mulch -i --backup beside --rename a b a', 'restbak a'],
      code: 2,
      after: { b: 'b', 'a.bak': 'a' },
    },
  },
  { files: PROJECT },
);

for (const [how, always] of Object.entries({
  'with renameat2': {},
  'without it': { renameNoReplace: 'ENOSYS' },
})) {
  t.test(`a name that appears meanwhile is not overwritten, ${how}`, async (t) => {
    const box = new Sandbox({ a: 'A' }, { inMemory: true });
    const intercept = (step) => {
      if (step.name === 'renameNoReplace' && !fs.existsSync(box.path('b'))) box.write('b', 'new');
      return faulty({ always })(step);
    };
    t.match(await call(box, `${ONLY} a b a`, { intercept }), {
      code: 2,
      err: /has just been taken/,
    });
    t.strictSame(box.files(), { a: 'A', b: 'new' });
  });
}

t.test(
  'after a kill at any rename, --clean loses no name and restbak brings all back',
  async (t) => {
    for (let kill = 1; kill <= 6; kill++) {
      const box = new Sandbox(RENAMES.old, { inMemory: true });
      let renames = 0;
      const intercept = (step) => {
        if (step.name === 'renameNoReplace' && ++renames === kill) step.kill();
        return step.proceed();
      };
      t.equal((await call(box, RENAMES.edit, { intercept })).code, 'SIGKILL');
      if (Object.keys(box.files()).some((name) => name.endsWith('.moved')))
        t.equal((await call(box, 'restbak --clean')).code, 2);
      await call(box, 'restbak');
      t.strictSame(box.files(), RENAMES.old);
    }
  },
);

t.test(
  'random renames, edits, moves and kills end at the first state',
  { skip: MV_COPIES },
  async (t) => {
    for (let seed = 1; seed <= 10; seed++)
      await t.resolves(returnsToStart(seed, { renames: true }));
  },
);

cases(t, {
  'a symlink is renamed, and its target is not': {
    files: { target: 't' },
    script: 'ln -s target link; mulch -iq --rename-only link moved link',
    after: { target: 't', moved: '-> target' },
  },
  'a link that is left behind': {
    files: { 'old/f': '' },
    script: "ln -s old/f out; ln -s f old/in; replall -qS --rename '*' / old / new",
    err: /^replall: warning: the target of the symlink .\/out [^\n]*\n$/,
  },
  'git applies the preview': {
    skip: without('git'),
    files: { ...PROJECT, 'dataGrid/\xe9 "q"': 'dataGrid\n', x: '1', y: '2' },
    script: `ln -s x dataGrid.lnk; printf 'dataGrid,tableView\\nx,y\\ny,x\\n' > ../p.csv; cp -a . ../q
      replall -nSw --case-styles --rename --pairs ../p.csv '*' > ../patch; (cd ../q; git apply ../patch)
      replall -Sw --case-styles --rename --no-backup --pairs ../p.csv '*'; diff -r --no-dereference . ../q; cat x`,
    out: '2',
  },
  'the directory that the run is started in': {
    files: { 'a/f': '' },
    script: 'cd a; mulch -i --rename-only a b ../a',
    code: 2,
    err: /the run was started in it/,
  },
});

const renameAndRemove = [`${ONLY} a b a`, (box) => fs.rmSync(box.path('b'))];
callCases(
  t,
  {
    'a renamed file that is gone is reported': {
      calls: [...renameAndRemove, 'restbak'],
      code: 2,
      err: /b: is gone, so it cannot get its old name back; --force gives up on it/,
    },
    '--force gives up on a renamed file that is gone': {
      calls: [...renameAndRemove, 'restbak --force'],
      err: /a: given up, because .\/b is gone/,
    },
  },
  { files: { a: 'A' }, after: {} },
);

cases(t, {
  'an older run waits for a later swap of its directories': {
    files: { 'one/f': 'a', 'two/g': 'x' },
    script: `mulch -riq a b; mulch -riq --rename-only --pair one two --pair two one
      refused restbak -q --run 1; restbak -q --all`,
    err: /changed since by run 2/,
    after: 'unchanged',
    skip: CANNOT_FOLLOW,
  },
});
