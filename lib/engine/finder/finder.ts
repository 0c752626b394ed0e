// The first step of a search for plain strings: list the places at which a search string stands.
import { debug } from '../../base/debug.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { Probes } from './probes.js';
import { buildSetFilter, SET_BLOCK } from './set-filter.js';
import { Trie } from './trie.js';

type FastSearch = (from: number, to: number, matches: number) => number;

function literalSearch(space: Workspace, needle: Buffer, overlapping: boolean): FastSearch {
  const address = space.place(needle);
  const probes = new Probes(needle);
  const step = overlapping ? 1 : needle.length;
  return (from, to, matches) => {
    probes.adapt(space.bytes, from, to);
    return space.kernels.findLiteral(
      from,
      to,
      address,
      needle.length,
      probes.a,
      probes.b,
      step,
      matches,
    );
  };
}

function setSearch(space: Workspace, searches: readonly Buffer[], trie: Trie): FastSearch {
  const { table, shift, mask, stem } = buildSetFilter(searches);
  const filter = space.place(table);
  const scratch = space.reserve(SET_BLOCK * 4);
  const keys = space.place(trie.keys);
  const ends = space.place(trie.ends);
  const branches = space.place(trie.branches);
  const stemAddress = stem ? space.place(stem) : -1;
  const probes = stem && new Probes(stem);
  return (from, to, matches) => {
    probes?.adapt(space.bytes, from, to);
    return space.kernels.findSet(
      from,
      to,
      filter,
      shift,
      mask,
      stemAddress,
      probes?.a ?? 0,
      probes?.b ?? 0,
      scratch,
      keys,
      ends,
      branches,
      trie.branchShift,
      matches,
    );
  };
}

/** Lists the longest search that starts at each position of a text, in linear time. */
export class Finder {
  readonly trie: Trie;
  /** Address of the list. */
  readonly matches: number;
  /** Whether the last list is known to hold no overlapping matches. */
  disjoint = false;
  private readonly fast: FastSearch;
  private backwards: Trie | undefined;

  /** Unless `overlapping` is set, matches that start inside an earlier one may be left out. */
  constructor(
    private readonly space: Workspace,
    private readonly searches: readonly Buffer[],
    capacity: number,
    private readonly overlapping: boolean,
  ) {
    debug(
      'the searcher for %d plain strings is a %s search',
      searches.length,
      searches.length === 1 ? 'literal' : 'set',
    );
    this.trie = new Trie(searches);
    this.matches = space.reserve(capacity * MATCH_BYTES);
    this.fast =
      searches.length === 1
        ? literalSearch(space, searches[0]!, overlapping)
        : setSearch(space, searches, this.trie);
  }

  /** Returns the end of the list. */
  find(from: number, to: number): number {
    const end = this.fast(from, to, this.matches);
    const rest = this.space.kernels.gaveUpAt.value;
    this.disjoint = rest === to && this.searches.length === 1 && !this.overlapping;
    return rest === to ? end : this.findBackwards(rest, to, end);
  }

  /**
   * Read backwards, the searches that end at a position are those that start there, and an
   * automaton knows the longest of them at once. Forwards it would have to rescan.
   */
  private findBackwards(from: number, to: number, listEnd: number): number {
    const trie = (this.backwards ??= new Trie(this.searches, true));
    const { fallbacks, longestEnds } = trie;
    const { bytes, ints } = this.space;
    const top = (listEnd + (to - from) * MATCH_BYTES) >> 2;
    let first = top;
    for (let start = to - 1, node = 0; start >= from; start--) {
      node = trie.step(node, bytes[start]!, fallbacks);
      const search = longestEnds[node]! - 1;
      if (search < 0) continue;
      ints[--first] = search;
      ints[--first] = start + this.searches[search]!.length;
      ints[--first] = start;
    }
    ints.copyWithin(listEnd >> 2, first, top);
    return listEnd + (top - first) * 4;
  }
}
