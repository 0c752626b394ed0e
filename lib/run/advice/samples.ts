// The inputs of a run, kept so that they can be searched again for the cause of a wrong count.
import { HeldBytes } from '../../engine/held-bytes.js';
import { MIB } from '../../base/limits.js';
import { native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { contentOf, openRegular } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';

export interface Sample {
  readonly name: string;
  readonly chunks: Iterable<Buffer>;
}

/** Stands for the input that has no path. */
export const PIPED = '-' as BytePath;

const MOST_PIPED = 4 * MIB;

function* chunksOfFile(path: BytePath): Generator<Buffer> {
  if (path === PIPED || !disk.stat(native(path)).isFile()) return;
  const fd = openRegular(realPath(path));
  try {
    yield* contentOf(fd);
  } finally {
    disk.close(fd);
  }
}

export class Samples {
  count = 0;
  /** Each has a NUL behind it. */
  private readonly paths = new HeldBytes();
  /** The starts of the inputs that cannot be read a second time. */
  private readonly piped = new Map<BytePath, HeldBytes>();

  constructor(private readonly pipedName: string) {}

  add(path: BytePath): void {
    this.count++;
    this.paths.add(Buffer.from(`${path}\0`, 'latin1'));
  }

  addPiped(chunk: Buffer, path = PIPED): void {
    const held = this.piped.get(path) ?? new HeldBytes();
    this.piped.set(path, held);
    if (held.length < MOST_PIPED) held.add(chunk);
  }

  nameOf(path: BytePath): string {
    return path === PIPED ? this.pipedName : pathText(path);
  }

  /** By default all of them. They end early once `budget` bytes have been read. */
  *read(paths?: readonly BytePath[], budget = Infinity): Generator<Sample> {
    function* withinBudget(chunks: Iterable<Buffer>): Generator<Buffer> {
      for (const chunk of chunks) {
        yield chunk;
        if ((budget -= chunk.length) <= 0) return;
      }
    }
    const all = (): BytePath[] =>
      this.paths.bytes.toString('latin1').split('\0').slice(0, -1) as BytePath[];
    for (const path of paths ?? all()) {
      if (budget <= 0) return;
      const held = this.piped.get(path);
      const chunks = withinBudget(held ? [held.bytes] : chunksOfFile(path));
      yield { name: this.nameOf(path), chunks };
    }
  }
}
