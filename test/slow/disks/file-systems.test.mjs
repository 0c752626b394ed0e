// Runs the tests of edits, renames, moves and undos again on two file systems that have no times of birth,
// and that give a freed inode number to the next new entry.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { EDITING_TESTS, MOUNTS } from '../../support/file-systems.mjs';
import { ROOT, Sandbox } from '../../support/sandbox.mjs';

const FILES = [...EDITING_TESTS, 'undo/model', 'undo/git-games'];

for (const [name, { skip, wrap }] of Object.entries(MOUNTS)) {
  for (const file of FILES) {
    t.test(`${file} on ${name}`, { skip }, async (t) => {
      const box = new Sandbox();
      box.setUp('chmod 755 ..');
      // Some sandboxes are made in /dev/shm, so that gets such a file system too.
      const script = wrap(
        [`${box.dir}/tmp`, '/dev/shm'],
        `TMPDIR=${box.dir}/tmp TAP_TIMEOUT=900 ${process.execPath} ${ROOT}/test/${file}.test.mjs`,
        // FUSE caches a file's size for each of its names, and this file reads through a second hard link.
        { uncached: file === 'edit/in-place' },
      );
      const { status, stdout, stderr } = spawnSync(
        'env',
        ['-i', `PATH=${process.env.PATH}`, `HOME=${box.home}`, 'bash', '-c', script],
        { encoding: 'utf8', maxBuffer: 1 << 28 },
      );
      t.strictSame([status, stdout.match(/^ *not ok.*/gm)], [0, null], 'all pass', { stderr });
      t.match(stdout, /^ok 1 /m);
      box.remove();
    });
  }
}
