// Packs the package, installs it as for Windows, and runs test/windows/commands.mjs on it.
// On Windows that runs natively. Elsewhere it needs Wine, and WINDOWS_NODE must name a node.exe.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = path.join(import.meta.dirname, '..');
const isNative = process.platform === 'win32';
const { WINDOWS_NODE, npm_execpath: npmScript } = process.env;
if (!npmScript) throw new Error('start this with: npm run test:windows');
if (!isNative && !WINDOWS_NODE)
  throw new Error('set WINDOWS_NODE to a node.exe; CONTRIBUTING.md says where to get one');

const scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'mulch-windows-')));
const npm = (...args) =>
  execFileSync(process.execPath, [npmScript, '--loglevel=error', ...args], {
    cwd: scratch,
    encoding: 'utf8',
  });
const { packages } = JSON.parse(fs.readFileSync(`${root}/package-lock.json`, 'utf8'));
const locked = (name) => `${name}@${packages[`node_modules/${name}`].version}`;
try {
  fs.writeFileSync(`${scratch}/package.json`, '{}');
  // The tests need koffi's binary. As an optional package, npm would leave it out in silence if its download
  // failed. So it is asked for by name, which takes --force on another system.
  npm(
    'install',
    '--force',
    '--os=win32',
    '--cpu=x64',
    '--ignore-scripts',
    '--no-audit',
    '--prefer-offline',
    '--fetch-retries=5',
    npm('pack', '--silent', root).trim(),
    locked('koffi'),
    locked('@koromix/koffi-win32-x64'),
  );
  fs.copyFileSync(`${root}/test/windows/commands.mjs`, `${scratch}/commands.mjs`);
  // npm makes the .cmd files only on Windows, so here its own module for that is asked.
  if (!isNative) {
    const { default: cmdShim } = await import(
      path.join(fs.realpathSync(npmScript), '../../node_modules/cmd-shim/lib/index.js')
    );
    const { bin } = JSON.parse(fs.readFileSync(`${root}/package.json`, 'utf8'));
    for (const [name, file] of Object.entries(bin)) {
      fs.rmSync(`${scratch}/node_modules/.bin/${name}`);
      await cmdShim(
        `${scratch}/node_modules/mulch-tools/${file}`,
        `${scratch}/node_modules/.bin/${name}`,
      );
    }
  }
  const env = {
    ...process.env,
    WINEPREFIX: `${scratch}/wine`,
    WINEDEBUG: '-all',
    LC_ALL: 'C.UTF-8',
    NODE_EXTRA_CA_CERTS: undefined,
  };
  const [program, ...args] = isNative ? [process.execPath] : ['wine', WINDOWS_NODE];
  // Node refuses to start on the old Windows that Wine claims to be, and cannot use the pipes of a Unix parent.
  if (!isNative) execFileSync('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
  const { status } = spawnSync(
    program,
    [
      ...args,
      '--test',
      '--test-reporter=tap',
      '--test-reporter-destination=report.txt',
      'commands.mjs',
    ],
    { cwd: scratch, env, stdio: 'ignore' },
  );
  if (!isNative) spawnSync('wineserver', ['--wait'], { env });
  console.log(fs.readFileSync(`${scratch}/report.txt`, 'utf8'));
  process.exitCode = status ?? 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
