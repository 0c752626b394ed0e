// usage: node warm-up.cjs BUNDLE SUFFIX ARGUMENT...
// Runs a command as launcher.cjs does. Then it stores the functions that V8 has compiled, with those
// that were stored before, under each script's name and SUFFIX.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const { Script } = require('node:vm');

const [bundle, suffix] = process.argv.splice(2, 2);

function run(filename, argument) {
  const cachedData = fs.existsSync(filename + suffix)
    ? fs.readFileSync(filename + suffix)
    : undefined;
  const script = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
  process.on('exit', () => fs.writeFileSync(filename + suffix, script.createCachedData()));
  return script.runInThisContext()(createRequire(filename), (name) => import(name), argument);
}

run(bundle, (sharedCode) => run(`${bundle}.rest`, sharedCode));
