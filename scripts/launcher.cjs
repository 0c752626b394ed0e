// The build copies this to dist/bin/NAME.js. It starts the bundle dist/commands/NAME.js from
// V8's compiled form, which saves about 20 ms. Only the Node that made that form may trust it.
// split.mjs explains why a bundle has two scripts.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

function run(filename, argument) {
  const cache = `${filename}.${process.version}-${process.platform}-${process.arch}`;
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  return script.runInThisContext()(require, (name) => import(name), argument);
}

const bundle = `${__dirname}/../commands${__filename.slice(__dirname.length)}`;
run(bundle, (sharedCode) => run(`${bundle}.rest`, sharedCode));
