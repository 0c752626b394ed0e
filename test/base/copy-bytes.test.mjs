import t from 'tap';
import { copyBytes } from '../../dist/lib/base/copy-bytes.js';

const KINDS = [ArrayBuffer, SharedArrayBuffer];

function holding(Memory, values) {
  const bytes = new Uint8Array(new Memory(1 + values.length)).subarray(1);
  bytes.set(values);
  return bytes;
}

for (const From of KINDS)
  for (const To of KINDS)
    t.test(`from ${From.name} to ${To.name}`, async (t) => {
      const copied = (values, at) => {
        const target = holding(To, [9, 9, 9, 9]);
        copyBytes(holding(From, values), target, at);
        return [...target];
      };
      t.same(copied([1, 2], 1), [9, 1, 2, 9]);
      t.same(copied([1, 2, 3, 4], 0), [1, 2, 3, 4]);
      t.same(copied([], 1), [9, 9, 9, 9]);
      t.same(copied([], 4), [9, 9, 9, 9]);
    });
