// Runs several rules in one pass when only some of them need V8, so that the others stay with the automaton.
//
// Each side finds its own next match, and the leftmost of the two wins, or else the earlier rule. If the
// other side's match lies across the end of the winner, it may hide a later one, so that side searches again
// from there. Both see only whole records, since V8 can see no less.
import { codePointAt, utf8Length } from '../../base/utf8.js';
import type { SpanWriter } from '../span-writer.js';
import type { AutomatonSearcher } from './automaton/automaton-searcher.js';
import type { Searcher } from './searcher.js';
import type { V8Searcher } from './v8-searcher.js';
import type { TextWindow } from './window.js';

interface SearcherSide {
  readonly searcher: AutomatonSearcher | V8Searcher;
  /** `found`: its match waits for its turn. `exhausted`: it has none in the records so far. */
  state: 'open' | 'found' | 'exhausted';
}

export class MixedSearcher implements Searcher {
  start = 0;
  end = 0;
  rule = 0;
  private readonly sides: readonly [SearcherSide, SearcherSide];
  private winner: Searcher;
  /** No further match starts before this. */
  private floor = 0;

  constructor(
    private readonly automaton: AutomatonSearcher,
    private readonly v8: V8Searcher,
    private readonly window: TextWindow,
  ) {
    this.sides = [
      { searcher: automaton, state: 'open' },
      { searcher: v8, state: 'open' },
    ];
    this.winner = automaton;
  }

  get isPaused(): boolean {
    return this.v8.isPaused;
  }

  reset(): void {
    for (const { searcher } of this.sides) searcher.reset();
  }

  restart(): void {
    for (const { searcher } of this.sides) searcher.restart();
  }

  resume(last: boolean): void {
    this.v8.resume(last);
    this.automaton.resume(last, this.v8.undecidedFrom());
    for (const side of this.sides) side.state = 'open';
    this.floor = 0;
  }

  next(): boolean {
    const [a, b] = this.sides;
    const [hasA, hasB] = [this.advance(a), this.advance(b)];
    if (this.isPaused || (!hasA && !hasB)) return false;
    const order = a.searcher.start - b.searcher.start || a.searcher.rule - b.searcher.rule;
    const side = hasA && (!hasB || order < 0) ? a : b;
    side.state = 'open';
    this.winner = side.searcher;
    ({ start: this.start, end: this.end, rule: this.rule } = side.searcher);
    const { bytes, to } = this.window;
    this.floor =
      this.start < this.end ? this.end : this.end + utf8Length(codePointAt(bytes, this.end, to));
    return true;
  }

  dropUsedUpRules(): void {
    if (this.winner === this.automaton) this.automaton.dropUsedUpRules();
  }

  undecidedFrom(): number {
    this.automaton.undecidedFrom();
    return this.v8.undecidedFrom();
  }

  shift(distance: number): void {
    for (const { searcher } of this.sides) searcher.shift(distance);
  }

  textOf(group: number): string | undefined {
    return this.winner.textOf(group);
  }

  writeGroup(group: number, writer: SpanWriter): void {
    this.winner.writeGroup(group, writer);
  }

  /** Returns whether the side has a match that starts at the floor or later. */
  private advance(side: SearcherSide): boolean {
    const { searcher } = side;
    while (side.state === 'open' || (side.state === 'found' && searcher.start < this.floor)) {
      if (side.state === 'found' && searcher.end > this.floor) searcher.rewind(this.floor);
      side.state = searcher.next() ? 'found' : 'exhausted';
      if (searcher === this.v8 && this.isPaused) {
        side.state = 'open';
        break;
      }
    }
    return side.state === 'found';
  }
}
