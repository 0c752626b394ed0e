// usage: transform.mjs mulch|replacestream OLD NEW FILE
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pipeline } from 'node:stream/promises';

const require = createRequire(import.meta.url);
const [library, search, replacement, file] = process.argv.slice(2);
const transform =
  library === 'mulch'
    ? require('../dist/lib/index.js').mulch({ search, replacement })
    : require('replacestream')(search, replacement, { ignoreCase: false });

await pipeline(fs.createReadStream(file, { highWaterMark: 1 << 20 }), transform, process.stdout);
