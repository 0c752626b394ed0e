// Preloaded into a command during the build. When the command ends, this stores the functions that
// V8 has compiled for it, along with those that were stored before.
const { writeFileSync } = require('node:fs');

process.on('exit', () => {
  const { script, cache } = require(process.argv[1]);
  writeFileSync(cache, script.createCachedData());
});
