import type { Writable } from 'node:stream';
import { MulchError, toMulchError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { decodeLossless, encodeLossless } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import { slices } from '../engine/stage.js';
import { splitRecords } from '../stream/records.js';
import { finishLine } from './line-reader.js';
import { bytesOf, Stream } from './stream.js';

export type ArrayUnit = 'lines' | 'chars';

function isLines(unit: string): boolean {
  if (!/^(lines|chars)$/i.test(unit))
    throw new MulchError('BAD_OPTION', `the unit is lines or chars, not '${unit}'`);
  return unit.toLowerCase() === 'lines';
}

function notReady(stream: Stream): MulchError {
  return new MulchError('NOTREADY', stream.description, { path: stream.name });
}

async function* chunksFrom(source: Parameters<typeof arrayIn>[0]): AsyncGenerator<Buffer> {
  const chunks =
    typeof source === 'string'
      ? disk.createReadStream(encodeLossless(source))
      : source instanceof Stream
        ? await source.rest()
        : source;
  if (chunks === undefined) throw notReady(source as Stream);
  for await (const chunk of chunks) yield* slices(bytesOf(chunk as string | Uint8Array));
}

/** All lines, without their ends, or all characters, of a file or of what is left of a stream. */
export async function arrayIn(
  source: string | Stream | AsyncIterable<string | Uint8Array>,
  unit: ArrayUnit = 'lines',
): Promise<string[]> {
  const byLines = isLines(unit);
  const items: string[] = [];
  try {
    if (!byLines) {
      const chunks = [];
      for await (const chunk of chunksFrom(source)) chunks.push(chunk);
      return Array.from(decodeLossless(Buffer.concat(chunks)));
    }
    for await (const { records, ended } of splitRecords(chunksFrom(source), '\n', {
      name: 'a line',
      bytes: LIMITS.recordBytes,
    })) {
      for (const record of records) {
        const line = finishLine(Buffer.from(record, 'latin1'), ended);
        if (line) items.push(decodeLossless(line));
      }
    }
  } catch (error) {
    throw toMulchError(error, typeof source === 'string' ? source : undefined);
  }
  return items;
}

/** Appends items to a file, or writes them to a stream, which stays open. A line gets an LF. */
export async function arrayOut(
  items: Iterable<string | Uint8Array>,
  target: string | Stream | Writable,
  unit: ArrayUnit = 'lines',
): Promise<void> {
  const end = isLines(unit) ? '\n' : '';
  const textOf = (item: string | Uint8Array): string =>
    item instanceof Uint8Array ? decodeLossless(bytesOf(item)) : item;
  const bytes = encodeLossless(Array.from(items, (item) => textOf(item) + end).join(''));
  if (target instanceof Stream) {
    if ((await target.charOut(bytes)) > 0) throw notReady(target);
    return;
  }
  try {
    if (typeof target === 'string')
      return await disk.appendFileAsync(encodeLossless(target), bytes);
    await new Promise<void>((resolve, reject) => {
      // After a failed write the listener stays, for the error event that follows.
      target
        .once('error', reject)
        .write(bytes, (error) =>
          error ? reject(error) : (target.off('error', reject), resolve()),
        );
    });
  } catch (error) {
    throw toMulchError(error, typeof target === 'string' ? target : undefined);
  }
}
