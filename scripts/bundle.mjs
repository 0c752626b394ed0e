// Writes the commands in the form that starts soonest: one bundle each, and a launcher that caches
// its compiled code.
import fs from 'node:fs';
import path from 'node:path';
import esbuild from 'esbuild';

// Many calls need these, and loading a package by itself costs 10 to 25 ms.
const BUNDLED = ['minimatch', '@eslint-community/regexpp'];

// npm makes the commands of Windows from this line, and BusyBox's `env` can pass on no argument.
export const SHEBANG = '#!/usr/bin/env node\n';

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
  const packages = Object.keys({ ...dependencies, ...optionalDependencies });
  const { metafile } = await esbuild.build({
    entryPoints: ['bin/*.ts'],
    outdir: 'dist/commands',
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    external: packages.filter((name) => !BUNDLED.includes(name)),
    // The launcher runs a bundle as a plain script, and passes in what a module would have had.
    banner: { js: '(function (require, __dirname) {' },
    footer: { js: '})' },
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });

  // The launcher itself is parsed in every call.
  const { code: launcher } = await esbuild.transform(
    fs.readFileSync('scripts/launcher.cjs', 'utf8'),
    { minify: true, format: 'cjs', platform: 'node', target: 'node20' },
  );
  fs.mkdirSync('dist/bin');
  for (const bundle of Object.keys(metafile.outputs)) {
    if (/[^\0-\x7f]/.test(fs.readFileSync(bundle, 'latin1')))
      throw new Error(`${bundle} must be ASCII: V8 would keep all of it in two bytes a character`);
    fs.writeFileSync(`dist/bin/${path.basename(bundle)}`, SHEBANG + launcher, { mode: 0o755 });
  }
  fs.writeFileSync('dist/commands/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
}

/** The library once more, as ES modules, from which a bundler can leave out what a program does not use. */
export async function writeForBundlers() {
  const isLibrary = (file) => file.endsWith('.ts') && !/^cli\b|\bassembly\b/.test(file);
  const files = fs.readdirSync('lib', { recursive: true }).filter(isLibrary);
  await esbuild.build({
    entryPoints: files.map((file) => path.join('lib', file)),
    outdir: 'dist/module',
    target: 'node20',
    logLevel: 'warning',
  });
  // Each entry point has the library's wording installed, by its import of the last of these.
  const sideEffects = ['./index.js', './rexx/index.js', './api/terms.js'];
  fs.writeFileSync('dist/module/package.json', `${JSON.stringify({ sideEffects })}\n`);
}
