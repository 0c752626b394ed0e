// Does a thread's share of a large input: it applies the rules to one block of whole lines at a time.
import { copyBytes } from '../../base/copy-bytes.js';
import { toBytes } from '../../base/utf8.js';
import { engineFrom } from '../engine-spec.js';
import type { BlockReply, BlockSetup, BlockTask } from './messages.js';

export function blockSearch(setup: BlockSetup): (task: BlockTask) => BlockReply {
  const engine = engineFrom(setup.engine, { countOnly: setup.countOnly });
  engine.tracksIdle = setup.tracksIdle;
  return ({ input, output }) => {
    let size = 0;
    engine.resetToMiddle();
    for (const pieces of [engine.push(toBytes(input)), engine.end()])
      for (const piece of pieces) {
        if (size + piece.length > output.length) return 'too large';
        copyBytes(piece, output, size);
        size += piece.length;
      }
    return { size, counts: engine.takePartCounts() };
  };
}
