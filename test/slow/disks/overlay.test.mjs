// Runs the tests of edits, renames and undos again, with each sandbox in the lower layer of an overlay.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { EDITING_TESTS } from '../../support/file-systems.mjs';
import { ROOT, Sandbox, WITHOUT_MOUNTS } from '../../support/sandbox.mjs';

for (const file of EDITING_TESTS) {
  t.test(file, { skip: WITHOUT_MOUNTS }, async (t) => {
    const box = new Sandbox();
    box.setUp('chmod 755 ..');
    const env = {
      PATH: process.env.PATH,
      TMPDIR: box.dir,
      MULCH_TEST_OVERLAY: '1',
      TAP_TIMEOUT: '900',
    };
    const command = [
      '-m',
      'env',
      '-i',
      ...Object.entries(env).map((pair) => pair.join('=')),
      process.execPath,
    ];
    const { status, stdout } = spawnSync('unshare', [...command, `${ROOT}/test/${file}.test.mjs`], {
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    t.strictSame([status, stdout.match(/^ *not ok.*/gm)], [0, null]);
    t.match(stdout, /^ok 1 /m);
  });
}
