import type { Writable } from 'node:stream';
import { defined } from '../base/assert.js';
import { MulchError, toMulchError, wrongType } from '../base/errors.js';
import { untilAborted } from '../base/scheduling.js';
import { EMPTY, encodeLossless } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import {
  bytesOf,
  bytesOfItems,
  isByLines,
  pathOf,
  refuseExtra,
  type Item,
  type UnitName,
} from './arguments.js';
import { itemsLeft, StreamReader } from './stream/reader.js';
import { Stream } from './stream/stream.js';

function assertReady(stream: Stream): void {
  if (stream.state !== 'READY')
    throw new MulchError('NOTREADY', stream.description, { path: stream.name });
}

function isPath(target: unknown): target is string | URL {
  return typeof target === 'string' || target instanceof URL;
}

function readerOfChunks(chunks: AsyncIterable<string | Uint8Array>): StreamReader {
  const iterator = untilAborted(chunks, undefined);
  return new StreamReader(async () => {
    for (let step; !(step = await iterator.next()).done;)
      if (step.value.length > 0) return Buffer.from(bytesOf(step.value));
    return EMPTY;
  }, false);
}

/** All lines, without their ends, or all characters, of a file or of what is left of a stream. */
export async function arrayIn(
  source: string | URL | Stream | AsyncIterable<string | Uint8Array>,
  unit: UnitName = 'lines',
  ...extra: never[]
): Promise<string[]> {
  refuseExtra('arrayIn', extra);
  const byLines = isByLines(unit);
  if (source instanceof Stream) {
    const items = await source.arrayIn(unit);
    assertReady(source);
    return items;
  }
  const path = isPath(source) ? pathOf(source) : undefined;
  try {
    return await itemsLeft(
      readerOfChunks(
        isPath(source) ? disk.createReadStream(encodeLossless(defined(path))) : source,
      ),
      byLines,
    );
  } catch (error) {
    throw toMulchError(error, path);
  }
}

/** Appends items to a file, or writes them to a stream, which stays open. A line gets an LF. */
export async function arrayOut(
  items: Iterable<Item>,
  target: string | URL | Stream | Writable,
  unit: UnitName = 'lines',
  ...extra: never[]
): Promise<void> {
  refuseExtra('arrayOut', extra);
  if (target instanceof Stream) {
    if ((await target.arrayOut(items, unit)) > 0) assertReady(target);
    return;
  }
  const bytes = Buffer.concat(bytesOfItems(items, unit));
  if (!isPath(target) && typeof target?.write !== 'function')
    throw wrongType('a path or a stream', target);
  const path = isPath(target) ? pathOf(target) : undefined;
  try {
    if (isPath(target)) return await disk.appendFileAsync(encodeLossless(defined(path)), bytes);
    await new Promise<void>((resolve, reject) => {
      // After a failed write the listener stays, for the error event that follows.
      target.once('error', reject).write(bytes, (error) => {
        if (error) return reject(error);
        target.off('error', reject);
        resolve();
      });
    });
  } catch (error) {
    throw toMulchError(error, path);
  }
}
