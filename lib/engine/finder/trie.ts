// Many strings as one tree of their bytes, in which the longest string at a position is found in one walk.
export const HASH_FACTOR = 0x9e3779b1;

/** The right shift that brings a 32-bit hash into a table of at least `slots` slots. */
export function shiftFor(slots: number): number {
  return Math.clz32(Math.max(slots, 2) - 1);
}

/**
 * The searches as a trie with Aho-Corasick links, in flat arrays that the kernels can read.
 * Node 0 is the root. The tail of each search is laid out in a row, so most nodes have their one
 * child next to them, and only one edge for each search needs the hash table.
 */
export class Trie {
  /** For each node: its parent times 256, plus the byte that leads here. */
  readonly keys: Int32Array;
  /** For each node: 1 + the first search that ends here, or 0. */
  readonly ends: Int32Array;
  readonly branches: Int32Array;
  readonly branchShift: number;
  readonly depths: Int32Array;
  /** For each node: 1 if a longer search goes on from it. */
  readonly continues: Uint8Array;
  /** For each search: the node at which it ends. */
  readonly nodeOf: Int32Array;
  private size = 1;
  private links: { fallbacks: Int32Array; longestEnds: Int32Array } | undefined;

  constructor(searches: readonly Uint8Array[], backwards = false) {
    const capacity = searches.reduce((sum, search) => sum + search.length, 2);
    this.keys = new Int32Array(capacity).fill(-1);
    this.ends = new Int32Array(capacity);
    this.depths = new Int32Array(capacity);
    this.continues = new Uint8Array(capacity);
    this.branchShift = shiftFor(searches.length * 4);
    this.branches = new Int32Array(2 ** (32 - this.branchShift));
    this.nodeOf = Int32Array.from(searches, (search, index) => {
      let node = 0;
      for (let i = 0; i < search.length; i++) {
        const byte = search[backwards ? search.length - 1 - i : i]!;
        node = this.child(node, byte) || this.addChild(node, byte);
      }
      this.ends[node] ||= index + 1;
      return node;
    });
  }

  /** For each node: the node of its longest proper suffix. */
  get fallbacks(): Int32Array {
    return (this.links ?? this.link()).fallbacks;
  }

  /** For each node: 1 + the longest search that is a suffix of it, or 0. */
  get longestEnds(): Int32Array {
    return (this.links ?? this.link()).longestEnds;
  }

  /** The automaton's next state: the longest suffix of the text so far that begins a search. */
  step(node: number, byte: number, fallbacks: Int32Array): number {
    for (;;) {
      const child = this.child(node, byte);
      if (child !== 0 || node === 0) return child;
      node = fallbacks[node]!;
    }
  }

  /** For each search: the next best at the same start (an equal one, then a shorter one), or -1. */
  runnersUp(): Int32Array {
    const next = new Int32Array(this.nodeOf.length);
    const latestEqual = new Map<number, number>();
    for (let search = 0; search < this.nodeOf.length; search++) {
      const end = this.nodeOf[search]!;
      const equal = latestEqual.get(end);
      let node = this.keys[end]! >>> 8;
      while (node !== 0 && this.ends[node] === 0) node = this.keys[node]! >>> 8;
      next[search] = this.ends[node]! - 1;
      if (equal !== undefined) next[equal] = search;
      latestEqual.set(end, search);
    }
    return next;
  }

  private child(node: number, byte: number): number {
    const key = (node << 8) | byte;
    return this.keys[node + 1] === key ? node + 1 : this.branches[this.slotOf(key)]!;
  }

  private slotOf(key: number): number {
    const { branches, keys } = this;
    let slot = Math.imul(key, HASH_FACTOR) >>> this.branchShift;
    while (branches[slot] !== 0 && keys[branches[slot]!] !== key) {
      slot = (slot + 1) & (branches.length - 1);
    }
    return slot;
  }

  private addChild(node: number, byte: number): number {
    const child = this.size++;
    const key = (node << 8) | byte;
    if (child !== node + 1) this.branches[this.slotOf(key)] = child;
    this.keys[child] = key;
    this.depths[child] = this.depths[node]! + 1;
    this.continues[node] = 1;
    return child;
  }

  private link(): NonNullable<Trie['links']> {
    const fallbacks = new Int32Array(this.size);
    const longestEnds = new Int32Array(this.size);
    for (const node of this.nodesByDepth()) {
      const parent = this.keys[node]! >>> 8;
      if (parent !== 0)
        fallbacks[node] = this.step(fallbacks[parent]!, this.keys[node]! & 0xff, fallbacks);
      longestEnds[node] = this.ends[node] || longestEnds[fallbacks[node]!]!;
    }
    return (this.links = { fallbacks, longestEnds });
  }

  /** All nodes but the root, by a counting sort. */
  private nodesByDepth(): Int32Array {
    const depths = this.depths.subarray(1, this.size);
    const starts = new Int32Array(depths.reduce((a, b) => Math.max(a, b), 0) + 2);
    for (const depth of depths) starts[depth + 1]!++;
    for (let depth = 1; depth < starts.length; depth++) starts[depth]! += starts[depth - 1]!;
    const order = new Int32Array(depths.length);
    for (let index = 0; index < depths.length; index++) {
      const depth = depths[index]!;
      order[starts[depth]!++] = index + 1;
    }
    return order;
  }
}
