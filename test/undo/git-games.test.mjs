import t from 'tap';
import { playAmongGit } from '../support/undo/git-game.mjs';
import { without } from '../support/sandbox.mjs';

t.test(
  "nothing of the user's is moved or lost, and exit 0 means that all is back",
  { skip: without('git') },
  async (t) => {
    const codes = [];
    for (let seed = 1; seed <= 15; seed++) codes.push(await playAmongGit(seed));
    t.strictSame([...new Set(codes)].sort(), [0, 2], 'both ends have come up');
  },
);
