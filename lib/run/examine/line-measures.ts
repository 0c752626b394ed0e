// The part of the examiner that counts lines and their like.
import { defined } from '../../base/assert.js';
import type { Yielder } from '../../base/scheduling.js';
import { LineCounter } from '../../stream/line-counter.js';
import { discard, pump } from '../../stream/pump.js';
import { observed, type Source } from '../../stream/source.js';
import type { Examination, LineQuery } from './examination.js';
import type { Input } from './input.js';

interface MeasureHooks {
  readonly onChunk?: (chunk: Buffer) => void;
  readonly yielder?: Yielder;
}

export class LineMeasures {
  readonly counter: LineCounter;
  /** For the encodings that are declared. */
  private readonly others = new Map<string, LineCounter>();

  constructor(private readonly query: LineQuery) {
    this.counter = new LineCounter(query.measures, query);
  }

  measure(
    { content, isUsual }: Input,
    declared: string | undefined,
    hooks: MeasureHooks,
  ): Promise<Examination> | Examination {
    const counter = declared === undefined ? this.counter : this.counterFor(declared);
    if (!Buffer.isBuffer(content)) return this.measureSource(content, counter, hooks);
    if (isUsual && (declared ?? this.query.encoding) === undefined) counter.countPlain(content);
    // The counter may write to its own room, in which the content lies.
    else counter.countWhole(Buffer.from(content));
    return this.resultOf(counter);
  }

  private async measureSource(
    source: Source,
    counter: LineCounter,
    { onChunk, yielder }: MeasureHooks,
  ): Promise<Examination> {
    const size = this.query.measures.join() === 'bytes' ? source.trustedSize?.() : undefined;
    if (size) return { count: 0, cells: [size] };
    await pump(onChunk ? observed(source, onChunk) : source, counter, discard, yielder);
    return this.resultOf(counter);
  }

  private counterFor(encoding: string): LineCounter {
    if (!this.others.has(encoding))
      this.others.set(encoding, new LineCounter(this.query.measures, { encoding }));
    return defined(this.others.get(encoding));
  }

  private resultOf({ counts, warnings }: LineCounter): Examination {
    const cells = this.query.measures.map((measure) => counts[measure]);
    return warnings.length > 0 ? { count: 0, cells, warnings } : { count: 0, cells };
  }
}
