// The pass that fills placeholders. All forms share it, so that no value is searched again.
import { defined } from '../../../base/assert.js';
import type { Finding } from '../../../base/findings.js';
import { CR, EMPTY, LF } from '../../../base/utf8.js';
import { parseForms, type PlaceholderForm } from '../../../options/placeholder-form.js';
import type { Rule } from '../../../rules/rule.js';
import { Finder } from '../../finder/finder.js';
import { MATCH_BYTES } from '../../kernels/kernels.js';
import { countByte } from '../../kernels/line-ends.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { StageOptions, Unfilled } from '../../stage.js';
import { ScanStage } from '../scan-stage.js';
import { Filler, type Variables } from './fill.js';
import { DOLLAR, LONGEST_PLACEHOLDER, OPEN } from './read.js';

const MOST_UNFILLED = 1000;

/** The text with which each placeholder of the form starts. */
function startOf({ prefix, nameStart, allowsBlanks }: PlaceholderForm): string {
  return prefix.toString('latin1') + (allowsBlanks ? '' : nameStart);
}

export class PlaceholderStage extends ScanStage {
  unfilled = new Map<string, Unfilled>();
  hasWrittenNonAscii = false;
  private readonly forms: readonly PlaceholderForm[];
  /** For each form. */
  private readonly ruleIndexes: readonly number[];
  private readonly finder: Finder;
  private readonly filler: Filler;
  private readonly longestStart: number;
  /** The address of the placeholder that is being filled. */
  private at = 0;
  /** What follows is known of the text up to this address in the window. */
  private counted = 0;
  private line = 1;
  private indentation = '';
  private isInIndentation = true;

  /** Without `variables`, the pass only finds all that may be a placeholder. */
  constructor(
    space: Workspace,
    rules: readonly Rule[],
    options: StageOptions,
    private readonly variables: Variables | undefined,
  ) {
    super(space, rules, options, LONGEST_PLACEHOLDER);
    const byRule = rules.map(({ search }) => parseForms(search.toString()));
    this.forms = byRule.flat();
    this.ruleIndexes = byRule.flatMap((forms, index) => forms.map(() => index));
    const starts = [...new Set(this.forms.map(startOf))].map((text) => Buffer.from(text, 'latin1'));
    this.finder = new Finder(space, starts, this.capacity, true);
    this.longestStart = Math.max(...starts.map(({ length }) => length));
    this.filler = new Filler(this.forms, {
      variables: variables ?? ((): Buffer => EMPTY),
      indentation: (): string => {
        this.countUpTo(this.at);
        return this.indentation;
      },
      onUnfilled: (name, finding): void => this.noteUnfilled(name, finding),
      onNonAscii: (): void => void (this.hasWrittenNonAscii = true),
    });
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
    this.indentation = '';
    this.isInIndentation = true;
  }

  private get terminator(): number {
    return this.options.inputEol?.kind === 'cr' ? CR : LF;
  }

  protected *scan(from: number, to: number, isEnd: boolean): Generator<void, number> {
    const { bytes, ints } = this.space;
    const { forms, filler } = this;
    const listEnd = this.finder.find(from, to) >> 2;
    let [entry, next, decided] = [this.finder.matches >> 2, from, to];
    this.counted = from;
    // Near the end of the window, the start of a form may be cut short, so each position is tried there.
    const nearEnd = isEnd ? to : to - this.longestStart + 1;
    search: while (next < to) {
      while (entry < listEnd && (ints[entry] ?? to) < next) entry += MATCH_BYTES >> 2;
      let at = Math.min(entry < listEnd ? (ints[entry] ?? to) : to, Math.max(next, nearEnd));
      // The `$`s before a placeholder belong to it.
      while (at > next && bytes[at - 1] === DOLLAR) at--;
      next = at + 1;
      for (let index = 0, form; at < to && (form = forms[index]); index++) {
        const found = filler.reader.read(form, bytes, at, to, isEnd);
        if (found === OPEN) {
          decided = at;
          break search;
        }
        if (!found || this.isExcluded(at, found.end)) continue;
        this.at = at;
        const filling = this.variables
          ? filler.fill(found, form, at)
          : { text: EMPTY, end: found.end };
        if (!filling) continue;
        next = filling.end;
        if (this.replace(at, next, filling.text, defined(this.ruleIndexes[index]))) yield;
        break;
      }
    }
    this.countUpTo(decided);
    return decided;
  }

  private noteUnfilled(name: string, finding: Finding): void {
    if (this.unfilled.has(name) || this.unfilled.size >= MOST_UNFILLED) return;
    this.countUpTo(this.at);
    this.unfilled.set(name, { line: this.line, finding });
  }

  private countUpTo(end: number): void {
    const { bytes, kernels } = this.space;
    let at = this.counted;
    const lines = kernels.countByte(at, end, this.terminator);
    if (lines > 0) {
      this.line += lines;
      at = bytes.lastIndexOf(this.terminator, end - 1) + 1;
      this.indentation = '';
      this.isInIndentation = true;
    }
    for (; this.isInIndentation && at < end; at++) {
      const character = String.fromCharCode(bytes[at] ?? 0);
      this.isInIndentation =
        ' \t'.includes(character) && this.indentation.length < LONGEST_PLACEHOLDER;
      if (this.isInIndentation) this.indentation += character;
    }
    this.counted = end;
  }
}
