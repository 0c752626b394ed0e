// Watches for the text of a search in Unicode's other form, which looks the same and does not match.
import { isAscii, isUtf8 } from 'node:buffer';
import { MIB } from '../base/limits.js';
import { EMPTY, otherForms } from '../base/utf8.js';
import { byCaller, worded } from '../base/vocabulary.js';
import { shellQuote } from '../base/wording.js';
import type { Rule } from '../rules/rule.js';

const MOST_WATCHED = 16;
// Each watched text costs a search of its own, which a long stream should not pay for.
const WATCHED_BYTES = 4 * MIB;

interface Form {
  readonly typed: string;
  readonly bytes: Buffer;
  readonly description: string;
}

export class OtherFormWatcher {
  private found: Form | undefined;
  private seen = 0;
  /** The end of the chunk before, in which a text may have begun. */
  private tail = EMPTY;
  private readonly longest: number;

  private constructor(private readonly forms: readonly Form[]) {
    this.longest = Math.max(...forms.map(({ bytes }) => bytes.length));
  }

  /** Undefined if no search has another form. Of a pattern, only its words can be looked for. */
  static for(rules: readonly Rule[], isRegex: boolean): OtherFormWatcher | undefined {
    const searches = rules
      .filter(({ search }) => !isAscii(search) && isUtf8(search))
      .map(({ search }) => search.toString());
    const texts = new Set(
      isRegex
        ? searches.flatMap(
            (pattern) => pattern.replace(/\\.|\[[^\]]*\]/g, ' ').match(/[\p{L}\p{M}]+/gu) ?? [],
          )
        : searches,
    );
    const forms = [...texts].flatMap((typed) =>
      otherForms(typed).flatMap(({ text, description }) =>
        texts.has(text) ? [] : { typed, bytes: Buffer.from(text), description },
      ),
    );
    return forms.length > 0 ? new OtherFormWatcher(forms.slice(0, MOST_WATCHED)) : undefined;
  }

  reset(): void {
    this.found = undefined;
    this.seen = 0;
    this.tail = EMPTY;
  }

  watch(chunk: Buffer): void {
    if (this.found || this.seen > WATCHED_BYTES) return;
    this.seen += chunk.length;
    const joint = Buffer.concat([this.tail, chunk.subarray(0, this.longest)]);
    this.found = this.forms.find(({ bytes }) => joint.includes(bytes) || chunk.includes(bytes));
    this.tail = Buffer.from((chunk.length > this.longest ? chunk : joint).subarray(-this.longest));
  }

  get warning(): string | undefined {
    if (!this.found) return undefined;
    const { typed, bytes, description } = this.found;
    const spelled = bytes
      .toString('latin1')
      .replace(/[^\w .,-]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
    return worded`this input has ${shellQuote(typed)} in ${description}, which does not match; search for ${byCaller(`$'${spelled}'`, 'that form')} too, or add --encoding utf-8 if that is meant`;
  }
}
