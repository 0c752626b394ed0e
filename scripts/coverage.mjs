// Reports which lines of lib/ the tests run, in the test's process and in the commands it starts.
import { spawnSync } from 'node:child_process';
import path from 'node:path';

process.chdir(path.join(import.meta.dirname, '..'));
const run = (line) => spawnSync(line, { shell: true, stdio: 'inherit' }).status;
const REPORT =
  "--include 'dist/lib/**' --include 'lib/**' --exclude '**/*.generated.*' -r text -r html";

try {
  process.exitCode =
    run('node scripts/setup.mjs && node scripts/build.mjs --unbundled') ||
    run(`npx c8 ${REPORT} tap`);
} finally {
  run('node scripts/build.mjs');
}
