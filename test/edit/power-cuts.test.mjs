import t from 'tap';
import { everyCut, tryCuts } from '../support/every-cut.mjs';

for (const undoing of [false, true]) {
  const what = undoing ? 'an undo' : 'an edit';
  everyCut(t, what, { undoing, flags: '--backup beside' });
  everyCut(t, `${what}, with the store`, { undoing, flags: '--backup store' });
}

t.test('--no-sync does not stand the test', { skip: process.platform !== 'linux' }, async (t) => {
  t.match((await tryCuts({ flags: '--no-sync' })).wrong.join(), /is torn/);
});
