import fc from 'fast-check';
import t from 'tap';
import { property } from '../../support/drive.mjs';
import { playAmongGit } from '../../support/undo/git-game.mjs';
import { without } from '../../support/sandbox.mjs';
import { isPredicted, losesNothing, returnsToStart } from '../../support/undo/undo-model.mjs';

process.env.MULCH_THOROUGH = '1';
const game = { seed: fc.noShrink(fc.noBias(fc.nat())) };
property(t, 'no order of steps loses content', game, ({ seed }) => losesNothing(seed), 600);
property(t, '--all returns to the start', game, ({ seed }) => returnsToStart(seed), 600);
property(t, 'also with renames', game, ({ seed }) => returnsToStart(seed, { renames: true }), 600);
property(t, '-n foretells the undo of renames', game, ({ seed }) => isPredicted(seed), 600);

const skip = without('git');
t.test('with git and editors in between', { skip }, async (t) =>
  property(t, 'nothing is moved or lost', game, ({ seed }) => playAmongGit(seed), 500),
);
