// Makes each command one file, in the form that starts soonest.
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import { Script } from 'node:vm';
import esbuild from 'esbuild';

// Most calls of filetree need it, and loading a package by itself costs 10 to 25 ms.
const BUNDLED = ['minimatch'];

// esbuild would copy all of `fs` for each file that imports it, and yargs-parser would load
// Node's ES module machinery just to get `require`.
const STAND_INS = {
  'node:fs': "export default require('fs');",
  'node:module': 'export const createRequire = undefined;',
};
const standIns = {
  name: 'stand-ins',
  setup(build) {
    build.onResolve({ filter: /^node:(fs|module)$/ }, ({ path }) => ({
      path,
      namespace: 'stand-in',
    }));
    build.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({
      contents: STAND_INS[path],
    }));
  },
};

// Node takes `--env-file` and a few other flags for its own even after the script's name, unless
// `--` comes first. Not every `env` can pass that on, so a shell does. To Node, the second line
// is a string and a comment.
export const SHELL_HEADER = `#!/bin/sh\n':' //; exec node -- "$0" "$@"\n`;

function compiledForm(source) {
  // V8 would otherwise put off each function until its first call, and cache none of them.
  v8.setFlagsFromString('--no-lazy');
  const script = new Script(source);
  v8.setFlagsFromString('--lazy');
  return script.createCachedData();
}

function licencesOf(bundledFiles) {
  const folders = new Set(
    bundledFiles.flatMap((file) => /^.*node_modules\/[^/]+/.exec(file) ?? []),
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
  const { metafile, outputFiles } = await esbuild.build({
    entryPoints: fs.readdirSync('bin').map((name) => `bin/${name}`),
    outdir: 'dist/commands',
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !BUNDLED.includes(name),
    ),
    plugins: [standIns],
    define: { 'import.meta.url': 'undefined' },
    minify: true,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  });
  for (const folder of ['dist/bin', 'dist/commands']) fs.mkdirSync(folder);
  for (const { path: file, text } of outputFiles) {
    // A vm script has no import() of its own, so the launcher lends it one.
    const body = text.replaceAll(/\bimport\(/g, 'importModule(');
    if (/[^\0-\x7f]/.test(body))
      throw new Error(`${file} must be ASCII: the launcher reads it as latin1`);
    const source = `(function (require, importModule) {${body}})`;
    fs.writeFileSync(file, source);
    fs.writeFileSync(
      `${file}.${process.version}-${process.platform}-${process.arch}`,
      compiledForm(source),
    );
    fs.writeFileSync(
      `dist/bin/${path.basename(file)}`,
      SHELL_HEADER + fs.readFileSync('scripts/launcher.cjs', 'utf8'),
      {
        mode: 0o755,
      },
    );
  }
  fs.writeFileSync('dist/commands/LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
}
