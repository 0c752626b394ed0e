// The pass that fills placeholders. All forms share it, so that no value is searched again.
import { isAscii } from 'node:buffer';
import { CR, EMPTY, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { Finder } from '../finder/finder.js';
import { countByte } from '../kernels/line-ends.js';
import {
  LONGEST_PLACEHOLDER,
  parseForm,
  readPlaceholder,
  type PlaceholderForm,
  type Placeholder,
} from '../../options/placeholder-form.js';
import type { StageOptions } from '../stage.js';
import { ScanStage } from './scan-stage.js';

/** Gives the value of a variable, or undefined if it is not set. */
export type Variables = (name: string) => Buffer | undefined;

const MOST_UNFILLED = 1000;

const isInCapitals = (name: string): boolean => /^[^a-z]*[A-Z][^a-z]*$/.test(name);

export class PlaceholderStage extends ScanStage {
  unfilled = new Map<string, number>();
  hasWrittenNonAscii = false;
  private readonly forms: readonly PlaceholderForm[];
  private readonly finder: Finder;
  private readonly longestStart: number;
  private readonly hasValue = (name: string): boolean => this.variables(name) !== undefined;
  /** Of the start of the window. */
  private line = 1;

  constructor(
    space: Workspace,
    rules: readonly Rule[],
    options: StageOptions,
    private readonly variables: Variables,
  ) {
    super(space, rules, options, LONGEST_PLACEHOLDER);
    this.forms = rules.map(({ search }) => parseForm(search.toString()));
    const starts = this.forms.map(({ start }) => start);
    this.finder = new Finder(space, starts, this.capacity, true);
    this.longestStart = Math.max(...starts.map(({ length }) => length));
  }

  override reset(): void {
    super.reset();
    this.line = 1;
    this.hasWrittenNonAscii = false;
    if (this.unfilled.size > 0) this.unfilled = new Map();
  }

  override skip(text: Buffer): void {
    super.skip(text);
    this.line += countByte(text, this.terminator);
  }

  private get terminator(): number {
    return this.options.inputEol?.kind === 'cr' ? CR : LF;
  }

  protected *scan(from: number, to: number, isEnd: boolean): Generator<void, number> {
    const { bytes, ints, kernels } = this.space;
    const { forms } = this;
    const listEnd = this.finder.find(from, to) >> 2;
    let [entry, next, decided] = [this.finder.matches >> 2, from, to];
    // Near the end of the window, the start of a form may be cut short, so each position is tried there.
    const nearEnd = isEnd ? to : to - this.longestStart + 1;
    search: while (next < to) {
      while (entry < listEnd && (ints[entry] ?? to) < next) entry += MATCH_BYTES >> 2;
      const at = Math.min(entry < listEnd ? (ints[entry] ?? to) : to, Math.max(next, nearEnd));
      next = at + 1;
      for (let index = 0, form; at < to && (form = forms[index]); index++) {
        const found = readPlaceholder(form, bytes, [at, to, isEnd], this.hasValue);
        if (found === 'open') {
          decided = at;
          break search;
        }
        if (!found || this.isExcluded(at, found.end)) continue;
        const value = this.valueFor(found, form, from, at);
        if (!value) continue;
        next = found.end;
        if (this.replace(at, found.end, value, index)) yield;
        break;
      }
    }
    this.line += kernels.countByte(from, decided, this.terminator);
    return decided;
  }

  /** The placeholder stands at `at`, in a window that starts at `from`. */
  private valueFor(
    found: Placeholder,
    form: PlaceholderForm,
    from: number,
    at: number,
  ): Buffer | undefined {
    const { name, fallback } = found;
    const value = this.variables(name);
    if (value) this.hasWrittenNonAscii ||= !isAscii(value);
    if (fallback && !value?.length) return this.withPlaceholdersFilled(fallback, form, from, at);
    const { unfilled, space } = this;
    if (!value && !unfilled.has(name) && unfilled.size < MOST_UNFILLED && isInCapitals(name))
      unfilled.set(name, this.line + space.kernels.countByte(from, at, this.terminator));
    return value;
  }

  /** A default with the placeholders in it filled, as in `${A:-${B}}`. */
  private withPlaceholdersFilled(
    text: Buffer,
    form: PlaceholderForm,
    from: number,
    place: number,
  ): Buffer {
    const parts = [];
    let done = 0;
    for (let at = 0; (at = text.indexOf(form.start, at)) >= 0;) {
      const found = readPlaceholder(form, text, [at, text.length, true], this.hasValue);
      const value = typeof found === 'object' && this.valueFor(found, form, from, place);
      if (value) parts.push(text.subarray(done, at), value);
      at = value ? (done = found.end) : at + 1;
    }
    return text.length === 0 ? EMPTY : Buffer.concat([...parts, text.subarray(done)]);
  }
}
