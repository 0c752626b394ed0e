// Works out the diff for one input.
import { wideEncodingOf } from '../../base/bom.js';
import { LIMITS } from '../../base/limits.js';
import { relativePath, toBytePath, type BytePath } from '../../base/paths.js';
import { NUL } from '../../base/utf8.js';
import { plural } from '../../base/wording.js';
import { currentDirectory } from '../../disk/lookup.js';
import type { Engine } from '../../engine/engine.js';
import { pump } from '../../stream/pump.js';
import { observed, type Source } from '../../stream/source.js';
import { unifiedDiff } from './diff.js';

/** A diff, or a line that says why there is none. */
export type Preview = { readonly diff: Buffer } | { readonly remark: string };

/** Collects copies of chunks until they are too many for a diff. */
export class Collector {
  private copies: Buffer[] | undefined = [];
  private size = 0;

  readonly add = (chunk: Buffer): void => {
    if ((this.size += chunk.length) > LIMITS.diffBytes) this.copies = undefined;
    this.copies?.push(Buffer.from(chunk));
  };

  get whole(): Buffer | undefined {
    return this.copies && Buffer.concat(this.copies);
  }
}

/** Runs the engine over an input, to see what would change. `realPath` is missing for stdin. */
export async function preview(
  source: Source,
  engine: Engine,
  realPath: BytePath | undefined,
  newPath?: BytePath,
): Promise<Preview> {
  const [input, output] = [new Collector(), new Collector()];
  await pump(observed(source, input.add), engine, output.add);
  return previewOf([input.whole, output.whole], engine.count, realPath, newPath);
}

/** A side is missing if it was too large to keep. */
export function previewOf(
  [before, after]: readonly (Buffer | undefined)[],
  replacements: number,
  realPath: BytePath | undefined,
  newPath?: BytePath,
): Preview {
  const count = plural(replacements, 'replacement');
  if (!before || !after) return { remark: `${count}; too large for a diff` };
  if (before.includes(NUL))
    return { remark: `${count}; no diff for a ${wideEncodingOf(before) ?? 'binary'} file` };
  const name = realPath ? relativePath(currentDirectory(), realPath) : toBytePath('stdin');
  return {
    diff: unifiedDiff(name, before, after, newPath && relativePath(currentDirectory(), newPath)),
  };
}
