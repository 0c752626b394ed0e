// Translates sed's commands `s/OLD/NEW/` and `/PATTERN/d`.

export interface Substitution {
  readonly flags: string[];
  readonly old: string;
  readonly new: string;
  /** Without `g`, sed changes only the first match of each line. */
  readonly isGlobal: boolean;
}

const COMMAND = /^s([^\w\s\\])((?:\\.|(?!\1)[^\\])+)\1((?:\\.|(?!\1)[^\\])*)\1([gIi]*);?$/s;
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

/** In sed's basic syntax, these are operators only after a backslash. */
export function fromBasic(pattern: string): string {
  return pattern.replace(/\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\?[(){}+?|]|\\./gs, (token) => {
    if (/^\\[(){}+?|]$/.test(token)) return token.slice(1);
    return token.length === 1 ? `\\${token}` : token;
  });
}

function parseDeletion(text: string, isExtended: boolean): Substitution | undefined {
  const typed = /^\/((?:\\.|[^\\/])+)\/d;?$/s.exec(text)?.[1];
  if (typed === undefined) return undefined;
  // Across lines, these would also take the line end.
  const pattern = (isExtended ? typed : fromBasic(typed))
    .replace(/\\s|\[\[:space:\]\]/g, '[ \\t]')
    .replace(/\[\^/g, '[^\\n');
  return { flags: ['-U'], old: `^.*(?:${pattern}).*\\R?`, new: '', isGlobal: true };
}

/** Undefined if the text is no such command. `isExtended` says that `-E` was given. */
export function parseSed(text: string, isExtended: boolean): Substitution | undefined {
  const [, delimiter, typed = '', typedNew = '', letters = ''] = COMMAND.exec(text) ?? [];
  if (delimiter === undefined) return parseDeletion(text, isExtended);
  const pattern = (isExtended ? typed : fromBasic(typed)).replace(/\\[<>]/g, '\\b');
  const hasOperators = /[.*+?^$[({|]|\\\w/.test(pattern.replace(/\\\W/g, ''));
  const isRegex = isExtended || hasOperators || /&|\\\d/.test(typedNew.replace(/\\\D/g, ''));
  const replacement = typedNew.replace(/\\(.)|[&$]/gs, (token, escaped: string | undefined) => {
    if (escaped === undefined) return isRegex ? `$${token}` : token;
    if (isRegex && /[\\&]/.test(escaped)) return token;
    return /\d/.test(escaped)
      ? `$<${escaped}>`
      : (CONTROLS[escaped] ?? (escaped === '$' && isRegex ? '$$' : escaped));
  });
  return {
    flags: [...(isRegex && !isExtended ? ['-E'] : []), ...(/i/i.test(letters) ? ['-I'] : [])],
    old: isRegex ? pattern : pattern.replace(/\\(.)/gs, '$1'),
    new: replacement.replace(/\$<(\d)>(?!\d)/g, '$$$1'),
    isGlobal: letters.includes('g'),
  };
}
