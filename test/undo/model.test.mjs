import fc from 'fast-check';
import t from 'tap';
import { property } from '../support/drive.mjs';
import { isPredicted, losesNothing, returnsToStart } from '../support/undo/undo-model.mjs';

const game = { seed: fc.noShrink(fc.noBias(fc.nat())) };
property(t, 'no order of steps loses content', game, ({ seed }) => losesNothing(seed), 30);
property(t, '--all returns to the start', game, ({ seed }) => returnsToStart(seed), 30);
property(t, '-n foretells the undo of renames', game, ({ seed }) => isPredicted(seed), 30);
