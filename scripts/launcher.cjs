// The build copies this to dist/bin/NAME.js. It starts the bundle dist/commands/NAME.js from the
// form into which V8 has compiled it, which saves about 20 ms. Only the Node that made that form
// may trust it, so its name holds the version.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/../commands${__filename.slice(__dirname.length)}`;
const cache = `${filename}.${process.version}-${process.platform}-${process.arch}`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

// The build stores the compiled form through this; see warm-up.cjs.
module.exports = { script, cache };
script.runInThisContext()(require, __dirname);
