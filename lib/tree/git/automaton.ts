// Matches a path against all the patterns of a file at once, with one table lookup for each byte.
//
// The patterns form a trie of tokens, and a state is the set of its nodes that the bytes so far can
// reach. Nodes and states are made when a path first needs them. No pattern makes this backtrack. A
// caller keeps the state after a directory's path, so a name costs the same at any depth. Most
// patterns end in a plain name. Those are kept in tables, so that they need no states.
import {
  ANYTHING,
  CLASS,
  DIRECTORIES,
  folded,
  tokensOf,
  WITHIN_NAME,
  type Glob,
} from './wildmatch.js';

export interface GitPattern extends Glob {
  /** Its line in the file. */
  readonly line: number;
}

/** The patterns that begin with the same `depth` tokens, of which `token` is the last. */
interface TrieNode<P> {
  readonly id: number;
  readonly token: string;
  /** The bytes that lead here from the node before. There are none for a wildcard. */
  readonly bytes: string;
  readonly depth: number;
  readonly patterns: P[];
  branches: Branches<P> | undefined;
}

interface Branches<P> {
  /** The patterns that have no further token, by their plain name, or by the empty string. */
  readonly complete: Map<string, P[]>;
  readonly byToken: Map<string, TrieNode<P>>;
  readonly children: TrieNode<P>[];
}

/** This is a linked list, because V8 compiles a hot loop again for each kind of array that it meets. */
interface NameTables<P> {
  readonly table: ReadonlyMap<string, readonly P[]>;
  readonly rest: NameTables<P> | undefined;
}

export interface State<P> {
  /** The patterns that match the bytes so far, from the last line to the first, if there are any. */
  readonly matches: readonly P[] | undefined;
  /** The patterns that match if a certain name follows. */
  readonly byName: NameTables<P> | undefined;
  readonly nodes: readonly TrieNode<P>[];
  readonly ignoresCase: boolean;
  readonly next: (State<P> | undefined)[];
}

// A state takes about 1 KB. Beyond a limit all are forgotten, and made again when they are needed.
// The limit grows with the files, or the nested files of a deep tree would keep displacing each other.
const MOST_STATES = 4096;
const MORE_FOR_EACH_FILE = 16;
const ASCII = 128;

function merged<P extends GitPattern>(some: readonly P[] | undefined, more: readonly P[]): P[] {
  return more.concat(some ?? []).sort((a, b) => b.line - a.line);
}

function bytesOf(token: string): string {
  if (token.startsWith(CLASS)) return token.slice(CLASS.length);
  return token.length === 1 ? token : '';
}

/** One automaton serves any number of files, so that their memory has one limit. */
export class Automaton<P extends GitPattern> {
  private readonly states = new Map<string, State<P>>();
  private mostStates = MOST_STATES;
  private nodes = 0;

  /** The state before the first byte. */
  start(patterns: P[], ignoresCase: boolean): State<P> {
    this.mostStates += MORE_FOR_EACH_FILE;
    return this.stateOf(new Set([this.newNode('', 0, patterns)]), ignoresCase);
  }

  after(start: State<P>, text: string): State<P> {
    let state = start;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      state = state.next[code] ?? this.addTransition(state, code);
    }
    return state;
  }

  /** Like the `matches` of a state, for a name in the directory that `state` stands for. */
  matches(state: State<P>, name: string): readonly P[] | undefined {
    let { matches } = this.after(state, name);
    for (let tables = state.byName; tables; tables = tables.rest) {
      const named = tables.table.get(state.ignoresCase ? folded(name) : name);
      if (named) matches = merged(matches, named);
    }
    return matches;
  }

  private addTransition(state: State<P>, code: number): State<P> {
    const { nodes, ignoresCase } = state;
    const byte = ignoresCase ? folded(String.fromCharCode(code)) : String.fromCharCode(code);
    const children = nodes.flatMap((node) => this.branchesOf(node).children);
    const taking = children.filter((child) => child.bytes.includes(byte));
    const repeating = nodes.filter(
      ({ token }) => token === ANYTHING || (token === WITHIN_NAME && byte !== '/'),
    );
    const staying = nodes.filter(({ token }) => token === DIRECTORIES);
    const next = this.stateOf(new Set(taking.concat(repeating)), ignoresCase, staying);
    if (taking.length === 0 && byte !== '/') {
      // All bytes that only the wildcards take lead to the same state.
      const known = state.next.slice();
      state.next.fill(next);
      const special = `/${children.map(({ bytes }) => bytes).join('')}`;
      for (const own of Buffer.from(special, 'latin1')) {
        state.next[own] = known[own];
        if (ignoresCase && own >= 0x61 && own <= 0x7a) state.next[own - 0x20] = known[own - 0x20];
      }
    }
    return (state.next[code] = next);
  }

  /** The state of the nodes in `reached`, those that follow them without a byte, and those in `staying`. */
  private stateOf(
    reached: Set<TrieNode<P>>,
    ignoresCase: boolean,
    staying: readonly TrieNode<P>[] = [],
  ): State<P> {
    for (const node of reached) {
      const { byToken } = this.branchesOf(node);
      const skipped = node.token === DIRECTORIES ? byToken.get('/') : undefined;
      if (skipped) reached.add(skipped);
      for (const wildcard of [WITHIN_NAME, ANYTHING, DIRECTORIES]) {
        const child = byToken.get(wildcard);
        if (child) reached.add(child);
      }
    }
    // These come last, because a wildcard that has taken a byte can no longer be skipped.
    for (const node of staying) reached.add(node);
    const nodes = [...reached].sort((a, b) => a.id - b.id);
    const key = nodes.map(({ id }) => id).join();
    let state = this.states.get(key);
    if (!state) {
      if (this.states.size >= this.mostStates) this.forgetStates();
      let matches: P[] | undefined;
      let byName: NameTables<P> | undefined;
      for (const node of nodes) {
        const table = this.branchesOf(node).complete;
        const unnamed = table.get('');
        if (unnamed) matches = merged(matches, unnamed);
        if (table.size > (unnamed ? 1 : 0)) byName = { table, rest: byName };
      }
      const next = new Array<undefined>(ASCII);
      state = { matches, byName, nodes, ignoresCase, next };
      this.states.set(key, state);
    }
    return state;
  }

  /** A state that a caller still holds stays valid. */
  private forgetStates(): void {
    for (const { next } of this.states.values()) next.fill(undefined);
    this.states.clear();
  }

  private newNode(token: string, depth: number, patterns: P[]): TrieNode<P> {
    return { id: this.nodes++, token, bytes: bytesOf(token), depth, patterns, branches: undefined };
  }

  private branchesOf(node: TrieNode<P>): Branches<P> {
    if (node.branches) return node.branches;
    const branches: Branches<P> = { complete: new Map(), byToken: new Map(), children: [] };
    for (const pattern of node.patterns) {
      const token = pattern.tokens[node.depth];
      if (token === undefined) {
        const { name = '' } = pattern;
        const alike = branches.complete.get(name);
        if (alike) alike.push(pattern);
        else branches.complete.set(name, [pattern]);
        continue;
      }
      let child = branches.byToken.get(token);
      if (!child) {
        child = this.newNode(token, node.depth + 1, []);
        branches.byToken.set(token, child);
        branches.children.push(child);
      }
      child.patterns.push(pattern);
    }
    return (node.branches = branches);
  }
}

/** Whether one of git's globs matches the whole of `path`. */
export function matchesGlob(glob: string, path: string, ignoresCase = false): boolean {
  const tokens = tokensOf(glob, ignoresCase);
  const automaton = new Automaton();
  const start = automaton.start(tokens ? [{ tokens, line: 1 }] : [], ignoresCase);
  return automaton.after(start, path).matches !== undefined;
}
