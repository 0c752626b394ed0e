// Writes the commands in the form that starts soonest: bundled, and as V8 has compiled them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { bundleInTwo } from './split.mjs';

// Many calls need these, and loading a package by itself costs 10 to 25 ms.
const BUNDLED = ['minimatch', '@eslint-community/regexpp'];

// Node takes `--env-file` and a few other flags for its own even after the script's name, unless
// `--` comes first. Not every `env` can pass that on, so a shell does. To Node, the second line
// is a string and a comment.
export const SHELL_HEADER = `#!/bin/sh\n':' //; exec node -- "$0" "$@"\n`;

// To load a compiled function costs about half as much as to compile it. So each command stores just
// what these calls need, in this order, on a file `f`. A worker starts beside other work, and has none.
const WARM_UPS = [
  'mulch -C .a.b.',
  'mulch -c a f',
  'mulch -E (a+)\\b $1 f',
  'mulch -i a b f',
  'replall -S * / b / a',
  'restbak',
  'rxmulch /C.a.b.',
  'filetree -S *',
  'filetree -S0',
  'lines',
  'charout f a',
];

function storeCompiledForms() {
  const suffix = `.${process.version}-${process.platform}-${process.arch}`;
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'mulch-build-'));
  const options = { cwd, input: 'a\n', stdio: 'pipe', env: { XDG_STATE_HOME: `${cwd}/state` } };
  try {
    fs.writeFileSync(`${cwd}/f`, 'a\n');
    for (const [name, ...args] of WARM_UPS.map((call) => call.split(' ')))
      execFileSync(
        process.execPath,
        [
          '--',
          path.resolve('scripts/warm-up.cjs'),
          path.resolve(`dist/commands/${name}.js`),
          suffix,
          ...args,
        ],
        options,
      );
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

function licencesOf(bundledFiles) {
  const folders = new Set(
    bundledFiles.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const licence = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${path.basename(folder)}\n\n${fs.readFileSync(path.join(folder, licence), 'utf8')}`;
  });
  return ['The commands in this folder include code from these packages.', ...notices].join(
    '\n\n----\n\n',
  );
}

export async function bundleCommands({ dependencies, optionalDependencies }) {
  const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter(
    (name) => !BUNDLED.includes(name),
  );
  const launcher = SHELL_HEADER + fs.readFileSync('scripts/launcher.cjs', 'utf8');
  const bundled = [];
  for (const folder of ['dist/bin', 'dist/commands']) fs.mkdirSync(folder);
  for (const entry of fs.readdirSync('bin')) {
    const name = entry.replace(/\.ts$/, '.js');
    const { first, rest, inputs } = await bundleInTwo(`bin/${entry}`, external);
    for (const [file, source] of [
      [`dist/commands/${name}`, first],
      [`dist/commands/${name}.rest`, rest],
    ]) {
      if (/[^\0-\x7f]/.test(source))
        throw new Error(`${file} must be ASCII: the launcher reads it as latin1`);
      fs.writeFileSync(file, source);
    }
    fs.writeFileSync(`dist/bin/${name}`, launcher, { mode: 0o755 });
    bundled.push(...inputs);
  }
  storeCompiledForms();
  fs.writeFileSync('dist/commands/LICENSES.txt', licencesOf(bundled));
}
