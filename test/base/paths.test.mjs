import { posix } from 'node:path';
import t from 'tap';
import { relativePath } from '../../dist/lib/base/paths.js';
import { seeded } from '../support/drive.mjs';

t.test('the short way to a relative path agrees with Node', async (t) => {
  const [random, parts] = [seeded(3), ['a', 'a', 'ab', '.a', '.', '..', '']];
  const path = () =>
    Array.from({ length: 1 + random(3) }, () => `/${parts[random(parts.length)]}`).join('');
  const pairs = Array.from({ length: 3000 }, path).map((from) => [
    from,
    (random(2) ? from : '') + path(),
  ]);
  t.same(
    pairs.filter((pair) => relativePath(...pair) !== posix.relative(...pair)),
    [],
  );
});
