// Splits a stream into lines or NUL-ended records.
import * as load from '../base/lazy.js';
import { overLimit } from '../base/limits.js';

export interface RecordLimit {
  /** What a record is called in the error. */
  readonly name: string;
  readonly bytes: number;
}

/**
 * The records that each chunk completes, one latin1 character for each byte. At last comes the
 * one that no terminator `ended`, if there is one.
 */
export async function* splitRecords(
  chunks: AsyncIterable<Buffer>,
  terminator: string,
  limit: RecordLimit,
): AsyncGenerator<{ records: string[]; ended: boolean }> {
  const records: string[] = [];
  const collect = (record: string): void => {
    // split2 measures only the part that has no terminator yet.
    if (record.length > limit.bytes) throw new RangeError();
    records.push(record);
  };
  const splitter = load.split2()(terminator, collect, { maxLength: limit.bytes });
  // The callback of the failed write gets the error too.
  splitter.on('error', () => undefined);
  for await (const chunk of chunks) {
    // split2 decodes UTF-8, and only latin1 text comes through that with every byte intact.
    const failed = await new Promise((resolve) =>
      splitter.write(chunk.toString('latin1'), resolve),
    );
    yield { records: records.splice(0), ended: true };
    if (failed) throw overLimit(limit.name, limit.bytes);
  }
  await new Promise((resolve) => splitter.end(resolve));
  yield { records, ended: false };
}
