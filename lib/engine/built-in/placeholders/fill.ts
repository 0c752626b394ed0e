// Works out the text for a placeholder, as the shell does. No finding here may hold a value.
import { isAscii } from 'node:buffer';
import { MulchError } from '../../../base/errors.js';
import type { Finding } from '../../../base/findings.js';
import { overLimit } from '../../../base/limits.js';
import { decodeLossless, EMPTY, encodeLossless } from '../../../base/utf8.js';
import type { PlaceholderForm } from '../../../options/placeholder-form.js';
import { CONVERSIONS } from '../../conversions.js';
import { PlaceholderReader, type Placeholder } from './read.js';

/** Gives the value of a variable, or undefined if it is not set. */
export type Variables = (name: string) => Buffer | undefined;

/** The text that takes the place of the input from a placeholder's start up to `end`. */
export interface Filling {
  readonly text: Buffer;
  readonly end: number;
}

export interface Surroundings {
  readonly variables: Variables;
  readonly indentation: () => string;
  readonly onUnfilled: (name: string, finding: Finding) => void;
  readonly onNonAscii: () => void;
}

const DEEPEST = 32;

const isInCapitals = (name: string): boolean => /^[^a-z]*[A-Z][^a-z]*$/.test(name);

export class Filler {
  readonly reader = new PlaceholderReader((name) => this.around.variables(name) !== undefined);
  private readonly asciiValues = new WeakSet<Buffer>();

  constructor(
    private readonly forms: readonly PlaceholderForm[],
    private readonly around: Surroundings,
  ) {}

  /** For a placeholder that starts at `at`. Undefined if it stays as it is. */
  fill(found: Placeholder, form: PlaceholderForm, at: number, depth = 0): Filling | undefined {
    const { name, dollars, operator, wantsText, isFaulty } = found;
    const isEscaped = dollars % 2 === 1;
    const value = isFaulty || isEscaped ? undefined : this.around.variables(name);
    const isMeant =
      value !== undefined ||
      form.names !== undefined ||
      isInCapitals(name) ||
      (isEscaped && !isFaulty && this.around.variables(name) !== undefined);
    // In JavaScript, `${i+1}` and `${name}` are none of ours.
    if (!isMeant && !(operator && wantsText)) return undefined;
    if (isEscaped) return { text: Buffer.alloc((dollars + 1) / 2, '$'), end: at + dollars + 1 };
    if (isFaulty) return void this.around.onUnfilled(name, { kind: 'faulty-placeholder', name });
    const conversions = found.conversions?.map(
      (each) => CONVERSIONS.get(each) ?? refuse(each, name),
    );
    let text = this.chosen(found, value, depth);
    if (!text) return undefined;
    if (conversions) {
      let converted = decodeLossless(text);
      for (const convert of conversions) converted = convert(converted, this.around.indentation);
      text = encodeLossless(converted);
    }
    if (value && !this.isAscii(value) && !isAscii(text)) this.around.onNonAscii();
    if (dollars > 0) text = Buffer.concat([Buffer.alloc(dollars / 2, '$'), text]);
    return { text, end: found.end };
  }

  /** A native call for each placeholder would cost more than all the rest. */
  private isAscii(value: Buffer): boolean {
    if (!this.asciiValues.has(value) && isAscii(value)) this.asciiValues.add(value);
    return this.asciiValues.has(value);
  }

  private chosen(
    { name, operator, wantsText, word = EMPTY }: Placeholder,
    value: Buffer | undefined,
    depth: number,
  ): Buffer | undefined {
    const isSet = value !== undefined && !(wantsText && value.length === 0);
    if (operator === '+') return isSet ? this.filled(word, depth + 1) : EMPTY;
    if (isSet) return value;
    if (operator === '-' || operator === '=') return this.filled(word, depth + 1);
    // The message stays as it is written, since its placeholders could stand for secrets.
    const message = word.length > 0 ? word.toString() : undefined;
    return void this.around.onUnfilled(name, { kind: 'no-value', name, message });
  }

  private filled(word: Buffer, depth: number): Buffer {
    if (depth > DEEPEST) throw overLimit('the nesting of placeholders', DEEPEST);
    if (!this.forms.some(({ prefix }) => word.includes(prefix[0] ?? word[0] ?? 0))) return word;
    const parts = [];
    let done = 0;
    for (let at = 0; at < word.length; at = Math.max(at + 1, done))
      for (const form of this.forms) {
        const found = this.reader.read(form, word, at, word.length, true);
        const filling = typeof found === 'object' && this.fill(found, form, at, depth);
        if (!filling) continue;
        parts.push(word.subarray(done, at), filling.text);
        done = filling.end;
        break;
      }
    return Buffer.concat([...parts, word.subarray(done)]);
  }
}

function refuse(conversion: string, name: string): never {
  const known = [...CONVERSIONS.keys()].join(', ');
  throw new MulchError(
    'BAD_RULE',
    `the placeholder ${name} asks for |${conversion}; there are ${known}`,
  );
}
