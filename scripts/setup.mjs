// Installs the development tools if they are missing, and builds if a source is newer than dist/.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

process.chdir(path.join(import.meta.dirname, '..'));
const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
// Stdout stays clean, because `npm pack` prints the tarball's name there.
// On Windows, npm is a .cmd file, which only a shell can start.
const run = (command, args) =>
  execFileSync(command, args, {
    stdio: ['ignore', 2, 2],
    shell: command === 'npm' && process.platform === 'win32',
  });

const needed = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
if (needed.some((name) => !fs.existsSync(`node_modules/${name}/package.json`))) {
  // Under `npm install -g git+URL` this script inherits --global and gets no dev dependencies.
  const here = ['--global=false', '--include=dev', '--ignore-scripts', '--prefix', '.'];
  run('npm', ['ci', ...here, '--no-audit', '--no-fund', '--dry-run=false']);
}

const changedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const below = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`);
const sources = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  ...['bin', 'lib', 'scripts'].flatMap(below),
];
// The build writes this file last.
const builtAt = changedAt('dist/commands/LICENSES.txt');
if (sources.some((file) => changedAt(file) > builtAt)) run(process.execPath, ['scripts/build.mjs']);
