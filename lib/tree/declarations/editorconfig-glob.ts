// The patterns of EditorConfig's sections. Its own package spells out each number of a range such as
// `{1..10000}`, and needs WebAssembly, so it serves only to test these.

const TOKEN = /\\.|\/\*\*\/|\*\*+|\[[^\]/]+\]|\{[+-]?\d+\.\.[+-]?\d+\}|./gsu;
const RANGE = /^\{([+-]?\d+)\.\.([+-]?\d+)\}$/;
const WILDCARDS: Readonly<Record<string, string>> = {
  '/**/': '/(?:.*/)?',
  '*': '[^/]*',
  '?': '[^/]',
};

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** By their places, the tokens that open, divide and close a list of alternatives. Any other brace is text. */
function alternatives(tokens: readonly string[]): Map<number, string> {
  const syntax = new Map<number, string>();
  const open: number[][] = [];
  for (const [at, token] of tokens.entries()) {
    if (token === '{') open.push([at]);
    else if (token === ',') open.at(-1)?.push(at);
    else if (token === '}') {
      const [start = -1, ...commas] = open.pop() ?? [];
      if (commas.length === 0) continue;
      syntax.set(start, '(?:').set(at, ')');
      for (const comma of commas) syntax.set(comma, '|');
    }
  }
  return syntax;
}

/** The test takes a path that starts with a slash, from the directory of the `.editorconfig`. */
export function sectionTest(glob: string): (path: string) => boolean {
  const whole = glob.includes('/') ? glob.replace(/^\/?/, '/') : `/**/${glob}`;
  const tokens = whole.match(TOKEN) ?? [];
  const syntax = alternatives(tokens);
  const ranges: number[][] = [];
  const sourceOf = (token: string): string => {
    const range = RANGE.exec(token);
    if (range) {
      ranges.push(range.slice(1).map(Number));
      return '(-?[1-9]\\d*|0)';
    }
    if (token.startsWith('**')) return '.*';
    if (token.startsWith('[') && token.length > 1)
      return token.replace(/^\[[!^]/, '[^/').replace(/\\?\]$/, ']');
    return WILDCARDS[token] ?? escaped(token.replace(/^\\(?=.)/s, ''));
  };
  const source = tokens.map((token, at) => syntax.get(at) ?? sourceOf(token)).join('');
  const expression = new RegExp(`^${source}$`, 's');
  return (path) => {
    const numbers = expression.exec(path);
    return (
      numbers !== null &&
      ranges.every(([min = 0, max = 0], at) => {
        const number = numbers[at + 1];
        return number === undefined || (Number(number) >= min && Number(number) <= max);
      })
    );
  };
}
