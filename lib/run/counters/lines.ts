import { LineCounter } from '../../stream/line-counter.js';
import { discard, pump } from '../../stream/pump.js';
import { LineSearch, type LineQuery } from '../find/line-search.js';
import type { Cells } from '../find/search-ahead.js';
import type { Counter, Counts } from './counter.js';

/** The search ahead passes over binary files, so it serves only where an edit's files are counted. */
export function lineCounter(query: LineQuery, searchesAhead: boolean): Counter {
  const { measures } = query;
  const counter = new LineCounter(measures, query);
  const countsOf = (cells: Cells): Counts => {
    const json: Record<string, unknown> = {};
    measures.forEach((measure, column) => (json[measure] = cells[column]));
    return { cells, json };
  };
  return {
    columns: measures.length,
    engines: [],
    search: searchesAhead ? new LineSearch(query) : undefined,
    fromSearchAhead: ({ cells }) => cells && countsOf(cells),
    async count(source): Promise<Counts> {
      const size = measures.join() === 'bytes' ? source.trustedSize?.() : undefined;
      if (size) return countsOf([size]);
      await pump(source, counter, discard);
      const { counts, warnings } = counter;
      return { ...countsOf(measures.map((measure) => counts[measure])), warnings };
    },
  };
}
