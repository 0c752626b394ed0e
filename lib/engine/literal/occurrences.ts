// Finds the texts of `--not-in`, in a stage of its own ahead of each pass. That stage holds back what could
// still begin one. So the pass sees no byte before all the occurrences that cover it are known.
import type { Rule } from '../../rules/rule.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Exclusions, Stage, StageOptions } from '../stage.js';
import { LiteralStage } from './literal-stage.js';

class Occurrences implements Exclusions {
  /** The start and the end of each, in the order of their starts. Those before `next` are behind the pass. */
  private bounds: number[] = [];
  private next = 0;
  /** The furthest end among those. */
  private reach = 0;

  reset(): void {
    this.bounds = [];
    this.next = this.reach = 0;
  }

  add(start: number, end: number): void {
    this.bounds.push(start, end);
  }

  covers(start: number, end: number): boolean {
    this.advance(start + 1);
    return start < this.reach && end <= this.reach;
  }

  dropBefore(offset: number): void {
    this.advance(offset);
    if (2 * this.next > this.bounds.length)
      [this.bounds, this.next] = [this.bounds.slice(this.next), 0];
  }

  private advance(before: number): void {
    for (; (this.bounds[this.next] ?? Infinity) < before; this.next += 2)
      this.reach = Math.max(this.reach, this.bounds[this.next + 1] ?? 0);
  }
}

/** The stage to put ahead of a pass, and what that pass is to ask. Undefined if there are no texts. */
export function excluding(
  space: Workspace,
  texts: readonly Rule[],
  options: StageOptions,
): { stage: Stage; exclusions: Exclusions } | undefined {
  if (texts.length === 0) return undefined;
  const { chunkBytes, caseStyles, styles, inputEol, aliases } = options;
  const exclusions = new Occurrences();
  const search = new LiteralStage(space, texts, {
    ...{ chunkBytes, caseStyles, styles, inputEol, aliases },
    ignoreCase: options.ignoreCase || options.preserveCase,
    countOnly: true,
    onOccurrence: (start, end): void => exclusions.add(start, end),
  });
  const stage: Stage = {
    count: 0,
    process: (input, last) => search.process(input, last),
    skip: (text) => search.skip(text),
    reset(): void {
      search.reset();
      exclusions.reset();
    },
  };
  return { stage, exclusions };
}
