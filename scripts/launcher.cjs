#!/usr/bin/env node
// The build copies this to dist/bin/NAME.js. It starts the bundle dist/commands/NAME.js from
// V8's compiled form, which saves about 20 ms. A V8 that cannot use that compiles the source.
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${__dirname}/../commands${__filename.slice(__dirname.length)}`;
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: readFileSync(`${filename}.cache`),
});
script.runInThisContext()(require, (name) => import(name));
