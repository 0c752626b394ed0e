// Bundles one command as two scripts: what every call needs, and the rest, which the `lazy.ts` files load.
// Each script is a function of `require`, `importModule` and one more argument. For the first that loads
// the rest, and for the rest it is the code that the two share.
import fs from 'node:fs';
import path from 'node:path';
import esbuild from 'esbuild';

// esbuild would copy all of `fs` for each file that imports it, and yargs-parser would load
// Node's ES module machinery just to get `require`.
const STAND_INS = {
  'node:fs': "export default require('fs');",
  'node:module': 'export const createRequire = undefined;',
};

/** Stands a module of our own in for each import that `replace` gives a text for. */
function standingIn(name, filter, replace) {
  return {
    name,
    setup(build) {
      build.onResolve({ filter }, (found) => {
        const contents = replace(found);
        return contents && { path: contents, namespace: name };
      });
      build.onLoad({ filter: /./, namespace: name }, ({ path: contents }) => ({
        contents,
        resolveDir: '.',
      }));
    },
  };
}

/** The module that a `lazy.ts` asks for, if it is one that belongs in the bundle. */
function lazyTarget({ importer, path: name, resolveDir }, external) {
  const isLazy =
    path.basename(importer) === 'lazy.ts' &&
    !name.startsWith('node:') &&
    !external.includes(name.split('/')[0]);
  return (
    isLazy && (name.startsWith('.') ? `./${path.relative('.', path.join(resolveDir, name))}` : name)
  );
}

/** Turns the imports and exports between the chunks into plain variables, which cost nothing to read. */
function asStatements(chunk) {
  const pairs = (list) => list.split(',').map((item) => item.split(' as '));
  return chunk
    .replace(/import"\.\/shared[^"]*";/, '')
    .replace(
      /import\{([^}]*)\}from"\.\/shared[^"]*";/,
      (_, list) => `const{${pairs(list).map((names) => names.join(':'))}}=sharedCode;`,
    )
    .replace(
      /export\{([^}]*)\};\s*$/,
      (_, list) => `exported={${pairs(list).map((names) => names.toReversed().join(':'))}};`,
    );
}

function asFunctionBody(chunk = '') {
  const { code } = esbuild.transformSync(asStatements(chunk), {
    format: 'cjs',
    minifyWhitespace: true,
    target: 'node20',
  });
  // A vm script has no import() of its own, so the launcher lends it one.
  return `"use strict";let exported;${code.replaceAll(/\bimport\(/g, 'importModule(')};return exported`;
}

export async function bundleInTwo(entry, external) {
  const common = {
    outdir: 'out',
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external,
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
    define: { 'import.meta.url': 'undefined' },
  };
  const builtIns = standingIn(
    'built-in',
    /^node:(fs|module)$/,
    ({ path: name }) => STAND_INS[name],
  );

  const targets = new Set();
  const collect = standingIn(
    'collect',
    /./,
    (found) => void targets.add(lazyTarget(found, external)),
  );
  await esbuild.build({ ...common, entryPoints: [entry], plugins: [builtIns, collect] });
  const parts = [...targets].filter(Boolean).sort();

  const rest =
    parts.map((part, index) => `export * as part${index} from '${part}';`).join('') ||
    'export const none = 0;';
  const split = standingIn('split', /./, (found) => {
    const index = parts.indexOf(lazyTarget(found, external));
    // As a file of this package, the entry would count as CommonJS, and all it imports be wrapped.
    if (found.path === 'first') return fs.readFileSync(entry, 'utf8').replaceAll("'../", "'./");
    return found.path === 'rest'
      ? rest
      : index < 0
        ? undefined
        : `module.exports = loadRest().part${index};`;
  });
  const { metafile, outputFiles } = await esbuild.build({
    ...common,
    entryPoints: { first: 'first', rest: 'rest' },
    format: 'esm',
    splitting: true,
    chunkNames: 'shared',
    minify: true,
    plugins: [builtIns, split],
  });
  const [first, shared, later] = ['first', 'shared', 'rest'].map((name) =>
    asFunctionBody(outputFiles.find((file) => file.path.endsWith(`/${name}.js`))?.text),
  );
  return {
    inputs: Object.keys(metafile.inputs),
    first: `(function(require,importModule,load){let rest;const loadRest=()=>rest??=load(sharedCode),sharedCode=(function(){${shared}})();(function(){${first}})()})`,
    rest: `(function(require,importModule,sharedCode){const loadRest=()=>rest,rest=(function(){${later}})();return rest})`,
  };
}
