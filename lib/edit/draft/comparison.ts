// Finds out whether the rules change a file. A count does not prove it: a match can be replaced by itself.
import { CHUNK_BYTES } from '../../base/limits.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { fileSource, fill, observed, type ReadAt, type Source } from '../../stream/source.js';
import type { SelectedFile } from '../select/selector.js';
import type { EditContext } from './context.js';

const FIRST_LOOK_BYTES = 1024;

let scratch: Buffer | undefined;

/** Follows the engine's output along the file, for as long as the two are the same. */
export class Comparison {
  /** How much of the file has been read, and how much of the output agrees with it. */
  read = 0;
  agreed = 0;
  readonly source: Source;
  private readonly readAt: ReadAt;

  constructor(
    { readAt, stats }: SelectedFile,
    private readonly context: EditContext,
    onChunk?: (chunk: Buffer) => void,
  ) {
    this.readAt = readAt;
    this.source = observed(fileSource(readAt, Number(stats.size)), (chunk) => {
      this.read += chunk.length;
      context.onBytes?.(chunk.length);
      onChunk?.(chunk);
    });
  }

  /** Not to be called again once it has answered false. */
  agreesWith(piece: Buffer): boolean {
    const hasMatched = this.context.engine.count > 0;
    for (
      let at = 0, size = FIRST_LOOK_BYTES;
      hasMatched && at < piece.length;
      at += size, size = Math.min(4 * size, CHUNK_BYTES)
    ) {
      const part = piece.subarray(at, at + size);
      const room = (scratch ??= newReadBuffer(CHUNK_BYTES)).subarray(0, part.length);
      if (!part.equals(fill(this.readAt, room, this.agreed + at))) return false;
    }
    this.agreed += piece.length;
    return true;
  }
}

/** Writes nothing. Unless `countsAll` is set, it reads no further than the first difference. */
export async function wouldChange(
  file: SelectedFile,
  context: EditContext,
  countsAll: boolean,
): Promise<boolean> {
  const comparison = new Comparison(file, context);
  let differs = false;
  const compare = (piece: Buffer): boolean => {
    differs ||= !comparison.agreesWith(piece);
    return countsAll || !differs;
  };
  await context.pump(comparison.source, compare, context.yielder);
  differs ||= comparison.agreed !== comparison.read;
  // The file will be read again, and counts then.
  if (differs && !countsAll) context.onBytes?.(-comparison.read);
  return differs;
}
