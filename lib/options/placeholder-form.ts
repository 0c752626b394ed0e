// The forms of placeholders, as `env` gives them: `${APP_*}`, or a list of names such as `${HOST} $PORT`.
import { usageError } from '../base/errors.js';

export interface PlaceholderForm {
  readonly prefix: Buffer;
  /** What each name must begin with. */
  readonly nameStart: string;
  readonly suffix: Buffer;
  /** Set for a list: only these are placeholders. */
  readonly names?: ReadonlySet<string>;
  /** It is closed by a bracket, so that what stands in it is no ordinary text. */
  readonly isBracketed: boolean;
  /** Blanks may stand inside, as in `{{ PORT }}`. */
  readonly allowsBlanks: boolean;
  /** A second `$` before it makes it text. */
  readonly hasEscape: boolean;
}

function formOf(before: string, after: string, names?: ReadonlySet<string>): PlaceholderForm {
  // In `__APP_*__` the first underscores are the prefix, and in `${_APP*}` they start the name.
  const keepsUnderscores = after.startsWith('_') || /^\w*$/.test(before);
  const prefix = before.replace(keepsUnderscores ? /[a-z]\w*$/i : /\w*$/, '');
  const isBracketed = /[([{<]/.test(prefix) && /[)\]}>]$/.test(after);
  const allowsBlanks = isBracketed && after.length > 1;
  return {
    prefix: Buffer.from(allowsBlanks ? prefix.trimEnd() : prefix),
    nameStart: before.slice(prefix.length),
    suffix: Buffer.from(allowsBlanks ? after.trimStart() : after),
    names,
    isBracketed,
    allowsBlanks,
    hasEscape: /^\$[^$]*$/.test(prefix + after),
  };
}

export function parseForms(text: string): PlaceholderForm[] {
  const [before = '', after, ...more] = text.split('*');
  if (after !== undefined && more.length === 0 && before !== '') return [formOf(before, after)];
  const listed = after === undefined ? text.matchAll(/\$\{([a-z_]\w*)\}|\$([a-z_]\w*)/gi) : [];
  const names = new Set(Array.from(listed, ([, braced, bare]) => braced ?? bare ?? ''));
  if (names.size === 0) throw usageError({ kind: 'bad-placeholder-form', given: text });
  return [formOf('${', '}', names), formOf('$', '', names)];
}
