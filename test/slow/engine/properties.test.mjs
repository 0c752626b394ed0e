// The property tests with all of their cases.
import t from 'tap';
import { regexProperties } from '../../support/regex-properties.mjs';

process.env.MULCH_THOROUGH = '1';
regexProperties(t, 2000);
for (const name of [
  'api/placeholders',
  'engine/built-in',
  'engine/changes',
  'engine/choosing',
  'engine/dialect',
  'engine/encodings',
  'engine/leeway',
  'engine/literal',
  'engine/matching-options',
  'engine/shared-passes',
  'engine/styles',
  'fuzz',
  'run/diff',
  'run/threads',
  'stream/line-counter',
  'stream/transform',
  'tree/declarations',
  'tree/gitignore',
  'tree/mulchignore',
  'tree/wildmatch',
])
  await import(`../../${name}.test.mjs`);
